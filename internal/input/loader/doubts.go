package loader

import (
	"github.com/availsim/availsim/internal/input/series"

	"github.com/availsim/availsim/internal/base/residual"
	"github.com/availsim/availsim/internal/input/model"
)

// The checks here find what is legal but seldom meant, in a study that is otherwise sound.

var summaryRow = series.Totals

// checkConnections catches a forgotten or reversed edge, and a table's row of totals read as a node.
func (d *decoder) checkConnections() {
	s := d.study
	joined := make([]bool, len(s.Nodes))
	for i := range s.Edges {
		joined[s.Edges[i].From], joined[s.Edges[i].To] = true, true
	}
	onPath := onPaths(s)
	for v := range s.Nodes {
		n := &s.Nodes[v]
		switch r := (record{problems: &d.problems, noun: nodeForm.noun, id: n.ID}); {
		case joined[v] && onPath != nil && !onPath[v]:
			d.warnf(&r, n.Pos, "it lies on no path from a supply to a demand; check the directions of its edges")
		case joined[v] || n.Supply+n.Demand == 0 || len(s.Nodes) == 1:
		case n.Pos.Columns != nil && summaryRow.MatchString(n.ID):
			r.failf(n.Pos, "it has no edge, and looks like a row of totals; remove the row")
		default:
			d.warnf(&r, n.Pos, "it has a supply or a demand but no edge; connect it or remove it")
		}
	}
}

// onPaths marks the nodes that lie between a supply and a demand, a store being both. It returns nil if either is lacking.
func onPaths(s *model.Study) []bool {
	var supplies, demands []int32
	for v := range s.Nodes {
		n := &s.Nodes[v]
		if n.Supply > 0 || n.Storage != nil {
			supplies = append(supplies, int32(v))
		}
		if n.Demand > 0 || n.Storage != nil {
			demands = append(demands, int32(v))
		}
	}
	if supplies == nil || demands == nil {
		return nil
	}
	links := make([]residual.Link, len(s.Edges))
	for i := range s.Edges {
		e := &s.Edges[i]
		if links[i] = (residual.Link{From: int32(e.From), To: int32(e.To), High: 1}); !e.Directed {
			links[i].Low = -1
		}
	}
	tree := residual.NewTree(residual.New(len(s.Nodes), links))
	tree.Grow(1, residual.None, supplies...)
	marked := tree.Reached()
	tree.GrowBack(1, demands...)
	for v, drained := range tree.Reached() {
		marked[v] = marked[v] && drained
	}
	return marked
}

func (d *decoder) warnOfUnused(top *record) {
	s := d.study
	warn := func(section, noun, id string, used bool) {
		if !used {
			d.warnf(&record{noun: noun, id: id}, top.posOf(section), "nothing names this "+noun+", so it has no effect; add `"+noun+": %s` where it applies", id)
		}
	}
	crews, spares := map[int]bool{}, map[int]bool{}
	for i := 0; i < len(s.Modes) && len(s.Crews)+len(s.Spares) > 0; i++ {
		crews[s.Modes[i].Crew], spares[s.Modes[i].Spare] = true, true
	}
	for i, c := range s.Crews {
		warn("crews", crewForm.noun, c.ID, crews[i])
	}
	for i, spare := range s.Spares {
		warn("spares", spareForm.noun, spare.ID, spares[i])
	}
	for _, p := range d.catalogue.entries {
		warn("profiles", profileForm.noun, p.id, p.used || p.excused || p.source.isSeries)
	}
}
