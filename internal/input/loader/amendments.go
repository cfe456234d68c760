package loader

import (
	"slices"

	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/table"
	"github.com/availsim/availsim/internal/input/tree"
)

// A field that a row takes from its type is the type's present value with the row's amendments made on top.
// So a later change to the type still reaches the row, and ends the amendments that it covers.

// amendment is a change within a row.
type amendment struct {
	path  schema.Path
	value tree.Value
}

func (a amendment) field() string { return a.path[0].Field() }

// covers reports whether setting one path within a row replaces all that lies at another.
func covers(whole, part schema.Path) bool {
	if len(whole) > len(part) {
		return false
	}
	for i := range whole {
		isModeID := i == 1 && whole[0].Key() == "modes"
		if isModeID && whole[i].Text != part[i].Text || !isModeID && whole[i].Field() != part[i].Field() {
			return false
		}
	}
	return true
}

func (e *editor) setAmendments(ref rowRef, amendments []amendment) {
	if len(amendments) == 0 {
		delete(e.amendments, ref)
		return
	}
	name, _ := e.typeOf(ref.list.rows[ref.index])
	if e.amended[name] == nil {
		e.amended[name] = map[rowRef]bool{}
	}
	e.amendments[ref], e.amended[name][ref] = amendments, true
}

// forget drops the amendments of a row that is replaced or removed.
func (e *editor) forget(ref rowRef, old tree.Value) {
	name, _ := e.typeOf(old)
	delete(e.amended[name], ref)
	delete(e.amendments, ref)
}

// noteChange takes note of a change that has just been made to a row.
func (e *editor) noteChange(ref rowRef, old tree.Value, change amendment) {
	earlier := e.amendments[ref]
	if len(change.path) == 0 {
		e.forget(ref, old)
		return
	}
	sameField := func(a amendment) bool { return a.field() == change.field() }
	_, own := fieldOf(old, change.field())
	_, ofTypes := schema.TypeForm.Field(change.path[0].Key())
	switch name, _ := e.typeOf(old); {
	case change.field() == "type":
		delete(e.amended[name], ref)
		e.amendAgain(ref, earlier)
	case name == "" || !ofTypes || old.IsException && change.field() == "count":
	case len(change.path) == 1 && change.value.Shape == tree.Absent:
		e.setAmendments(ref, slices.DeleteFunc(earlier, sameField))
	case own.Shape == tree.Absent || slices.ContainsFunc(earlier, sameField):
		earlier = slices.DeleteFunc(earlier, func(a amendment) bool { return len(change.path) == 1 && sameField(a) })
		e.setAmendments(ref, append(earlier, change))
		e.markFollowing(ref)
	}
}

// followType passes a change at a path within a type on to the rows that amend it. An empty path is the whole type.
func (e *editor) followType(name string, path schema.Path, value tree.Value) {
	for ref := range e.amended[name] {
		row := ref.list.rows[ref.index]
		_, defaults := e.typeOf(row)
		kept := slices.DeleteFunc(slices.Clone(e.amendments[ref]), func(a amendment) bool {
			_, given := fieldOf(defaults, a.field())
			return covers(path, a.path) && (len(path) > 0 || given.Shape != tree.Absent)
		})
		hidden := slices.ContainsFunc(kept, func(a amendment) bool { return covers(a.path, path) })
		if hidden && fits(ref.list.form, row, defaults, path) {
			kept = append(kept, amendment{path, value})
		}
		e.amendAgain(ref, kept)
	}
}

// fits reports whether a part of a type's field is also one of the row's. A law of another family may lack it.
func fits(f *schema.Form, row, defaults tree.Value, path schema.Path) bool {
	var part, own, inherited patcher
	if _, err := part.inMapping(row, defaults, f, path); err != nil {
		return false
	}
	family := append(slices.Clone(path[:len(path)-1]), schema.Segment{Text: "dist"})
	if _, notLaw := own.inMapping(row, defaults, f, family); notLaw != nil || part.old.Shape != tree.Absent {
		return true
	}
	_, err := inherited.inMapping(defaults, tree.Value{}, f, family)
	return err == nil && schema.FamilyName(own.old.Text) == schema.FamilyName(inherited.old.Text)
}

// amendAgain gives a row's amended fields back to its type, and makes these amendments in place of those that it had.
func (e *editor) amendAgain(ref rowRef, amendments []amendment) {
	earlier := e.amendments[ref]
	if len(earlier) == 0 {
		return
	}
	row := ref.list.rows[ref.index].Without(func(key string) bool {
		return slices.ContainsFunc(earlier, func(a amendment) bool { return a.field() == schema.Canonical(table.Key(key)) })
	})
	for _, a := range amendments {
		if changed, gone := e.patched(ref.list.form, row, a.path, a.value); gone == nil { // the type may no longer have that mode
			row = changed
		}
	}
	ref.put(row)
	e.setAmendments(ref, amendments)
	e.markFollowing(ref)
}

// markFollowing marks the fields that are amended in part, so that they are not said to hide the type's.
func (e *editor) markFollowing(ref rowRef) {
	row := ref.list.rows[ref.index]
	for _, a := range e.amendments[ref] {
		if key, field := fieldOf(row, a.field()); len(a.path) > 1 && field.Shape != tree.Absent {
			field.FollowsType = true
			row = row.With(key, field)
		}
	}
	ref.put(row)
}
