package sim

import (
	"runtime"

	"github.com/availsim/availsim/internal/input/loader"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/work/batch"
	"github.com/availsim/availsim/study"
)

// Options say how to work. None changes a metric, and the zero value is a good choice.
type Options struct {
	// Workers is the number of goroutines. If it is not positive, every core is used.
	Workers int
	// Verify checks every shortcut against its plain counterpart, which is far slower.
	Verify bool
	// Folder, if set, gets the tables and the report. Finished work is kept there, so the same call resumes it.
	Folder string
	// Force replaces the results of another study in the folder.
	Force bool
	// Trace is how many leading replications record their events in the folder.
	Trace int
	// Monitor may be nil.
	Monitor Monitor
}

// Monitor hears how the work goes, on the caller's goroutine.
type Monitor interface {
	// Warn gets each warning about the study once, before the work begins.
	Warn(warning string)
	// Progress counts replications. It is first called when the study has been read and checked.
	Progress(done, total int)
}

type deaf struct{}

func (deaf) Warn(string)       {}
func (deaf) Progress(int, int) {}

func (o Options) forBatch() batch.Options {
	if o.Workers <= 0 {
		o.Workers = runtime.GOMAXPROCS(0)
	}
	if o.Monitor == nil {
		o.Monitor = deaf{}
	}
	return batch.Options{
		Options: engine.Options{Trace: max(o.Trace, 0), Verify: o.Verify}, Workers: o.Workers, Warn: o.Monitor.Warn, Progress: o.Monitor.Progress,
	}
}

func documentOf(s *study.Study) *loader.Document { return loader.Handle(*s).Document() }

// Version returns the release of the simulator, with its commit if the build recorded one.
func Version() string { return batch.Version() }
