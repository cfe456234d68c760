package loader

import (
	"encoding/json"
	"errors"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/table"
	"github.com/availsim/availsim/internal/input/tree"
)

// Variable is a path that a search changes.
type Variable struct {
	Path string
	// Unit is that of a bare number there.
	Unit string
	// Today is its value in the study as written, or empty.
	Today string

	kind schema.Kind
	pos  diag.Pos
}

// Variable checks a path. Origin names it in messages.
func (d *Document) Variable(origin, path string) (Variable, error) {
	e, err := d.resolved()
	if err != nil {
		return Variable{}, err
	}
	return variableIn(e, table.Clean(path), diag.At(origin, 0))
}

func variableIn(e *editor, path string, pos diag.Pos) (Variable, error) {
	segments := schema.ParsePath(path)
	p, err := e.try(segments, tree.Value{})
	if slices.Contains([]string{"seed", "replications", "precision", "reruns", "sweep", "optimise"}, segments[0].Field()) {
		err = errors.New("it says how to simulate, and is no part of a design")
	}
	if err != nil {
		return Variable{Path: path, kind: schema.NestedKind, pos: pos}, diag.Errorf(pos, "cannot vary %s: %v", path, err)
	}
	if segments[len(segments)-1].Key() == "storage" && p.kind == schema.BlockKind && p.old.Shape != tree.Mapping {
		p.kind = schema.VolumeKind
	}
	v := Variable{Path: path, Unit: unitOf(e.root, p.kind), kind: p.kind, pos: pos}
	if p.old.Shape != tree.Absent {
		v.Today = p.old.Written()
	}
	return v, nil
}

// unitOf returns the unit that a bare number of a kind has.
func unitOf(root tree.Value, k schema.Kind) string {
	flowUnit := root.Get("flow_unit").Text
	volumeUnit, _ := quantity.VolumeUnit(flowUnit)
	return map[schema.Kind]string{
		schema.DurationKind: "h", schema.LawKind: "h", schema.RateKind: "1/h", schema.FlowKind: flowUnit, schema.VolumeKind: volumeUnit, schema.MoneyKind: root.Get("currency").Text,
	}[k]
}

// IsWhole reports whether it takes only whole numbers.
func (v Variable) IsWhole() bool { return v.kind == schema.CountKind }

// IsNumeric reports whether it can take a number.
func (v Variable) IsNumeric() bool { return v.kind.IsNumeric() }

// Number reads a value in its unit.
func (v Variable) Number(written string) (float64, error) {
	if v.IsWhole() {
		n, err := quantity.Count(written)
		return float64(n), err
	}
	return schema.NumberOf(written, v.kind)
}

// Set returns the override that gives it a number.
func (v Variable) Set(x float64) Override {
	return Override{v.Path, tree.Text(quantity.Format(x), v.pos)}.withOwnSource()
}

// JSON returns a value that the variable may take. A name stays text, even if it looks like a number.
func (v Variable) JSON(o Override) json.RawMessage {
	encoded, _ := json.Marshal(plain(o.value, v.kind)) // plain gives only what JSON can hold
	return encoded
}

// plain returns any, since a value may have any of JSON's shapes.
func plain(v tree.Value, k schema.Kind) any {
	switch v.Shape {
	case tree.Absent:
		return nil
	case tree.List:
		items := []any{}
		for _, item := range v.Items {
			items = append(items, plain(item, k))
		}
		return items
	case tree.Mapping:
		fields := map[string]any{}
		for key, field := range v.Fields() {
			fields[key] = plain(field, schema.NestedKind)
		}
		return fields
	}
	if flag, err := quantity.Bool(v.Text); k == schema.FlagKind && err == nil {
		return flag
	}
	var number float64
	if !k.IsTextual() && json.Unmarshal([]byte(v.Text), &number) == nil && v.Text != "null" && !math.IsInf(number, 0) {
		return json.Number(v.Text)
	}
	return v.Text
}
