// Package schema says which keys a study may have, and how each may be written.
//
// A Form lists the keys of one kind of mapping, and a Record is a mapping checked against its form.
// Table headings, override paths and the JSON Schema all follow from the forms.
package schema

import (
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
)

// Kind is what a field holds.
type Kind uint8

// The kinds. Their order matters: textual, then numeric, then nested.
const (
	TextKind Kind = iota
	NameKind
	NamesKind
	FlagKind
	CountKind
	FlowKind
	VolumeKind
	DurationKind
	RateKind
	LengthKind
	ShareKind
	NumberKind
	MoneyKind
	LogarithmKind
	CoordinateKind
	LawKind
	NestedKind  // a mapping that its reader opens itself
	ValuesKind  // a list of quantities
	BlockKind   // one mapping of the inner form
	NamedKind   // a mapping from names to mappings of the inner form
	RowsKind    // a list of mappings of the inner form
	SectionKind // the same, with tables among them
)

// IsTextual reports whether it is text, names or a flag.
func (k Kind) IsTextual() bool { return k <= FlagKind }

// IsNumeric reports whether it can be given as one number.
func (k Kind) IsNumeric() bool { return !k.IsTextual() && !k.IsNested() }

// IsNested reports whether it is a list or a mapping.
func (k Kind) IsNested() bool { return k >= NestedKind }

// Field is one key of a form.
type Field struct {
	Key  string
	Kind Kind
	help string
	// Since is the format version that brought it. An older study may write it inline, but its
	// tables may have a column of that name for another purpose, which must stay unread.
	Since int
	Inner *Form
	// IsBare lets a column name a block's field without the block: fill_rate for storage.fill_rate.
	IsBare bool
	// choices are its only values, and pattern matches those that it takes beside its kind's. Both are for editors.
	choices []string
	pattern string
	// mayRepeat tells editors that it may also be a list of such values.
	mayRepeat bool
}

func v1(key string, k Kind, help string) Field { return Field{Key: key, Kind: k, help: help, Since: 1} }
func v2(key string, k Kind, help string) Field { return Field{Key: key, Kind: k, help: help, Since: 2} }
func v3(key string, k Kind, help string) Field { return Field{Key: key, Kind: k, help: help, Since: 3} }

func (f Field) of(inner *Form) Field          { f.Inner = inner; return f }
func (f Field) repeating() Field              { f.mayRepeat = true; return f }
func (f Field) bare() Field                   { f.IsBare = true; return f }
func (f Field) oneOf(choices ...string) Field { f.choices = choices; return f }
func (f Field) or(pattern string) Field       { f.pattern = pattern; return f }

// Block returns the form of a field that is itself one mapping, or nil.
func (f Field) Block() *Form {
	switch f.Kind {
	case LawKind:
		return LawForm
	case BlockKind:
		return f.Inner
	}
	return nil
}

// Form is the set of keys that one kind of mapping may have. The loader, the table reader,
// --set, Freeze and the JSON Schema all follow these forms.
type Form struct {
	Noun     string
	Fields   []Field
	Required []string
}

// Field finds the field with a key that is already normalised.
func (f *Form) Field(key string) (*Field, bool) {
	for i := range f.Fields {
		if f.Fields[i].Key == key {
			return &f.Fields[i], true
		}
	}
	return nil, false
}

// Keys lists the form's keys in order.
func (f *Form) Keys() []string {
	keys := make([]string, len(f.Fields))
	for i := range f.Fields {
		keys[i] = f.Fields[i].Key
	}
	return keys
}

// Canonical maps keys that give the same fact, such as mttf and failure_rate, to one name. A mapping may have only one of them.
func Canonical(key string) string {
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

// Sections are the keys of a study that hold rows or tables, with the form of those rows.
var Sections = func() map[string]*Form {
	forms := map[string]*Form{}
	for _, f := range StudyForm.Fields {
		if f.Kind == SectionKind {
			forms[f.Key] = f.Inner
		}
	}
	return forms
}()

// IsSetting reports whether a study has a key at its top level.
func IsSetting(key string) bool {
	_, known := StudyForm.Field(table.Key(key))
	return known
}

// IsShareOfTime reports a key that gives failures as a long-run share of time.
func IsShareOfTime(key string) bool {
	return key == "forced_outage_rate" || key == "unavailability" || key == "availability"
}

// NumberOf reads a quantity in the unit that a bare number has for its kind.
func NumberOf(s string, k Kind) (float64, error) {
	switch k {
	case DurationKind, LawKind:
		return quantity.Duration(s)
	case RateKind:
		mean, err := quantity.MeanOfRate(s)
		return quantity.Round(1/mean, 15), err
	case FlowKind, VolumeKind:
		return quantity.Flow(s)
	case LogarithmKind:
		return logarithm(s)
	default:
		return quantity.Number(s)
	}
}
