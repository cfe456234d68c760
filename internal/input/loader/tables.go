package loader

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
)

const tooManyRows = "the tables are past the limit of 5 million %s; reduce the network"

// Notes are what reading tables finds beside their rows.
type Notes struct {
	Warnings []diag.Problem
	// These are the units in the headings of flows, volumes and sums of money.
	FlowUnits, VolumeUnits, MoneyUnits []value
	// Ignored has a line for each table with columns that are not read.
	Ignored []string
}

func (n *Notes) add(more Notes) {
	n.Warnings, n.Ignored = append(n.Warnings, more.Warnings...), append(n.Ignored, more.Ignored...)
	n.FlowUnits, n.VolumeUnits = append(n.FlowUnits, more.FlowUnits...), append(n.VolumeUnits, more.VolumeUnits...)
	n.MoneyUnits = append(n.MoneyUnits, more.MoneyUnits...)
}

// tableRows is a table read as the rows of one section.
type tableRows struct {
	Notes
	rows []value
	err  error
}

func isTable(item value) bool {
	return fileOf(item).shape != absent
}

// usesTables reports whether any section names a table.
func usesTables(root value) bool {
	for key := range sections {
		if section := root.get(key); slices.ContainsFunc(section.elements(), isTable) {
			return true
		}
	}
	return false
}

// expandTables returns root with each table replaced by its rows.
func (in *inputs) expandTables(root value, problems *diag.List) (value, Notes) {
	var notes Notes
	version, _ := quantity.Count(root.get("version").text) // the settings report the problem
	for _, key := range slices.Sorted(maps.Keys(sections)) {
		section := root.get(key)
		if !slices.ContainsFunc(section.elements(), isTable) {
			continue
		}
		if in.countRows(section.elements()) > table.MaxRows {
			problems.Addf(section.pos, tooManyRows, key)
			continue
		}
		rows := value{shape: list, pos: section.pos}
		for _, item := range section.elements() {
			if !isTable(item) {
				rows.items = append(rows.items, item)
				continue
			}
			t := in.table(key, item, int(max(version, 1)))
			problems.Add(item.pos, t.err)
			notes.add(t.Notes)
			switch {
			case len(rows.items) == 0:
				rows.items = slices.Clip(t.rows)
			case len(rows.items)+len(t.rows) > table.MaxRows:
				problems.Addf(section.pos, tooManyRows, key)
			default:
				rows.items = append(rows.items, t.rows...)
			}
		}
		root = root.with(key, rows)
	}
	return root, notes
}

// countRows lets several tables that are too large together be refused before any is parsed.
func (in *inputs) countRows(items []value) (rows int) {
	in.mu.Lock()
	defer in.mu.Unlock()
	for i := 0; i < len(items) && len(items) > 1 && rows <= table.MaxRows; i++ {
		if name := fileOf(items[i]); name.shape == scalar {
			f, _ := in.file(name.text) // reading the table reports the problem
			rows += table.CountRows(f.content) - 1
		}
	}
	return rows
}

func (in *inputs) table(section string, ref value, version int) *tableRows {
	ref = asReference(ref)
	in.mu.Lock()
	defer in.mu.Unlock()
	key := fmt.Sprint(section, version, render(ref, 0))
	if in.tables[key] == nil {
		t := &tableRows{}
		t.err = t.read(in, section, ref, version)
		in.tables[key] = t
	}
	return in.tables[key]
}

func (rows *tableRows) read(in *inputs, section string, ref value, version int) error {
	problems := new(diag.List)
	r := openRecord(problems, ref, tableForm, "")
	b, name, how := newBinder(sections[section], r, problems, version), r.text("file"), readFileOptions(r)
	if problems.Len() > 0 {
		return problems.Err()
	}
	t, err := in.openTable(name, how, table.Options{Purpose: section, Wanted: b.wants, Needed: b.needs})
	if err != nil {
		return err
	}
	if err := b.bind(t); err != nil {
		return err
	}
	if err := b.refuseOddRows(t); err != nil {
		return err
	}
	if err := b.normalize(t, how.mark); err != nil {
		return err
	}
	var ignored []string
	ignored, rows.Warnings = b.ignored(t)
	if ignored != nil {
		rows.Ignored = []string{fmt.Sprintf("%s (%s in %v)", strings.Join(ignored, ", "), section, diag.Pos{Source: t.Source})}
	}
	rows.Warnings = slices.Concat(t.Warnings, b.warnings, rows.Warnings)
	if len(t.Rows) == 0 {
		rows.Warnings = append(rows.Warnings, diag.Problem{Pos: t.Pos(t.HeaderLine, -1), Message: "the table has a header but no rows"})
	}
	keys := make([]string, len(t.Source.Columns))
	for _, c := range b.columns {
		if c.parent == "" {
			keys[c.index] = c.key
		}
		switch unit := text(c.unit, t.Pos(t.HeaderLine, c.index)); {
		case c.unit == "":
		case c.kind == flowKind:
			rows.FlowUnits = append(rows.FlowUnits, unit)
		case c.kind == volumeKind:
			rows.VolumeUnits = append(rows.VolumeUnits, unit)
		case c.kind == moneyKind:
			rows.MoneyUnits = append(rows.MoneyUnits, unit)
		}
	}
	shared := newLayout(keys, b.defaults, role)
	rows.rows = make([]value, len(t.Rows))
	for i, row := range t.Rows {
		rows.rows[i] = b.nest(shared.row(row.Cells, t.Pos(row.Line, -1)))
	}
	return nil
}
