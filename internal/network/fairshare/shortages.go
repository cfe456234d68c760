package fairshare

import (
	"github.com/availsim/availsim/internal/base/intset"
)

// Shortage is what one demand lacks, in units.
type Shortage struct {
	// Demand is its place among the nodes that have one.
	Demand int32
	// Out is set if it gets nothing.
	Out bool
	// Unserved is above 0, except in a list of changes, where 0 says that the demand is no longer short.
	Unserved float64
}

// AppendChanges appends the changes that turn one list of shortages into another. All three are in order.
func AppendChanges(changes, from, to []Shortage) []Shortage {
	for _, s := range to {
		for ; len(from) > 0 && from[0].Demand < s.Demand; from = from[1:] {
			changes = append(changes, Shortage{Demand: from[0].Demand})
		}
		if len(from) == 0 || from[0] != s {
			changes = append(changes, s)
		}
		if len(from) > 0 && from[0].Demand == s.Demand {
			from = from[1:]
		}
	}
	for _, s := range from {
		changes = append(changes, Shortage{Demand: s.Demand})
	}
	return changes
}

// shortageTable holds an allocator's answers, so that it need work out only those that a change has touched.
type shortageTable struct {
	// present and reported are per demand: its shortage now, and at the last call of changes.
	present, reported []Shortage
	// short has the demands that are short now. unreported has at least those whose two entries differ.
	short, unreported intset.Set
	// list has the present shortages, unless it is stale.
	list    []Shortage
	stale   bool
	changed []Shortage // scratch
	demands []int32    // scratch
}

func newShortageTable(demands int) shortageTable {
	t := shortageTable{present: make([]Shortage, demands), reported: make([]Shortage, demands), short: intset.New(demands), unreported: intset.New(demands)}
	for i := range int32(demands) {
		t.present[i].Demand, t.reported[i].Demand = i, i
	}
	return t
}

func (t *shortageTable) set(demand int32, gets, wants float64) {
	s := Shortage{Demand: demand}
	if gets < wants {
		s.Unserved, s.Out = wants-gets, gets == 0
	}
	if s == t.present[demand] {
		return
	}
	t.present[demand], t.stale = s, true
	t.unreported.Add(demand)
	if s.Unserved > 0 {
		t.short.Add(demand)
	} else {
		t.short.Remove(demand)
	}
}

func (t *shortageTable) all() []Shortage {
	if t.stale {
		t.list, t.demands, t.stale = t.list[:0], t.short.AppendTo(t.demands[:0]), false
		for _, i := range t.demands {
			t.list = append(t.list, t.present[i])
		}
	}
	return t.list
}

func (t *shortageTable) changes() []Shortage {
	t.changed, t.demands = t.changed[:0], t.unreported.AppendTo(t.demands[:0])
	t.unreported.Clear()
	for _, i := range t.demands {
		if s := t.present[i]; s != t.reported[i] {
			t.reported[i], t.changed = s, append(t.changed, s)
		}
	}
	return t.changed
}
