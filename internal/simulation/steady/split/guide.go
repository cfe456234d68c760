package split

import (
	"math"

	"github.com/availsim/availsim/internal/simulation/steady/gauge"
)

// rootBin holds the usual states, as the history meets them.
const rootBin = 0

// atlas is what has been seen of the bins: how much weight went from each to each, and what it lost there.
// As a Markov chain of its own, it tells how much loss a branch in each bin can expect.
type atlas struct {
	numbers map[mark]int32
	bins    []bin
	edges   []edge
	edgeAt  map[[2]int32]int
}

type bin struct {
	mark mark
	// arrived is the weight that came, and visited that which was followed.
	arrived, visited float64
	loss             gauge.Loss
}

type edge struct {
	from, to int32
	weight   float64
}

func newAtlas() *atlas {
	return &atlas{numbers: map[mark]int32{}, bins: make([]bin, 1), edgeAt: map[[2]int32]int{}}
}

func (a *atlas) note(from int32, to mark, weight float64) int32 {
	number, known := a.numbers[to]
	if !known {
		number = int32(len(a.bins))
		a.numbers[to], a.bins = number, append(a.bins, bin{mark: to})
	}
	at, known := a.edgeAt[[2]int32{from, number}]
	if !known {
		at = len(a.edges)
		a.edgeAt[[2]int32{from, number}], a.edges = at, append(a.edges, edge{from: from, to: number})
	}
	a.edges[at].weight += weight
	a.bins[number].arrived += weight
	return number
}

func (a *atlas) visit(number int32, weight float64, loss gauge.Loss) {
	b := &a.bins[number]
	b.visited += weight
	b.loss.Add(gauge.Loss{Unavailability: math.Abs(loss.Unavailability), Shortfall: math.Abs(loss.Shortfall)}, weight)
}

// explorer gives every bin about the same effort, however unlikely it is, unless it could not matter beside the loss found so far.
type explorer struct {
	*atlas
	// longest bounds, loosely, the hours that a branch can lose.
	longest float64
	found   float64
	effort  float64
}

func (e *explorer) copies(from particle, to mark, weight float64) (float64, int32) {
	const slight = 1e-3
	number := e.note(from.bin, to, weight)
	arrived := e.bins[number].arrived
	return e.effort * weight / max(arrived, slight*e.found/e.longest/float64(1+int(to.failed)+int(to.stage))), number
}

func (e *explorer) visit(number int32, weight float64, loss gauge.Loss) {
	e.atlas.visit(number, weight, loss)
	e.found += weight * math.Abs(loss.Unavailability)
}

// guide spends effort in proportion to the loss that a branch can expect. It does not change once it is made.
type guide struct {
	numbers map[mark]int32
	// worth is, for each bin, the copies that a unit of weight gets. floor is what would give the bin its even share of the effort.
	worth, floor []float64
	// ofFamily serves a bin that is new, and most bounds them all.
	ofFamily map[mark]float64
	most     float64
}

// unknownBin is that of a mark that the guide was not told of.
const unknownBin = -1

// copies lets a floor keep a branch alive, but hardly multiply it: the atlas may take a common bin for a rare one.
func (g *guide) copies(from particle, to mark, weight float64) (float64, int32) {
	const curiosity = 0.1
	worth, floor := 0.0, g.most
	number, known := g.numbers[to]
	if known && int(number) < len(g.worth) {
		worth, floor = g.worth[number], g.floor[number]
	} else {
		worth, number = g.ofFamily[to.family()], unknownBin
	}
	return max(weight*worth, min(weight*floor, weight/from.weight+curiosity)), number
}

// family keeps the parts of a mark that matter most.
func (m mark) family() mark {
	return mark{danger: m.danger, failed: m.failed, shortage: m.shortage, ahead: m.ahead}
}

func (*guide) visit(int32, float64, gauge.Loss) {}

// learner follows a guide, and adds what it sees to the atlas.
type learner struct {
	*atlas
	guide *guide
}

func (l learner) copies(from particle, to mark, weight float64) (float64, int32) {
	copies, _ := l.guide.copies(from, to, weight)
	return copies, l.note(from.bin, to, weight)
}

// solve returns, for each bin, the visits that it gets from one of the root, and the loss that one visit can expect.
// Each kind of loss counts as a share of its whole.
func (a *atlas) solve() (visits, values []float64) {
	var total gauge.Loss
	for _, b := range a.bins {
		total.Add(b.loss, 1/a.bins[rootBin].visited)
	}
	own := make([]float64, len(a.bins))
	out, in := make([][]edge, len(a.bins)), make([][]edge, len(a.bins))
	for i, b := range a.bins {
		if b.visited > 0 {
			own[i] = (share(b.loss.Unavailability, total.Unavailability) + share(b.loss.Shortfall, total.Shortfall)) / b.visited
		}
	}
	for _, e := range a.edges {
		e.weight /= a.bins[e.from].visited
		out[e.from], in[e.to] = append(out[e.from], e), append(in[e.to], e)
	}
	visits, values = make([]float64, len(a.bins)), make([]float64, len(a.bins))
	visits[rootBin] = 1
	// Bins are numbered as they were met, so visits spread forwards and values backwards.
	const sweepWork, settled = 3e7, 1.001
	for sweep, moved := 0, true; moved && sweep < max(sweepWork/(len(a.edges)+1), 30); sweep++ {
		moved = false
		for i := 1; i < len(a.bins); i++ {
			j := len(a.bins) - i
			value, visited := own[j], 0.0
			for _, e := range out[j] {
				value += e.weight * values[e.to]
			}
			for _, e := range in[i] {
				visited += e.weight * visits[e.from]
			}
			moved = moved || value > settled*values[j] || visited > settled*visits[i]
			values[j], visits[i] = value, visited
		}
	}
	values[rootBin] = own[rootBin]
	return visits, values
}

func share(part, whole float64) float64 {
	if whole == 0 {
		return 0
	}
	return part / whole
}

// guide returns one that follows about so many particles for each usual state. In case the atlas is wrong about
// some bins, none is worth much less than the mean of its family, and a part of the effort is spread evenly.
func (a *atlas) guide(effort float64) *guide {
	const kinship, spread = 0.4, 0.25
	visits, values := a.solve()
	g := &guide{numbers: a.numbers, worth: values, floor: make([]float64, len(values)), ofFamily: map[mark]float64{}}
	aimed, highest, familyVisits := 0.0, 0.0, map[mark]float64{}
	for i, value := range values {
		aimed, highest = aimed+visits[i]*value, max(highest, value)
		if b := &a.bins[i]; i != rootBin && b.visited > 0 {
			g.ofFamily[b.mark.family()] += visits[i] * value
			familyVisits[b.mark.family()] += visits[i]
		}
	}
	if aimed == 0 { // no loss was found
		aimed, highest = 1, 1e200
	}
	spent := 0.0
	for i := 1; i < len(values); i++ {
		if family := a.bins[i].mark.family(); visits[i] > 0 {
			kin := kinship * share(g.ofFamily[family], familyVisits[family])
			g.worth[i], g.floor[i] = max(values[i], kin), min(highest, spread*aimed/float64(len(values))/visits[i])
			spent += visits[i] * max(g.worth[i], g.floor[i])
		}
	}
	scale := effort / max(spent, aimed)
	for i := range g.worth {
		g.worth[i], g.floor[i] = scale*g.worth[i], scale*g.floor[i]
	}
	for family, sum := range g.ofFamily {
		g.ofFamily[family] = scale * share(sum, familyVisits[family])
	}
	g.most = highest * scale
	return g
}
