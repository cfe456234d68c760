package loader

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
)

var unlimited = math.Inf(1)

func (d *decoder) part(r *record) model.Part {
	return model.Part{
		Pos: r.pos, ID: r.id, Label: r.text("label"), Labels: model.Labels{Type: d.typeOf(r), System: r.text("system")},
		Capacity: read(r, "capacity", quantity.Flow, unlimited), Profile: read(r, "profile", d.findProfile, model.None), Ramp: d.ramp(r),
	}
}

func (d *decoder) node(r *record) model.Node {
	n := model.Node{
		Part:   d.part(r),
		Supply: read(r, "supply", quantity.Flow, 0), Demand: read(r, "demand", quantity.Flow, 0),
		Priority: r.count("priority", 0, maxCount, 1), Region: r.text("region"), Customers: read(r, "customers", finiteFlow, 0),
		X: coordinate(r, "x"), Y: coordinate(r, "y"),
	}
	if r.find("storage") != nil {
		s := d.openStorage(r)
		n.Storage = &model.Storage{
			Volume: read(s, "volume", finiteFlow, 0), Initial: read(s, "initial", quantity.Share, 1),
			FillRate: read(s, "fill_rate", quantity.Flow, unlimited), DrawRate: read(s, "draw_rate", quantity.Flow, unlimited),
			FillEfficiency: read(s, "fill_efficiency", efficiency, 1), DrawEfficiency: read(s, "draw_efficiency", efficiency, 1),
		}
	}
	return n
}

func (d *decoder) openStorage(r *record) *record {
	return openRecord(&d.problems, asMapping("storage", r.value("storage")), &form{r.name() + ": storage", storageForm.fields, storageForm.required}, "")
}

func efficiency(s string) (float64, error) {
	share, err := quantity.Share(s)
	if err == nil && share < 1e-6 {
		err = errors.New("nothing would get through; give a share above 0, such as 90%")
	}
	return share, err
}

// findNode finds one node, and so not a row with a count.
func (d *decoder) findNode(id string) (int, error) {
	v, err := d.index.Nodes.Find(id)
	if _, counted := d.copies[nodeForm][id]; err != nil && counted {
		err = fmt.Errorf("%q has a count, so it is not one node; name the node that it is at, or a copy such as %s", id, copyID(id, 1))
	}
	return v, err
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

func (d *decoder) readNodes(section value) {
	s := d.study
	s.Nodes = make([]model.Node, 0, len(section.items))
	d.index.Nodes = d.eachComponent(section, nodeForm, func(r *record, id string, sound bool) {
		n := d.node(r)
		n.ID = id
		d.takeProfile(r, &n.Part, n.Supply, n.Demand)
		s.Nodes = append(s.Nodes, n)
		d.noteAttachment(r)
		if sound {
			d.readModes(r, model.Owner(len(s.Nodes)-1))
			d.readNodeMoney(r, len(s.Nodes)-1)
		}
	})
}

func (d *decoder) edgeFields(r *record) model.Edge {
	e := model.Edge{Part: d.part(r), Directed: read(r, "directed", quantity.Bool, true), MinFlow: read(r, "min_flow", finiteFlow, 0)}
	if e.MinFlow > 0 && !e.Directed {
		r.failf(r.posOf("min_flow"), "min_flow needs a direction; remove it or `directed: false`")
	}
	return e
}

func (d *decoder) readEdges(section value) {
	s := d.study
	s.Edges = make([]model.Edge, 0, len(section.items))
	d.index.Edges = d.eachComponent(section, edgeForm, func(r *record, id string, sound bool) {
		e := d.edgeFields(r)
		e.ID, e.From, e.To = id, read(r, "from", d.findNode, model.None), read(r, "to", d.findNode, model.None)
		d.takeProfile(r, &e.Part, e.Capacity, 0)
		s.Edges = append(s.Edges, e)
		if sound {
			d.readModes(r, s.EdgeOwner(len(s.Edges)-1))
			d.readCosts(r, s.EdgeOwner(len(s.Edges)-1), unlimited, 0)
		}
	})
}
