package loader

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
)

// record is a mapping checked against its form. Its getters report a bad value and
// return a fallback, so that one pass finds every problem.
type record struct {
	problems *diag.List
	pos      diag.Pos
	// noun and id name the record in messages.
	noun, id string
	entries  []entry
}

// entry is a field that a record has.
type entry struct {
	key, text string
	pos       diag.Pos
	nested    *value // nil for a scalar
}

func (e *entry) value() value {
	if e.nested != nil {
		return *e.nested
	}
	return text(e.text, e.pos)
}

// isPlain reports whether it is a single value, and not a law in any spelling.
func (e *entry) isPlain() bool { return e.nested == nil && !call.MatchString(e.text) }

// openRecord checks a mapping against its form, and adds what is wrong to problems.
func openRecord(problems *diag.List, v value, f *form, id string) *record {
	r := &record{problems: problems}
	r.open(&v, f, id)
	return r
}

// newRecord returns a record with no fields, which only names something in messages.
func newRecord(problems *diag.List, noun, id string, pos diag.Pos) *record {
	return &record{problems: problems, noun: noun, id: id, pos: pos}
}

// label returns a record with the same name and place but no fields, to keep after r is reopened.
func (r *record) label() *record { return newRecord(r.problems, r.noun, r.id, r.pos) }

// inner opens a mapping that lies within r. Messages call it by r's name and then by noun.
func (r *record) inner(noun string, v value, f *form, id string) *record {
	return openRecord(r.problems, v, &form{r.name() + ": " + noun, f.fields, f.required}, id)
}

// block opens the mapping under a key, which may be written in shorthand. It returns nil if there is none.
func (r *record) block(key string, f *form) *record {
	if e := r.find(key); e != nil {
		return r.inner(key, asMapping(key, e.value()), f, "")
	}
	return nil
}

// open makes r the record of v, reusing its memory.
func (r *record) open(v *value, f *form, id string) {
	r.pos, r.noun, r.id, r.entries = v.pos, f.noun, id, r.entries[:0]
	if v.shape != mapping {
		r.failf(v.pos, "it must be a mapping, with keys such as %s", f.fields[0].key)
		return
	}
	misspelt := false
	for written, field := range v.fields() {
		key := table.Key(written)
		if _, known := f.field(key); !known {
			r.failf(field.pos, "unknown key %q; %s", written, keyRemedy(written, f))
			misspelt = true
		} else if rival := r.find(role(key)); rival != nil && field.shape != absent {
			r.failf(field.pos, "%s and %s say the same thing; keep one%s", rival.key, written, columnRemedy(key, field.pos))
		} else if field.shape != absent || isNullName(key, field) {
			r.add(key, field)
		}
	}
	for _, key := range f.required {
		if !misspelt && r.find(key) == nil {
			missing, _ := f.field(key)
			r.failf(v.pos, "%s is missing; add it (%s)", key, strings.ToLower(missing.help[:1])+strings.TrimSuffix(missing.help[1:], "."))
		}
	}
}

// isNullName reports an id that YAML reads as null, such as the node NULL.
func isNullName(key string, v value) bool {
	return (key == "id" || key == "from" || key == "to") && v.text != ""
}

func columnRemedy(key string, pos diag.Pos) string {
	if pos.Column == 0 {
		return ""
	}
	return ", or ignore the column with `columns: {" + key + ": null}`"
}

func keyRemedy(key string, f *form) string {
	switch number, _ := quantity.Split(key); {
	case strings.Contains(key, "="), strings.HasSuffix(key, ")"):
		return "inside { }, put quotes round a law that has commas"
	case number != "":
		return "write numbers with a decimal point and no commas"
	case f == nodeForm && slices.Contains(storageForm.keys(), key):
		return "it belongs inside `storage: {...}`"
	case strings.Contains(key, ":"):
		return "put a space after the colon"
	}
	return diag.SuggestFrom(key, f.keys())
}

func (r *record) add(key string, v value) {
	e := entry{key: key, text: v.text, pos: v.pos}
	if v.shape == list || v.shape == mapping {
		nested := v
		e.nested = &nested
	}
	r.entries = append(r.entries, e)
}

