package loader

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/series"
	"github.com/availsim/availsim/internal/input/table"
)

// refuseOddRows names a row of totals or of units, which would otherwise be refused for the field that it lacks.
func (b *binder) refuseOddRows(t *table.Table) error {
	var required []int
	for _, c := range b.columns {
		if slices.Contains(b.form.required, c.path()) && b.defaults.get(c.key).shape == absent {
			required = append(required, c.index)
		}
	}
	for i, row := range t.Rows {
		switch lacking := slices.ContainsFunc(required, func(c int) bool { return row.Cells[c] == "" }); {
		case i == 0 && b.holdsUnits(row, required):
			b.ref.failf(t.Pos(row.Line, -1), "this looks like a row of units; remove it, and put each unit in its heading, as in `mttr (d)`")
		case lacking && slices.ContainsFunc(row.Cells, series.Totals.MatchString):
			b.ref.failf(t.Pos(row.Line, -1), "this looks like a row of totals or statistics; remove it")
		}
	}
	return b.problems.Err()
}

// noName matches what a row of units has where the other rows have a name.
var noName = regexp.MustCompile(`(?i)^([^\pL\pN]*|[(\[].*[)\]]|units?|text|string|name|id|n/?a)$`)

// holdsUnits reports a row that names nothing, and has a unit where a quantity belongs, and no quantity.
func (b *binder) holdsUnits(row table.Row, required []int) bool {
	if slices.ContainsFunc(b.columns, func(c column) bool {
		return c.kind == nameKind && slices.Contains(required, c.index) && !noName.MatchString(row.Cells[c.index])
	}) {
		return false
	}
	units := false
	for _, c := range b.columns {
		cell := strings.Trim(row.Cells[c.index], "()[]")
		switch {
		case c.kind.isTextual() || c.kind == coordinateKind || cell == "":
		case c.kind == flowKind || c.kind == volumeKind:
			if strings.ContainsAny(cell[:1], "0123456789.,+") || quantity.IsUnlimited(cell) {
				return false
			}
			units = units || isFlowUnit(cell) || cell != row.Cells[c.index]
		case isUnitOf(c, cell) && (c.kind != rateKind || c.unit == "" && !slices.ContainsFunc(b.columns, func(o column) bool {
			return slices.Contains(b.form.required, o.path()) && strings.Trim(row.Cells[o.index], "-") != ""
		})): // 1/y is a rate as well as a unit
			units = true
		case strings.ContainsAny(cell, "0123456789"):
			return false
		}
	}
	return units
}

// meaningOfNone says what a row is taken to be without a field, where that is seldom what "not known" means.
var meaningOfNone = map[string]string{
	"capacity": "unlimited", "fill_rate": "unlimited", "draw_rate": "unlimited", "failure": "never failing", "count": "a single one",
}

// emptyUnknowns empties the cells such as n/a in the columns of meaningOfNone, and warns of them.
func (b *binder) emptyUnknowns(t *table.Table) {
	unknown := make([][]int, len(b.columns))
	example := make([]string, len(b.columns))
	for k, c := range b.columns {
		if meaningOfNone[role(c.key)] == "" {
			continue
		}
		before := make([]string, len(t.Rows))
		for i, row := range t.Rows {
			before[i] = row.Cells[c.index]
		}
		t.EmptyMissing(c.index)
		for i, row := range t.Rows {
			if before[i] != row.Cells[c.index] {
				unknown[k], example[k] = append(unknown[k], i), before[i]
			}
		}
	}
	for k, c := range b.columns {
		rows := slices.DeleteFunc(unknown[k], func(i int) bool {
			return slices.ContainsFunc(b.columns, func(other column) bool {
				return (role(other.key) == role(c.key) || other.parent == role(c.key)) && t.Rows[i].Cells[other.index] != ""
			})
		})
		if len(rows) == 0 {
			continue
		}
		counted := fmt.Sprintf("%d rows have", len(rows))
		if len(rows) == 1 {
			counted = "1 row has"
		}
		b.warnings = append(b.warnings, diag.Problem{Pos: t.Pos(t.Rows[rows[0]].Line, c.index), Message: fmt.Sprintf(
			"%s %q or the like for %s, which is read as %s unless a type or the defaults give a value; fill it in, or leave the cell empty if that is meant",
			counted, example[k], c.key, meaningOfNone[role(c.key)])})
	}
}
