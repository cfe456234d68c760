package loader

import (
	"regexp"

	"github.com/availsim/availsim/internal/model"
)

// The checks here find what is legal but seldom meant, in a study that is otherwise sound.

var summaryRow = regexp.MustCompile(`(?i)^((grand |sub)?(total|sum)s?|average|avg|mean|max|maximum|min|minimum):?$`)

// checkConnections catches a forgotten or reversed edge, and a table's row of totals read as a node.
func (d *decoder) checkConnections() {
	s := d.study
	joined := make([]bool, len(s.Nodes))
	for i := range s.Edges {
		joined[s.Edges[i].From], joined[s.Edges[i].To] = true, true
	}
	fed := reach(s, false, func(n *model.Node) bool { return n.Supply > 0 })
	drained := reach(s, true, func(n *model.Node) bool { return n.Demand > 0 })
	for v := range s.Nodes {
		n := &s.Nodes[v]
		switch r := (record{problems: &d.problems, noun: nodeForm.noun, id: n.ID}); {
		case joined[v] && fed != nil && drained != nil && (!fed[v] || !drained[v]):
			d.warnf(&r, n.Pos, "it lies on no path from a supply to a demand; check the directions of its edges")
		case joined[v] || n.Supply+n.Demand == 0 || len(s.Nodes) == 1:
		case n.Pos.Columns != nil && summaryRow.MatchString(n.ID):
			r.failf(n.Pos, "it has no edge, and looks like a row of totals; remove the row")
		default:
			d.warnf(&r, n.Pos, "it has a supply or a demand but no edge; connect it or remove it")
		}
	}
}

// reach marks the nodes that edges lead to from the roots and the stores, or back from them. It returns nil if there are none.
func reach(s *model.Study, back bool, isRoot func(*model.Node) bool) []bool {
	// The arcs out of v are a chain that starts at last[v], counted from 1.
	type arc struct{ head, previous int32 }
	arcs, last := make([]arc, 1, 1+2*len(s.Edges)), make([]int32, len(s.Nodes))
	link := func(tail, head int) {
		arcs = append(arcs, arc{int32(head), last[tail]})
		last[tail] = int32(len(arcs) - 1)
	}
	for i := range s.Edges {
		e := &s.Edges[i]
		if !back || !e.Directed {
			link(e.From, e.To)
		}
		if back || !e.Directed {
			link(e.To, e.From)
		}
	}
	var open []int32
	reached := make([]bool, len(s.Nodes))
	for v := range s.Nodes {
		if reached[v] = isRoot(&s.Nodes[v]) || s.Nodes[v].Storage != nil; reached[v] {
			open = append(open, int32(v))
		}
	}
	if open == nil {
		return nil
	}
	for len(open) > 0 {
		a := last[open[len(open)-1]]
		for open = open[:len(open)-1]; a != 0; a = arcs[a].previous {
			if head := arcs[a].head; !reached[head] {
				reached[head], open = true, append(open, head)
			}
		}
	}
	return reached
}

func (d *decoder) warnOfUnused(top *record) {
	s := d.study
	warn := func(section, noun, id string, used bool) {
		if !used {
			d.warnf(&record{noun: noun, id: id}, top.posOf(section), "nothing names this "+noun+", so it has no effect; add `"+noun+": %s` where it applies", id)
		}
	}
	crews, spares, profiles := map[int]bool{}, map[int]bool{}, map[int]bool{}
	for i := 0; i < len(s.Modes) && len(s.Crews)+len(s.Spares) > 0; i++ {
		crews[s.Modes[i].Crew], spares[s.Modes[i].Spare] = true, true
	}
	for c := 0; c < s.Components() && len(s.Profiles) > 0; c++ {
		profiles[s.Part(model.Owner(c)).Profile] = true
	}
	for i, c := range s.Crews {
		warn("crews", crewForm.noun, c.ID, crews[i])
	}
	for i, spare := range s.Spares {
		warn("spares", spareForm.noun, spare.ID, spares[i])
	}
	for i, p := range s.Profiles {
		warn("profiles", profileForm.noun, p.ID, profiles[i])
	}
}

func isSummaryRow(cells []string) bool { return summaryRow.MatchString(cells[0]) }
