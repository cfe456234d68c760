package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/present/display"
)

const (
	mostDrawn        = 120
	mostEdgesDrawn   = 600
	spotsDrawn       = 6
	nodesPerSpot     = 14
	canvasWidth      = 980
	parallelDistance = 16
)

// drawing is the network, or the parts of it that matter, ready for the template.
type drawing struct {
	Width, Height    float64
	Caption, Largest string
	Nodes            []drawnNode
	Edges            []drawnEdge
	Labels           []label
}

type drawnNode struct {
	X, Y               float64
	Hint, Fill         string
	IsSupply, IsDemand bool
}

type drawnEdge struct {
	Path, Arrow, Hint, Colour string
	Width                     float64
}

// heat runs from pale yellow to dark red, by the square root so that lesser losses still show.
func heat(share float64, otherwise string) string {
	if share <= 0 {
		return otherwise
	}
	stops := [][3]float64{{0xfd, 0xe6, 0x8a}, {0xf9, 0x73, 0x16}, {0x99, 0x1b, 0x1b}}
	at := min(2*math.Sqrt(share), 1.999)
	from, to, part := stops[int(at)], stops[int(at)+1], at-math.Floor(at)
	mix := func(i int) int { return int(from[i] + part*(to[i]-from[i])) }
	return fmt.Sprintf("#%02x%02x%02x", mix(0), mix(1), mix(2))
}

// chooseNodes returns all of a small network, or the surroundings of the leading causes of loss.
func (b *builder) chooseNodes() (nodes []int, caption string) {
	s := b.study
	if len(s.Nodes) <= mostDrawn {
		for v := range s.Nodes {
			nodes = append(nodes, v)
		}
		return nodes, ""
	}
	neighbours := make([][]int32, len(s.Nodes))
	for _, e := range s.Edges {
		neighbours[e.From], neighbours[e.To] = append(neighbours[e.From], int32(e.To)), append(neighbours[e.To], int32(e.From))
	}
	for _, key := range b.ranked[:min(len(b.ranked), spotsDrawn)] {
		spot := b.nodesOf(key)
		for i := 0; i < len(spot); i++ {
			for _, w := range neighbours[spot[i]] {
				if len(spot) < nodesPerSpot && !slices.Contains(spot, int(w)) {
					spot = append(spot, int(w))
				}
			}
		}
		nodes = append(nodes, spot[:min(len(spot), nodesPerSpot)]...)
	}
	slices.Sort(nodes)
	nodes = slices.Compact(nodes)
	return nodes, fmt.Sprintf(" Shown are the %d of %s around the leading causes of loss.", len(nodes), display.Counted(len(s.Nodes), "node"))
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

func (b *builder) draw() *drawing {
	s := b.study
	nodes, caption := b.chooseNodes()
	if len(nodes) == 0 {
		return nil
	}
	place := map[int]int{}
	for i, v := range nodes {
		place[v] = i
	}
	var edges []int
	var links [][2]int
	for i, e := range s.Edges {
		from, hasFrom := place[e.From]
		if to, hasTo := place[e.To]; hasFrom && hasTo && from != to && len(edges) < mostEdgesDrawn {
			edges, links = append(edges, i), append(links, [2]int{from, to})
		}
	}
	points, height := fit(arrange(s, nodes, links))
	p := b.newPainter()
	d := &drawing{Width: canvasWidth, Height: height, Caption: caption, Largest: display.WithUnit(display.Number(p.largest, 3), b.volumeUnit())}
	for i, v := range nodes {
		n := &s.Nodes[v]
		share, hint, _ := p.paint(model.Owner(v))
		x, y := real(points[i]), imag(points[i])
		d.Nodes = append(d.Nodes, drawnNode{X: x, Y: y, Hint: hint, Fill: heat(share, "#ffffff"), IsSupply: n.Supply > 0, IsDemand: n.Demand > 0})
		d.Labels = append(d.Labels, label{Text: shortened(cmp.Or(n.Label, n.ID), 22), X: x, Y: y, share: share})
	}
	parallels := map[[2]int]int{}
	for i, link := range links {
		pair := [2]int{min(link[0], link[1]), max(link[0], link[1])}
		parallels[pair]++
		bend := float64(parallels[pair]/2*(1-2*(parallels[pair]%2))) * parallelDistance
		if link != pair {
			bend = -bend
		}
		d.addEdge(p, edges[i], points[link[0]], points[link[1]], bend)
	}
	d.Labels = arrangeLabels(d.Labels, d.Nodes)
	return d
}

func (d *drawing) addEdge(p painter, i int, from, to point, bend float64) {
	e := &p.study.Edges[i]
	share, hint, leading := p.paint(p.study.EdgeOwner(i))
	along := unit(to - from)
	middle := (from+to)/2 + along*complex(0, bend/2)
	xy := func(z point) string { return fmt.Sprintf("%.1f %.1f", real(z), imag(z)) }
	drawn := drawnEdge{
		Path: "M" + xy(from) + "Q" + xy(middle+along*complex(0, bend/2)) + " " + xy(to), Hint: hint, Colour: heat(share, "#b4bcc4"),
		Width: math.Round(15+35*math.Sqrt(share)) / 10,
	}
	if e.Directed {
		drawn.Arrow = "M" + xy(middle+along*6) + "L" + xy(middle+along*(-4+5i)) + "L" + xy(middle+along*(-4-5i)) + "z"
	}
	if d.Edges = append(d.Edges, drawn); leading {
		d.Labels = append(d.Labels, label{shortened(cmp.Or(e.Label, e.ID), 28), math.Round(real(middle)), math.Round(imag(middle)), true, share})
	}
}
