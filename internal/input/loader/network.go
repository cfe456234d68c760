package loader

import (
	"errors"
	"math"
	"strconv"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
)

var unlimited = math.Inf(1)

// networkReader reads the nodes and the edges, and hands each row to the readers of its other fields.
type networkReader struct {
	draft
	types       *typeTable
	components  *componentIndex
	profiles    *catalogue
	costs       *costReader
	modes       *modeReader
	attachments []attachment
}

// checkType reads a type as if it were a row, for its problems alone.
func (nr *networkReader) checkType(r *record) {
	nr.node(r)
	nr.edgeFields(r)
	nr.costs.checkSums(r)
	nr.modes.readFields(r, model.None)
	r.count("count", 0, table.MaxRows, 0)
	eachMode(r, func(m *record) { nr.modes.readFields(m, model.None) })
}

// noCopies takes note of a row with a count of 0.
func (nr *networkReader) noCopies(r *record) {
	nr.profiles.excuseColumns(r)
	nr.costs.checkSums(r)
}

func (nr *networkReader) part(r *record) model.Part {
	return model.Part{
		Pos: r.pos, ID: r.id, Label: r.text("label"), Labels: model.Labels{Type: nr.types.nameOf(r), System: r.text("system")},
		Capacity: read(r, "capacity", quantity.Flow, unlimited), Profile: read(r, "profile", nr.profiles.find, model.None), Ramp: nr.ramp(r),
	}
}

func (nr *networkReader) node(r *record) model.Node {
	n := model.Node{
		Part:   nr.part(r),
		Supply: read(r, "supply", quantity.Flow, 0), Demand: read(r, "demand", quantity.Flow, 0),
		Priority: r.count("priority", 0, maxCount, 1), Region: r.text("region"), Customers: read(r, "customers", finiteFlow, 0),
		X: coordinate(r, "x"), Y: coordinate(r, "y"),
	}
	if s := r.block("storage", storageForm); s != nil {
		n.Storage = &model.Storage{
			Volume: read(s, "volume", finiteFlow, 0), Initial: read(s, "initial", quantity.Share, 1),
			FillRate: read(s, "fill_rate", quantity.Flow, unlimited), DrawRate: read(s, "draw_rate", quantity.Flow, unlimited),
			FillEfficiency: read(s, "fill_efficiency", efficiency, 1), DrawEfficiency: read(s, "draw_efficiency", efficiency, 1),
		}
	}
	return n
}

func efficiency(s string) (float64, error) {
	share, err := quantity.Share(s)
	if err == nil && share < 1e-6 {
		err = errors.New("nothing would get through; give a share above 0, such as 90%")
	}
	return share, err
}

func finiteFlow(s string) (float64, error) {
	if quantity.IsUnlimited(s) {
		return 0, errors.New("it cannot be unlimited; give a number")
	}
	return quantity.Flow(s)
}

func coordinate(r *record, key string) float64 {
	if e := r.find(key); e != nil {
		if x, err := strconv.ParseFloat(e.text, 64); err == nil && math.Abs(x) < 1e100 {
			return x
		}
	}
	return math.NaN()
}

func (nr *networkReader) readNodes(section value) {
	s := nr.study
	s.Nodes = make([]model.Node, 0, len(section.items))
	nr.components.expand(section, nodeForm, nr.noCopies, func(r *record, id string, valid bool) {
		n := nr.node(r)
		n.ID = id
		nr.profiles.assign(r, &n.Part, n.Supply, n.Demand)
		s.Nodes = append(s.Nodes, n)
		nr.noteAttachment(r)
		if valid {
			nr.modes.readComponent(r, model.Owner(len(s.Nodes)-1))
			nr.costs.readNode(r, len(s.Nodes)-1)
		}
	})
}

func (nr *networkReader) edgeFields(r *record) model.Edge {
	e := model.Edge{Part: nr.part(r), Directed: read(r, "directed", quantity.Bool, true), MinFlow: read(r, "min_flow", finiteFlow, 0)}
	if e.MinFlow > 0 && !e.Directed {
		r.failf(r.posOf("min_flow"), "min_flow needs a direction; remove it or `directed: false`")
	}
	return e
}

func (nr *networkReader) readEdges(section value) {
	s := nr.study
	s.Edges = make([]model.Edge, 0, len(section.items))
	nr.components.expand(section, edgeForm, nr.noCopies, func(r *record, id string, valid bool) {
		e := nr.edgeFields(r)
		e.ID, e.From, e.To = id, read(r, "from", nr.components.findNode, model.None), read(r, "to", nr.components.findNode, model.None)
		nr.profiles.assign(r, &e.Part, e.Capacity, 0)
		s.Edges = append(s.Edges, e)
		if valid {
			nr.modes.readComponent(r, s.EdgeOwner(len(s.Edges)-1))
			nr.costs.readComponent(r, s.EdgeOwner(len(s.Edges)-1), unlimited, 0)
		}
	})
}

func (nr *networkReader) ramp(r *record) *model.Ramp {
	inner := r.block("ramp_up", rampForm)
	if inner == nil {
		return nil
	}
	nr.warnOfBareLaws(inner)
	ramp := &model.Ramp{Duration: inner.durationLaw("duration"), Remaining: read(inner, "remaining", quantity.Share, 0)}
	if model.MeanOf(ramp.Duration) == 0 || ramp.Remaining == 1 {
		return nil
	}
	return ramp
}
