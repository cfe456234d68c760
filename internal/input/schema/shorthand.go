package schema

import (
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
	"github.com/availsim/availsim/internal/input/tree"
)

// AsMapping returns the long form of a field that has short ones: a law as text or as a mean, or storage as a volume.
func AsMapping(key string, v tree.Value) tree.Value {
	long := tree.Value{Shape: tree.Mapping, Pos: v.Pos}
	switch m := call.FindStringSubmatch(v.Text); {
	case v.Shape == tree.Mapping:
		return v
	case v.Shape != tree.Scalar:
	case key == "ramp_up":
		long.Add("duration", v)
	case key == "storage":
		long.Add("volume", v)
	case m != nil:
		return callAsMapping(m[1], m[2], v.Pos)
	case IsShareOfTime(key):
		long.Add("dist", tree.Text("exponential", v.Pos))
	case key != Canonical(key):
		if mean, err := quantity.MeanOfRate(v.Text); strings.HasSuffix(key, "_rate") && err == nil {
			v.Text = quantity.Format(mean)
		}
		long.Add("dist", tree.Text("exponential", v.Pos))
		long.Add("mean", v)
	default:
		long.Add("dist", tree.Text("fixed", v.Pos))
		long.Add("value", v)
	}
	return long
}

// callAsMapping reads the arguments of text such as weibull(1.5, scale=3y).
func callAsMapping(family, arguments string, pos diag.Pos) tree.Value {
	long := tree.Value{Shape: tree.Mapping, Pos: pos}
	long.Add("dist", tree.Text(family, pos))
	names := lawParameters(FamilyName(family))
	if slices.Equal(names, []string{"values"}) {
		long.Add("values", tree.Text(arguments[strings.IndexAny(arguments, "=:")+1:], pos))
		return long
	}
	for i, m := range argument.FindAllStringSubmatch(arguments, -1) {
		name := m[1]
		if name == "" {
			name = m[2]
			if i < len(names) {
				name = names[i]
			}
		}
		long.Add(name, tree.Text(strings.TrimSpace(m[2]), pos))
	}
	return long
}

// splitList returns the items of a list, or of text such as "a; b" or "[1, 2]".
func splitList(v tree.Value) []tree.Value {
	if v.Shape != tree.Scalar {
		return v.Elements()
	}
	separators := ";|\n"
	if !strings.ContainsAny(v.Text, separators) {
		separators = ","
	}
	var items []tree.Value
	for item := range strings.FieldsFuncSeq(strings.Trim(v.Text, "[] "), func(r rune) bool { return strings.ContainsRune(separators, r) }) {
		if item := strings.TrimSpace(item); item != "" {
			items = append(items, tree.Text(item, v.Pos))
		}
	}
	return items
}

// References splits a list of ids, which a table may write as one text. A text that is itself an id stays whole.
func (r *Record) References(key string, isID func(string) bool) []tree.Value {
	written := r.Value(key)
	refs := splitList(written)
	if written.Shape == tree.Scalar && isID(written.Text) {
		refs = []tree.Value{written}
	} else if written.Shape == tree.Scalar && len(refs) == 1 {
		refs = splitList(tree.Text(strings.ReplaceAll(written.Text, " ", ";"), written.Pos))
	}
	if len(refs) == 0 && written.Shape != tree.Absent {
		r.Failf(written.Pos, "%s is empty; list the nodes and edges", key)
	}
	return refs
}

// WithUnit gives a column's unit to the bare numbers in a law or a list written as text.
func WithUnit(cell, unit string) string {
	if isBareNumber(cell) {
		return cell + unit
	}
	if !strings.ContainsAny(cell, "(;") {
		return cell
	}
	inUnits := func(v tree.Value) string {
		var items []string
		for _, item := range splitList(v) {
			if isBareNumber(item.Text) {
				item.Text += unit
			}
			items = append(items, item.Text)
		}
		return strings.Join(items, "; ")
	}
	m := call.FindStringSubmatch(cell)
	if m == nil {
		return inUnits(tree.Text(cell, diag.Pos{}))
	}
	long := callAsMapping(m[1], m[2], diag.Pos{})
	var arguments []string
	for i, key := range long.Keys[1:] {
		v := long.Items[i+1]
		if f, known := LawForm.Field(table.Key(key)); !known || f.Kind != NumberKind {
			v.Text = inUnits(v)
		}
		arguments = append(arguments, key+"="+v.Text)
	}
	return m[1] + "(" + strings.Join(arguments, ", ") + ")"
}

// isBareNumber reports a number with no unit.
func isBareNumber(s string) bool {
	number, rest := quantity.Split(s)
	return number != "" && rest == ""
}

// FileOf returns the name of the file in a section's item, if it is a table.
func FileOf(item tree.Value) tree.Value {
	if item.Shape == tree.Scalar {
		return item
	}
	return item.Get("file")
}

// AsReference returns the long form of a file's bare name.
func AsReference(item tree.Value) tree.Value {
	if item.Shape == tree.Scalar {
		return tree.Value{Shape: tree.Mapping, Pos: item.Pos, Keys: []string{"file"}, Items: []tree.Value{item}}
	}
	return item
}
