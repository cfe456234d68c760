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

// tableRows is a table read as the rows of one section.
type tableRows struct {
	rows     []value
	warnings []diag.Problem
	// These are the units in the headings of its flows, volumes and sums of money.
	flowUnits, volumeUnits, moneyUnits []value
	// ignored names the table and the columns that are not read, if there are any.
	ignored []string
	err     error
}

func isTable(item value) bool {
	return fileOf(item).shape != absent
}

func usesTables(root value) bool {
	for key := range sections {
		if section := root.get(key); slices.ContainsFunc(section.elements(), isTable) {
			return true
		}
	}
	return false
}

// expandTables returns root with each table replaced by its rows.
func (d *decoder) expandTables(root value) value {
	version, _ := quantity.Count(root.get("version").text) // the settings report the problem
	for _, key := range slices.Sorted(maps.Keys(sections)) {
		section := root.get(key)
		if !slices.ContainsFunc(section.elements(), isTable) {
			continue
		}
		if d.inputs.countRows(section.elements()) > table.MaxRows {
			d.problems.Addf(section.pos, tooManyRows, key)
			continue
		}
		rows := value{shape: list, pos: section.pos}
		for _, item := range section.elements() {
			if !isTable(item) {
				rows.items = append(rows.items, item)
				continue
			}
			t := d.inputs.table(key, item, int(max(version, 1)))
			d.problems.Add(item.pos, t.err)
			d.addWarnings(t.warnings)
			d.flowUnits, d.volumeUnits = append(d.flowUnits, t.flowUnits...), append(d.volumeUnits, t.volumeUnits...)
			d.moneyUnits = append(d.moneyUnits, t.moneyUnits...)
			d.study.Ignored = append(d.study.Ignored, t.ignored...)
			switch {
			case len(rows.items) == 0:
				rows.items = slices.Clip(t.rows)
			case len(rows.items)+len(t.rows) > table.MaxRows:
				d.problems.Addf(section.pos, tooManyRows, key)
			default:
				rows.items = append(rows.items, t.rows...)
			}
		}
		root = root.with(key, rows)
	}
	return root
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

// fileOptions are the keys that say how to read a file.
type fileOptions struct {
	sheet, encoding string
	mark            table.Mark
}

func readFileOptions(r *record) fileOptions {
	return fileOptions{r.text("sheet"), r.text("encoding"), read(r, "decimal", func(s string) (table.Mark, error) {
		switch strings.ToLower(s) {
		case "point", ".":
			return '.', nil
		case "comma", ",":
			return ',', nil
		}
		return 0, fmt.Errorf("%q is not a decimal mark; write point or comma", s)
	}, 0)}
}

// openTable parses a file that the study names. The caller holds the lock.
func (in *inputs) openTable(name string, how fileOptions, o table.Options) (*table.Table, error) {
	f, err := in.file(name)
	if err != nil {
		return nil, err
	}
	o.Sheet, o.Encoding = how.sheet, how.encoding
	return table.Parse(f.shownAs, f.content, o)
}

func (rows *tableRows) read(in *inputs, section string, ref value, version int) error {
	r := openRecord(new(diag.List), ref, tableForm, "")
	b, name, how := newBinder(sections[section], r, version), r.text("file"), readFileOptions(r)
	if r.problems.Len() > 0 {
		return r.problems.Err()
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
	if ignored, rows.warnings = b.ignored(t); ignored != nil {
		rows.ignored = []string{fmt.Sprintf("%s (%s in %v)", strings.Join(ignored, ", "), section, diag.Pos{Source: t.Source})}
	}
	rows.warnings = slices.Concat(t.Warnings, b.warnings, rows.warnings)
	if len(t.Rows) == 0 {
		rows.warnings = append(rows.warnings, diag.Problem{Pos: t.Pos(t.HeaderLine, -1), Message: "the table has a header but no rows"})
	}
	shared := &layout{keys: make([]string, len(t.Source.Columns)), defaults: b.defaults}
	for _, c := range b.columns {
		if c.parent == "" {
			shared.keys[c.index] = c.key
		}
		switch unit := text(c.unit, t.Pos(t.HeaderLine, c.index)); {
		case c.unit == "":
		case c.kind == flowKind:
			rows.flowUnits = append(rows.flowUnits, unit)
		case c.kind == volumeKind:
			rows.volumeUnits = append(rows.volumeUnits, unit)
		case c.kind == moneyKind:
			rows.moneyUnits = append(rows.moneyUnits, unit)
		}
	}
	rows.rows = make([]value, len(t.Rows))
	for i, row := range t.Rows {
		rows.rows[i] = b.nest(value{shape: mapping, pos: t.Pos(row.Line, -1), cells: row.Cells, layout: shared})
	}
	return nil
}
