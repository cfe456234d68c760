package main

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/availsim/availsim/internal/present/display"
)

// A log gets its first line after firstLogLine. The gaps then double, up to longestLogGap.
const firstLogLine, longestLogGap = 10 * time.Second, 5 * time.Minute

// progress is a sim.Monitor. It shows a bar with the time left on a terminal, where drawing errors are of no consequence,
// and elsewhere a plain line now and then.
// With AVAILSIM_PROGRESS=lines it writes lines for another program to read.
type progress struct {
	console *console
	// worked is set once there has been something to do.
	worked      bool
	terminal    *os.File
	bar         *progressbar.ProgressBar
	began, told time.Time
	// logged is how long the work had taken at the last line of the log.
	logged time.Duration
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
	forProgram := os.Getenv("AVAILSIM_PROGRESS") == "lines"
	if forProgram && (done == total || time.Since(p.told) > 100*time.Millisecond) {
		p.told = time.Now()
		p.console.notef("progress: %d %d", done, total)
	}
	switch {
	case p.terminal != nil:
		p.draw(done, total)
	case !forProgram:
		p.log(done, total, time.Since(p.began))
	}
}

func (p *progress) log(done, total int, taken time.Duration) {
	if done == 0 || done >= total || taken-p.logged < min(max(p.logged, firstLogLine), longestLogGap) {
		return
	}
	p.logged = taken
	p.console.notef("%s of %s (%d%%) after %v.", display.Count(done), display.Counted(total, "replication"), 100*done/total, taken.Round(time.Second))
}

func (p *progress) draw(done, total int) {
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
