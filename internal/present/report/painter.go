package report

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/present/display"
)

// lossView colours the network by avoidable loss.
func (b *builder) lossView() view {
	p := b.newPainter()
	return view{
		measure: "Avoidable loss", largest: display.WithUnit(display.Number(p.largest, 3), b.volumeUnit()), colours: lossColours,
		around: "the leading causes of loss", paint: p.paint,
		spots: func() (spots [][]int) {
			for _, key := range b.ranked[:min(len(b.ranked), spotsDrawn)] {
				spots = append(spots, b.nodesOf(key))
			}
			return spots
		},
	}
}

func (b *builder) nodesOf(key [2]string) []int {
	s := b.study
	for o := range model.Owner(s.Owners()) {
		if kind, id := s.Identify(o); kind != key[0] || id != key[1] {
			continue
		}
		if c := s.Members(o)[0]; c >= s.EdgeOwner(0) {
			e := &s.Edges[c-s.EdgeOwner(0)]
			return slices.Compact([]int{e.From, e.To})
		}
		return []int{int(s.Members(o)[0])}
	}
	return nil
}

// painter colours a component by its own avoidable loss, or by that of a group that it is in, if more.
type painter struct {
	*builder
	shared  map[model.Owner][2]string
	largest float64
}

func (b *builder) newPainter() painter {
	p, s := painter{builder: b, shared: map[model.Owner][2]string{}}, b.study
	for o := s.GroupOwner(0); int(o) < s.Owners(); o++ {
		kind, id := s.Identify(o)
		for _, c := range s.Members(o) {
			if key := [2]string{kind, id}; kind == model.KindGroup && b.losses[key] > b.losses[p.shared[c]] {
				p.shared[c] = key
			}
		}
	}
	for key, loss := range b.losses {
		if key[0] != model.KindMaintenance {
			p.largest = max(p.largest, loss)
		}
	}
	return p
}

func (p painter) paint(c model.Owner) (share float64, hint string, leading bool) {
	kind, id := p.study.Identify(c)
	key := [2]string{kind, id}
	hint, leading = kind+" "+id, slices.Contains(p.ranked[:min(len(p.ranked), spotsDrawn)], key)
	if group := p.shared[c]; p.losses[group] > p.losses[key] {
		key, hint = group, hint+", in group "+group[1]
	}
	if p.losses[key] == 0 {
		return 0, hint, leading
	}
	return p.losses[key] / p.largest, hint + ": " + display.WithUnit(display.Number(p.losses[key], 3), p.volumeUnit()), leading
}
