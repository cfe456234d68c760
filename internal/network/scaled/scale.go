package scaled

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/flow/maxflow"
	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/base/residual"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/nodesplit"
)

const (
	// A product of a rating, a share and a factor in float64 is within noise of the true one.
	// Below mostUnits that is under a third of a unit, so rounding recovers a whole one exactly.
	mostUnits, noise = 1 << 48, 1e-15
	// tolerance is the share of the throughput by which rounding may change one value.
	tolerance = 1e-9
)

// What may pass is rounded up, and what is wanted down, so that rounding never makes a shortfall.
func roundUp(units float64) float64 { return math.Ceil(units - units*noise) }
func roundDown(units float64) float64 {
	if units > 1/(3*noise) {
		return math.Floor(units + 1.0/3)
	}
	return math.Floor(units + units*noise)
}

// Scale is how many decimal places a unit of the graph lies below the study's flow unit.
type Scale int

// Units rounds a flow to the graph's units.
func (s Scale) Units(x float64) int64 { return int64(math.Round(s.Up(x))) }

// Up converts from the study's unit to the graph's.
func (s Scale) Up(x float64) float64 { return (-s).Down(x) }

// Down converts from the graph's unit to the study's.
func (s Scale) Down(units float64) float64 {
	if s < 0 {
		return units * math.Pow10(int(-s))
	}
	return units / math.Pow10(int(s))
}

// Flow returns the decimal that some units stand for.
func (s Scale) Flow(units int64) float64 { return s.Down(float64(units)) }

// chooseScale takes enough places for every capacity to be exact, or as many as fit below Limit.
func (n *Network) chooseScale(q Question) error {
	peak := n.Intact()
	for c := range peak.Shares {
		peak.Shares[c] = 1
	}
	exact, forced := n.exactScale(), 0.0
	for i := range n.Study.Edges {
		forced += n.Study.Edges[i].MinFlow
	}
	for _, x := range slices.Concat(q.Flows, q.Chokes) {
		exact = max(exact, Scale(quantity.Decimals(x)))
	}
	throughput, path := n.bound(peak, exact, func(arc *Arc) bool { return arc.Role == nodesplit.Fill })
	n.Unbounded = path
	if path != nil {
		throughput += floats.Sum(q.Chokes) // one of them may be all that limits the flow
	}
	forced += floats.Norm(q.Flows, 1)
	filling, err := n.boundFilling(peak, exact)
	if err != nil {
		return err
	}
	largest := max(throughput, filling) + forced
	n.Scale = min(exact, n.finestScale(largest))
	n.rounded, n.largest = n.Scale < exact, largest
	if n.Unbounded == nil {
		if err := n.RequireResolution(int64(math.Ceil(n.Scale.Up(throughput)))); err != nil {
			return err
		}
	}
	n.Limit = n.Scale.Units(largest) + int64(len(n.Arcs)) + 1 // rounding may add a unit per arc
	for a := range n.Arcs {
		if arc := &n.Arcs[a]; arc.rating != unrated {
			arc.rating = n.Scale.Up(arc.rating)
		}
	}
	return nil
}

// boundFilling returns a flow that no state can exceed while stores fill. If they feed each other, it tries each number of them that may be taking.
func (n *Network) boundFilling(peak *State, exact Scale) (largest float64, err error) {
	s, stores := n.Study, n.Study.Stores()
	if len(stores) == 0 {
		return 0, nil
	}
	var giving []int
	if s.StoreOrder == model.Downstream {
		giving = s.DownstreamRanks()[1:]
	}
	gives := map[model.Owner]bool{}
	for {
		bound, path := n.bound(peak, exact, func(arc *Arc) bool {
			return arc.Role == nodesplit.Draw && !gives[arc.Owner] || arc.Role == nodesplit.Fill && gives[arc.Owner]
		})
		if path != nil {
			return 0, n.unlimitedFilling(path)
		}
		largest = max(largest, bound)
		if len(giving) == 0 {
			return largest, nil
		}
		gives[model.Owner(stores[giving[len(giving)-1]])], giving = true, giving[:len(giving)-1]
	}
}

