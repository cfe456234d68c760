package loader

import (
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
)

// Variable is a path that a search changes.
type Variable struct {
	Path string
	// Unit is that of a bare number there.
	Unit string
	// Today is its value in the study as written, or empty.
	Today string

	kind kind
	pos  diag.Pos
}

// Variable checks a path. Origin names it in messages.
func (d *Document) Variable(origin, path string) (Variable, error) {
	root, err := d.resolved()
	if err != nil {
		return Variable{}, err
	}
	return variableIn(root, table.Clean(path), diag.At(origin, 0))
}

func variableIn(root value, path string, pos diag.Pos) (Variable, error) {
	p := patcher{root: root}
	_, err := p.inMapping(root, studyForm, strings.Split(path, "."))
	if top, _, _ := strings.Cut(path, "."); slices.Contains([]string{"seed", "replications", "precision", "reruns", "sweep", "optimise"}, role(table.Key(top))) {
		err = errors.New("it says how to simulate, and is no part of a design")
	}
	if err != nil {
		return Variable{Path: path, kind: nestedKind, pos: pos}, diag.Errorf(pos, "cannot vary %s: %v", path, err)
	}
	if strings.HasSuffix(table.Key(path), ".storage") && p.old.shape != mapping {
		p.kind = volumeKind
	}
	v := Variable{Path: path, Unit: unitOf(root, p.kind), kind: p.kind, pos: pos}
	if p.old.shape != absent {
		v.Today = p.old.written()
	}
	return v, nil
}

// unitOf returns the unit that a bare number of a kind has.
func unitOf(root value, k kind) string {
	flowUnit := root.get("flow_unit").text
	volumeUnit, _ := quantity.VolumeUnit(flowUnit)
	return map[kind]string{
		durationKind: "h", lawKind: "h", rateKind: "1/h", flowKind: flowUnit, volumeKind: volumeUnit, moneyKind: root.get("currency").text,
	}[k]
}

// IsWhole reports whether it takes only whole numbers.
func (v Variable) IsWhole() bool { return v.kind == countKind }

// IsNumeric reports whether it can take a number.
func (v Variable) IsNumeric() bool { return v.kind.isNumeric() }

// Number reads a value in its unit.
func (v Variable) Number(written string) (float64, error) {
	if v.IsWhole() {
		n, err := quantity.Count(written)
		return float64(n), err
	}
	return numberOf(written, v.kind)
}

// Set returns the override that gives it a number.
func (v Variable) Set(x float64) Override {
	return Override{v.Path, text(quantity.Format(x), v.pos)}.apart()
}

// JSON returns a value that the variable may take. A name stays text, even if it looks like a number.
func (v Variable) JSON(o Override) json.RawMessage {
	encoded, _ := json.Marshal(plain(o.value, v.kind)) // plain gives only what JSON can hold
	return encoded
}

// plain returns any, since a value may have any of JSON's shapes.
func plain(v value, k kind) any {
	switch v.shape {
	case absent:
		return nil
	case list:
		items := []any{}
		for _, item := range v.items {
			items = append(items, plain(item, k))
		}
		return items
	case mapping:
		fields := map[string]any{}
		for key, field := range v.fields() {
			fields[key] = plain(field, nestedKind)
		}
		return fields
	}
	if flag, err := quantity.Bool(v.text); k == flagKind && err == nil {
		return flag
	}
	var number float64
	if !k.isTextual() && json.Unmarshal([]byte(v.text), &number) == nil && v.text != "null" && !math.IsInf(number, 0) {
		return json.Number(v.text)
	}
	return v.text
}
