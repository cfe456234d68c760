package loader

import (
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
)

// kind is what a field holds.
type kind uint8

// The kinds. Their order matters: textual, then numeric, then nested.
const (
	textKind kind = iota
	nameKind
	namesKind
	flagKind
	countKind
	flowKind
	volumeKind
	durationKind
	rateKind
	lengthKind
	shareKind
	numberKind
	moneyKind
	logarithmKind
	coordinateKind
	lawKind
	nestedKind  // a mapping that its reader opens itself
	valuesKind  // a list of quantities
	blockKind   // one mapping of the inner form
	namedKind   // a mapping from names to mappings of the inner form
	rowsKind    // a list of mappings of the inner form
	sectionKind // the same, with tables among them
)

// isTextual reports whether it is text, names or a flag.
func (k kind) isTextual() bool { return k <= flagKind }

// isNumeric reports whether it can be given as one number.
func (k kind) isNumeric() bool { return !k.isTextual() && !k.isNested() }

// isNested reports whether it is a list or a mapping.
func (k kind) isNested() bool { return k >= nestedKind }

// field is one key of a form.
type field struct {
	key  string
	kind kind
	help string
	// since is the format version that brought it. An older study may write it inline, but its
	// tables may have a column of that name for another purpose, which must stay unread.
	since int
	inner *form
	// isBare lets a column name a block's field without the block: fill_rate for storage.fill_rate.
	isBare bool
	// choices are its only values, and pattern matches those that it takes beside its kind's. Both are for editors.
	choices []string
	pattern string
}

func v1(key string, k kind, help string) field { return field{key: key, kind: k, help: help, since: 1} }
func v2(key string, k kind, help string) field { return field{key: key, kind: k, help: help, since: 2} }

func (f field) of(inner *form) field          { f.inner = inner; return f }
func (f field) bare() field                   { f.isBare = true; return f }
func (f field) oneOf(choices ...string) field { f.choices = choices; return f }
func (f field) or(pattern string) field       { f.pattern = pattern; return f }

// block returns the form of a field that is itself one mapping, or nil.
func (f field) block() *form {
	switch f.kind {
	case lawKind:
		return lawForm
	case blockKind:
		return f.inner
	}
	return nil
}

// form is the set of keys that one kind of mapping may have. The loader, the table reader,
// --set, Freeze and the JSON Schema all follow these forms.
type form struct {
	noun     string
	fields   []field
	required []string
}

// field finds the field with a key that is already normalised.
func (f *form) field(key string) (*field, bool) {
	for i := range f.fields {
		if f.fields[i].key == key {
			return &f.fields[i], true
		}
	}
	return nil, false
}

// keys lists the form's keys in order.
func (f *form) keys() []string {
	keys := make([]string, len(f.fields))
	for i := range f.fields {
		keys[i] = f.fields[i].key
	}
	return keys
}

// role maps keys that give the same fact, such as mttf and failure_rate, to one name. A mapping may have only one of them.
func role(key string) string {
	switch key {
	case "mttf", "mtbf", "failure_rate", "forced_outage_rate", "unavailability", "availability":
		return "failure"
	case "mttr", "repair_rate":
		return "repair"
	case "optimize":
		return "optimise"
	case "maximise", "minimize", "maximize":
		return "minimise"
	}
	return key
}

// sections are the keys of a study that hold rows or tables, with the form of those rows.
var sections = func() map[string]*form {
	forms := map[string]*form{}
	for _, f := range studyForm.fields {
		if f.kind == sectionKind {
			forms[f.key] = f.inner
		}
	}
	return forms
}()

// IsSetting reports whether a study has a key at its top level.
func IsSetting(key string) bool {
	_, known := studyForm.field(table.Key(key))
	return known
}

// isShareOfTime reports a key that gives failures as a long-run share of time.
func isShareOfTime(key string) bool {
	return key == "forced_outage_rate" || key == "unavailability" || key == "availability"
}

// numberOf reads a quantity in the unit that a bare number has for its kind.
func numberOf(s string, k kind) (float64, error) {
	switch k {
	case durationKind, lawKind:
		return quantity.Duration(s)
	case rateKind:
		mean, err := quantity.MeanOfRate(s)
		return quantity.Round(1/mean, 15), err
	case flowKind, volumeKind:
		return quantity.Flow(s)
	case logarithmKind:
		return logarithm(s)
	default:
		return quantity.Number(s)
	}
}
