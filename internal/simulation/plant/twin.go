package plant

import (
	"fmt"
	"slices"

	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/input/model"
)

// twin verifies draw buffers, batches and the calendar. It plays the same replication with none of them, one event at a time, and keeps the first difference.
type twin struct {
	plain *Plant
	fault error
	// These are scratch.
	active, plainActive []ActiveCause
}

// Fault returns the first difference that verification has found, or nil.
func (p *Plant) Fault() error {
	if p.twin == nil {
		return nil
	}
	return p.twin.fault
}

func (t *twin) start(p *Plant, r Replication) {
	t.plain.Start(r)
	t.compare(p)
}

func (t *twin) advance(p *Plant) {
	if t.fault == nil {
		t.plain.Advance()
		t.compare(p)
	}
}

func (t *twin) compare(p *Plant) {
	t.plain.TakeChanged()
	t.active, t.plainActive = p.Active(t.active), t.plain.Active(t.plainActive)
	same := slices.EqualFunc(t.active, t.plainActive, func(a, b ActiveCause) bool {
		return a.Number == b.Number && a.Share == b.Share && a.began == b.began && a.isWaiting() == b.isWaiting()
	})
	next, plainNext := min(p.next, p.study.Horizon), min(t.plain.next, p.study.Horizon)
	if t.fault == nil && (!same || next != plainNext) {
		t.fault = fmt.Errorf("with batched event times, %d causes are in force until hour %v; one event at a time, %d until hour %v",
			len(t.active), next.Hours(), len(t.plainActive), plainNext.Hours())
	}
	if t.fault == nil && p.batched && next == p.study.Horizon {
		if got, want := books(p), books(t.plain); got != want {
			t.fault = fmt.Errorf("with batched event times, the records and metrics are %s; one event at a time, %s", got, want)
		}
	}
}

// books writes out the records and the metrics at the horizon, and leaves the plant as it is.
func books(p *Plant) string {
	var saved snapshot.Snapshot
	p.Save(&saved)
	defer saved.Restore()
	var records []Record
	for _, o := range p.study.Items() {
		records = append(records, p.RecordOf(o))
	}
	return fmt.Sprint(records, p.AppendMetrics(nil))
}

func (c *ActiveCause) isWaiting() bool { return c.stage < model.Delay }
