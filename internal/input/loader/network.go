package loader

import (
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
)

var unlimited = math.Inf(1)

func (d *decoder) readProfiles(profiles value) {
	d.profiles = model.NewNames("profile", len(profiles.keys))
	for id, v := range profiles.fields() {
		d.profiles.Add(id)
		before := d.problems.Len()
		r := openRecord(&d.problems, v, profileForm, id)
		p, values := model.Profile{Pos: v.pos, ID: id, Step: read(r, "step", positiveSpan, 1), Gain: 1}, r.numbers("values", quantity.Number)
		switch {
		case d.problems.Len() > before:
		case (r.find("file") == nil) == (r.find("values") == nil):
			r.failf(v.pos, "give either values, or file and column")
		case r.find("file") != nil:
			var err error
			values, err = d.inputs.profile(v, id)
			d.problems.Add(v.pos, err)
		}
		switch {
		case d.problems.Len() > before:
		case len(values) == 0:
			r.failf(v.pos, "it has no values; give at least one")
		case slices.Max(values) > 1e100:
			r.failf(v.pos, "a value is past the limit of 1e100; change the unit")
		}
		p.Values = [][]float64{values}
		d.study.Profiles = append(d.study.Profiles, p)
	}
}

// readTypes checks each type once, under its own name, and keeps only the fields that are sound.
func (d *decoder) readTypes(types value) {
	d.typeNames = model.NewNames("type", len(types.keys))
	for id, v := range types.fields() {
		d.typeNames.Add(id)
		if v.shape == absent {
			v.shape = mapping
		}
		before := d.problems.Len()
		r := openRecord(&d.problems, v, typeForm, id)
		d.node(r)
		d.edgeFields(r)
		d.modeFields(r)
		d.eachMode(r, func(m *record) { d.modeFields(m) })
		if d.problems.Len() > before {
			r = nil
		}
		d.types = append(d.types, r)
	}
}

// inherit adds the fields of a row's type that the row leaves out. It returns false if the type is unusable.
func (d *decoder) inherit(r *record, f *form) bool {
	if r.find("type") == nil {
		return true
	}
	if len(d.types) == 0 && r.posOf("type").Column > 0 {
		r.failf(r.posOf("type"), "the study has no types; define them under `types`, or ignore the column with `columns: {type: null}`")
		return false
	}
	i := r.reference("type", d.typeNames)
	if i == model.None || d.types[i] == nil {
		return false
	}
	for _, e := range d.types[i].entries {
		if _, fits := f.field(e.key); !fits && e.key != "directed" {
			r.failf(r.posOf("type"), "its type gives %s, which is not a field of %ss; use another type", e.key, f.noun)
		} else if fits && r.find(role(e.key)) == nil {
			r.entries = append(r.entries, e)
		}
	}
	return true
}

func (d *decoder) part(r *record) model.Part {
	return model.Part{
		Pos: r.pos, ID: r.id, Label: r.text("label"),
		Capacity: read(r, "capacity", quantity.Flow, unlimited), Profile: r.reference("profile", d.profiles),
	}
}

func (d *decoder) node(r *record) model.Node {
	n := model.Node{
		Part:   d.part(r),
		Supply: read(r, "supply", quantity.Flow, 0), Demand: read(r, "demand", quantity.Flow, 0),
		Priority: r.count("priority", 0, maxCount, 1),
		X:        coordinate(r, "x"), Y: coordinate(r, "y"),
	}
	if e := r.find("storage"); e != nil {
		s := openRecord(&d.problems, asMapping(e.key, e.value()), &form{r.name() + ": storage", storageForm.fields, storageForm.required}, "")
		n.Storage = &model.Storage{
			Volume: read(s, "volume", finiteFlow, 0), Initial: read(s, "initial", quantity.Share, 1),
			FillRate: read(s, "fill_rate", quantity.Flow, unlimited), DrawRate: read(s, "draw_rate", quantity.Flow, unlimited),
			FillEfficiency: 1, DrawEfficiency: 1,
		}
	}
	return n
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
	d.index.Nodes = d.eachRow(section, nodeForm, func(r *record) {
		sound := d.inherit(r, nodeForm)
		n := d.node(r)
		s.Nodes = append(s.Nodes, n)
		if n.Profile != model.None && n.Supply == 0 && n.Demand == 0 {
			d.warnf(r, r.posOf("profile"), "the profile has no effect, since it multiplies only a node's supply and demand")
		}
		if sound {
			d.readModes(r, model.Owner(len(s.Nodes)-1))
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
	if len(section.items) > table.MaxRows {
		d.problems.Addf(section.pos, tooManyEdges)
		section.items = nil
	}
	s.Edges = make([]model.Edge, 0, len(section.items))
	d.index.Edges = d.eachRow(section, edgeForm, func(r *record) {
		sound := d.inherit(r, edgeForm)
		e := d.edgeFields(r)
		e.From, e.To = r.reference("from", d.index.Nodes), r.reference("to", d.index.Nodes)
		s.Edges = append(s.Edges, e)
		if sound {
			d.readModes(r, s.EdgeOwner(len(s.Edges)-1))
		}
	})
}
