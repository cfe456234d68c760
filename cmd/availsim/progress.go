package main

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progress is a sim.Monitor. It shows a bar with the time left, on a terminal only. Drawing errors are of no consequence.
// With AVAILSIM_PROGRESS=lines it writes lines for another program to read.
type progress struct {
	console *console
	// worked is set once there has been something to do.
	worked      bool
	terminal    *os.File
	bar         *progressbar.ProgressBar
	began, told time.Time
}

func (c *console) newProgress() *progress {
	p := &progress{console: c, began: time.Now()}
	if f, ok := c.stderr.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		p.terminal = f
	}
	return p
}

func (p *progress) Warn(warning string) { p.console.warn(warning) }

func (p *progress) Progress(done, total int) {
	if !p.worked {
		p.worked = true
		limitGarbage()
	}
	if os.Getenv("AVAILSIM_PROGRESS") == "lines" && (done == total || time.Since(p.told) > 100*time.Millisecond) {
		p.told = time.Now()
		p.console.notef("progress: %d %d", done, total)
	}
	if p.terminal == nil {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(total,
			progressbar.OptionSetWriter(p.terminal), progressbar.OptionSetDescription("replications"), progressbar.OptionShowCount(),
			progressbar.OptionSetPredictTime(true), progressbar.OptionSetWidth(24), progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionClearOnFinish(), progressbar.OptionSetRenderBlankState(true))
	}
	if p.bar.GetMax() != total { // a search learns how long it is as it goes
		p.bar.ChangeMax(total)
	}
	_ = p.bar.Set(done)
}

// end clears the bar and returns the time taken.
func (p *progress) end() time.Duration {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
	return time.Since(p.began).Round(10 * time.Millisecond)
}
