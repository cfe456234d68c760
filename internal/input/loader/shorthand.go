package loader

import (
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
)

// asMapping returns the long form of a field that has short ones: a law as text or as a mean, or storage as a volume.
func asMapping(key string, v value) value {
	long := value{shape: mapping, pos: v.pos}
	switch m := call.FindStringSubmatch(v.text); {
	case v.shape == mapping:
		return v
	case v.shape != scalar:
	case key == "ramp_up":
		long.add("duration", v)
	case key == "storage":
		long.add("volume", v)
	case m != nil:
		return callAsMapping(m[1], m[2], v.pos)
	case isShareOfTime(key):
		long.add("dist", text("exponential", v.pos))
	case key != role(key):
		if mean, err := quantity.MeanOfRate(v.text); strings.HasSuffix(key, "_rate") && err == nil {
			v.text = quantity.Format(mean)
		}
		long.add("dist", text("exponential", v.pos))
		long.add("mean", v)
	default:
		long.add("dist", text("fixed", v.pos))
		long.add("value", v)
	}
	return long
}

// callAsMapping reads the arguments of text such as weibull(1.5, scale=3y).
func callAsMapping(family, arguments string, pos diag.Pos) value {
	long := value{shape: mapping, pos: pos}
	long.add("dist", text(family, pos))
	names := lawParameters(familyName(family))
	if slices.Equal(names, []string{"values"}) {
		long.add("values", text(arguments[strings.IndexAny(arguments, "=:")+1:], pos))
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
		long.add(name, text(strings.TrimSpace(m[2]), pos))
	}
	return long
}

// listed returns the items of a list, or of text such as "a; b" or "[1, 2]".
func listed(v value) []value {
	if v.shape != scalar {
		return v.elements()
	}
	separators := ";|\n"
	if !strings.ContainsAny(v.text, separators) {
		separators = ","
	}
	var items []value
	for item := range strings.FieldsFuncSeq(strings.Trim(v.text, "[] "), func(r rune) bool { return strings.ContainsRune(separators, r) }) {
		if item := strings.TrimSpace(item); item != "" {
			items = append(items, text(item, v.pos))
		}
	}
	return items
}

// references splits a list of ids, which a table may write as one text. A text that is itself an id stays whole.
func (r *record) references(key string, isID func(string) bool) []value {
	written := r.value(key)
	refs := listed(written)
	if written.shape == scalar && isID(written.text) {
		refs = []value{written}
	} else if written.shape == scalar && len(refs) == 1 {
		refs = listed(text(strings.ReplaceAll(written.text, " ", ";"), written.pos))
	}
	if len(refs) == 0 && written.shape != absent {
		r.failf(written.pos, "%s is empty; list the nodes and edges", key)
	}
	return refs
}

// withUnit gives a column's unit to the bare numbers in a law or a list written as text.
func withUnit(cell, unit string) string {
	if isBareNumber(cell) {
		return cell + unit
	}
	if !strings.ContainsAny(cell, "(;") {
		return cell
	}
	inUnits := func(v value) string {
		var items []string
		for _, item := range listed(v) {
			if isBareNumber(item.text) {
				item.text += unit
			}
			items = append(items, item.text)
		}
		return strings.Join(items, "; ")
	}
	m := call.FindStringSubmatch(cell)
	if m == nil {
		return inUnits(text(cell, diag.Pos{}))
	}
	long := callAsMapping(m[1], m[2], diag.Pos{})
	var arguments []string
	for i, key := range long.keys[1:] {
		v := long.items[i+1]
		if f, known := lawForm.field(table.Key(key)); !known || f.kind != numberKind {
			v.text = inUnits(v)
		}
		arguments = append(arguments, key+"="+v.text)
	}
	return m[1] + "(" + strings.Join(arguments, ", ") + ")"
}

// isBareNumber reports a number with no unit.
func isBareNumber(s string) bool {
	number, rest := quantity.Split(s)
	return number != "" && rest == ""
}

// fileOf returns the name of the file in a section's item, if it is a table.
func fileOf(item value) value {
	if item.shape == scalar {
		return item
	}
	return item.get("file")
}

// asReference returns the long form of a file's bare name.
func asReference(item value) value {
	if item.shape == scalar {
		return value{shape: mapping, pos: item.pos, keys: []string{"file"}, items: []value{item}}
	}
	return item
}