func (n *Network) unlimitedFilling(path []int) error {
	first := &n.Arcs[path[0]]
	from, store := n.Study.Part(first.Owner), n.Study.Part(n.Arcs[path[len(path)-1]].Owner)
	if first.Role == nodesplit.Draw {
		return diag.Errorf(store.Pos, "node %q: the store at %q would empty into its storage in no time, by an unlimited flow; "+
			"give a capacity between them, a fill_rate or a draw_rate", store.ID, from.ID)
	}
	return diag.Errorf(store.Pos, "node %q: an unlimited supply would fill its storage in no time; give it a fill_rate", store.ID)
}

// RequireResolution refuses a scale whose rounding would show in a throughput of so many units. The scale is chosen
// for the most that could ever flow, which standby units or profiles may put far above the intact throughput.
func (n *Network) RequireResolution(units int64) error {
	if !n.rounded || units == 0 || tolerance*float64(units) >= 1 {
		return nil
	}
	return diag.Errorf(n.Study.Pos, "the range of flows cannot fit in exact arithmetic: some reach %.3g, against a throughput of about %.3g; "+
		"check their units, or give fewer decimals", n.largest, n.Scale.Flow(units))
}

func (n *Network) exactScale() Scale {
	s := n.Study
	ofShare := make([]int, s.Components()+1)
	s.EachShare(func(c model.Owner, share float64) { ofShare[c] = max(ofShare[c], quantity.Decimals(share)) })
	ofProfile := make([]int, len(s.Profiles)+1)
	for i, p := range s.Profiles {
		for _, values := range p.Values {
			ofProfile[i] = max(ofProfile[i], mostDecimals(values))
		}
	}
	places := 0
	for _, arc := range n.Arcs {
		if arc.rating != unrated {
			places = max(places, quantity.Decimals(arc.rating)+ofShare[arc.share]+ofProfile[arc.factor/2])
		}
	}
	for i := range s.Edges {
		places = max(places, quantity.Decimals(s.Edges[i].MinFlow))
	}
	return Scale(places)
}

// finestScale returns the most places at which a flow still fits, with room to add a few.
func (n *Network) finestScale(largest float64) Scale {
	const finest = 200 // keeps every scaled rating finite
	room := float64(min(mostUnits, n.Graph.Ceiling()/4))
	return Scale(min(math.Floor(math.Log10(room)-math.Log10(largest)), finest))
}

// bound returns a flow that no state can exceed while some arcs are closed, or else an unlimited path
// and the sum of what is finite. It solves only while that might allow a finer scale.
func (n *Network) bound(peak *State, exact Scale, isClosed func(arc *Arc) bool) (largest float64, unlimited []int) {
	g := n.Graph
	g.Edges = slices.Clone(g.Edges)
	ratings := make([]float64, len(n.Arcs))
	var finite, supplied, demanded float64
	for a, arc := range n.Arcs {
		switch factor := peak.Factors[arc.factor]; {
		case isClosed(&n.Arcs[a]) || factor == 0:
		case arc.rating == unrated:
			ratings[a], g.Edges[a].Capacity = math.Inf(1), flow.Unlimited
		default:
			ratings[a] = arc.rating * factor
			finite += ratings[a]
		}
		if g.Edges[a].From == g.Source {
			supplied += ratings[a]
		} else if g.Edges[a].To == g.Sink {
			demanded += ratings[a]
		}
	}
	if math.IsInf(min(supplied, demanded), 1) {
		unlimited = residual.UnlimitedPath(&g, g.Source, g.Sink)
		if unlimited != nil {
			return finite, unlimited
		}
	}
	for largest = min(finite, supplied, demanded); largest > 0 && n.finestScale(largest) < exact; {
		scale := n.finestScale(largest)
		for a, rating := range ratings {
			g.Edges[a].Capacity = int64(math.Ceil(scale.Up(min(rating, largest))))
		}
		solution, err := maxflow.Max(&g, maxflow.Default)
		tighter := scale.Flow(solution.Value)
		if err != nil || tighter > largest/2 {
			break
		}
		largest = tighter
	}
	return largest, nil
}

// mostDecimals spares nearly all values the slow count: one that is unchanged by rounding to so many places has no more.
func mostDecimals(values []float64) (places int) {
	const exactPowers, exactDigits = 22, 1e15
	power := 1.0
	for _, x := range values {
		if up := x * power; up < exactDigits && math.Round(up)/power == x {
			continue
		}
		places = max(places, quantity.Decimals(x))
		if places > exactPowers {
			return math.MaxInt16 // no scale is fine enough
		}
		power = math.Pow10(places)
	}
	return places
}
