package tables

import (
	"sync"

	"github.com/availsim/availsim/internal/simulation/history"
	"github.com/availsim/availsim/output"
	"github.com/availsim/availsim/sim/events"
)

// Shortfall is an unbroken span below the required flow, as a block stores it. These are rows, and not figures.
type Shortfall struct {
	Replication int
	From, To    events.Time
	// Volume is in units times ticks, and Peak in units.
	Volume, Peak float64
}

// Row returns it as the table has it.
func (s Shortfall) Row(setup *history.Setup, scenario string) output.Shortfall {
	return output.Shortfall{
		Scenario: scenario, Replication: s.Replication, StartHours: s.From.Hours(), DurationHours: (s.To - s.From).Hours(),
		Unserved: setup.Volume(s.Volume), Peak: setup.Net.Scale.Down(s.Peak), CutOff: s.From == 0 || s.To == setup.Study.Horizon,
	}
}

// ShortfallQuota spares blocks the listing of shortfalls that are sure to be past the end of the table, from what
// the blocks of this process have listed. It is safe for concurrent use.
type ShortfallQuota struct {
	mu sync.Mutex
	// The replications before end have at least so many.
	seen, end int
}

// NewLister returns one for the block that starts at a replication, where the table has room for so many rows.
func (q *ShortfallQuota) NewLister(first, rows int) *ShortfallLister {
	q.mu.Lock()
	defer q.mu.Unlock()
	l := &ShortfallLister{quota: q, rows: rows, wanted: rows}
	if first >= q.end {
		l.wanted += min(rows, 1) - q.seen // a replication with none fits a table that is just full
	}
	return l
}

// ShortfallLister lists the shortfalls of a block's leading replications, whole, until it has more than are wanted.
type ShortfallLister struct {
	quota        *ShortfallQuota
	rows, wanted int
	replication  int
	// spans[:complete] are those of the first listed replications. The rest are of the present one.
	spans            []Shortfall
	complete, listed int
}

// Observe makes it an observer of a pass, if any more are wanted.
func (l *ShortfallLister) Observe(pass *history.Pass) {
	if l.wanted > 0 {
		l.replication, pass.Shortfalls = pass.Replication, append(pass.Shortfalls, l)
	}
}

// OnShortfall joins spans that touch.
func (l *ShortfallLister) OnShortfall(s *history.Span) {
	if len(l.spans) > l.wanted {
		return
	}
	if len(l.spans) == l.complete || l.spans[len(l.spans)-1].To != s.From {
		l.spans = append(l.spans, Shortfall{Replication: l.replication, From: s.From})
	}
	open := &l.spans[len(l.spans)-1]
	open.To, open.Volume, open.Peak = s.To, open.Volume+s.Depth*s.Ticks(), max(open.Peak, s.Depth)
}

// Finish counts the pass, which has reached the horizon.
func (l *ShortfallLister) Finish() {
	if l.wanted <= 0 || len(l.spans) > l.wanted {
		l.wanted = 0
		return
	}
	l.complete, l.listed = len(l.spans), l.listed+1
}

// Close returns the shortfalls of a block, and how many of its replications they cover.
func (l *ShortfallLister) Close(first, count int) (spans []Shortfall, listed int) {
	q := l.quota
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.seen <= l.rows {
		q.seen, q.end = q.seen+l.complete, max(q.end, first+count)
		if l.listed < count {
			q.seen = l.rows + 1
		}
	}
	return l.spans[:l.complete], l.listed
}
