package main

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progress shows a bar with the time left, on a terminal only. Drawing errors are of no consequence.
type progress struct {
	terminal *os.File
	bar      *progressbar.ProgressBar
	began    time.Time
}

func (c *console) newProgress() *progress {
	p := &progress{began: time.Now()}
	if f, ok := c.stderr.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		p.terminal = f
	}
	return p
}

func (p *progress) show(done, total int) {
	if p.terminal == nil {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(total,
			progressbar.OptionSetWriter(p.terminal), progressbar.OptionSetDescription("replications"), progressbar.OptionShowCount(),
			progressbar.OptionSetPredictTime(true), progressbar.OptionSetWidth(24), progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionClearOnFinish(), progressbar.OptionSetRenderBlankState(true))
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