// find returns the entry whose canonical key is wanted, or nil.
func (r *record) find(wanted string) *entry {
	for i := range r.entries {
		if role(r.entries[i].key) == wanted {
			return &r.entries[i]
		}
	}
	return nil
}

// value returns a field, which is absent if the record lacks it.
func (r *record) value(key string) value {
	if e := r.find(key); e != nil {
		return e.value()
	}
	return value{}
}

// posOf returns the place of a field, or of the record if it has no such field.
func (r *record) posOf(key string) diag.Pos {
	if e := r.find(key); e != nil {
		return e.pos
	}
	return r.pos
}

// name is how messages refer to the record.
func (r *record) name() string {
	if r.id == "" {
		return r.noun
	}
	return fmt.Sprintf("%s %q", r.noun, r.id)
}

// failf reports a problem under the record's name.
func (r *record) failf(pos diag.Pos, format string, args ...any) {
	if r.problems.Full() {
		r.problems.Addf(pos, "")
		return
	}
	r.problems.Addf(pos, "%s: %s", r.name(), fmt.Sprintf(format, args...))
}

// fail reports each problem in err under the record's name, and at the record's place if it has none.
func (r *record) fail(err error) {
	var several interface{ Unwrap() []error }
	var p *diag.Problem
	switch {
	case errors.As(err, &several):
		for _, each := range several.Unwrap() {
			r.fail(each)
		}
	case errors.As(err, &p) && p.Pos.Source != nil:
		r.failf(p.Pos, "%s", p.Message)
	default:
		r.failf(r.pos, "%v", err)
	}
}

// read parses a scalar field.
func read[T any](r *record, key string, parse func(string) (T, error), fallback T) T {
	return readEntry(r, r.find(key), parse, fallback)
}

// readEntry is Read for an entry, which may be nil.
func readEntry[T any](r *record, e *entry, parse func(string) (T, error), fallback T) T {
	if e == nil {
		return fallback
	}
	if e.nested != nil {
		r.failf(e.pos, "%s must be a single value, not a list or a mapping", e.key)
		return fallback
	}
	parsed, err := parse(e.text)
	if err != nil {
		r.failf(e.pos, "%s: %v", e.key, err)
		return fallback
	}
	return parsed
}

// readItem parses one item of the list under a key.
func readItem[T any](r *record, key string, item value, parse func(string) (T, error), fallback T) T {
	return readEntry(r, &entry{key: key, text: item.text, pos: item.pos}, parse, fallback)
}

// text reads a scalar as it is written.
func (r *record) text(key string) string {
	return read(r, key, func(s string) (string, error) { return s, nil }, "")
}

// choice reads one of some words, in any case. The first is the default.
func (r *record) choice(key string, words ...string) string {
	return read(r, key, func(s string) (string, error) {
		if word := strings.ToLower(s); slices.Contains(words, word) {
			return word, nil
		}
		return "", fmt.Errorf("%q is not known; write %s", s, strings.Join(words, " or "))
	}, words[0])
}

// count reads a whole number within bounds.
func (r *record) count(key string, least, most, fallback int) int {
	return read(r, key, func(s string) (int, error) {
		n, err := quantity.Count(s)
		if err == nil && (n < uint64(least) || n > uint64(most)) {
			err = fmt.Errorf("%s is out of range; give a number from %d to %d", s, least, most)
		}
		return int(n), err
	}, fallback)
}

// reference returns the index of the thing that a field names, or None.
func (r *record) reference(key string, names *model.Names) int {
	return read(r, key, names.Find, model.None)
}

// mapping returns a field that must be a mapping or absent.
func (r *record) mapping(key string) value {
	v := r.value(key)
	if v.shape != mapping && v.shape != absent {
		r.failf(v.pos, "%s must be a mapping, written {key: value, ...}", key)
		return value{}
	}
	return v
}

// numbers reads a list, which may be written as one text.
func (r *record) numbers(key string, parse func(string) (float64, error)) []float64 {
	var numbers []float64
	for _, item := range listed(r.value(key)) {
		numbers = append(numbers, readItem(r, key, item, parse, 1))
	}
	return numbers
}
