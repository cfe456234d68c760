package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/availsim/availsim/internal/base/diag"
)

type workbook struct {
	*excelize.File
	name   string
	sheets []*worksheet
	// formats has the number format of each style.
	formats []numberFormat
	// stale marks a workbook that asks to be recalculated, whose formulas' stored values mean nothing.
	from1904, stale        bool
	outcomes               map[cellAddress]outcome
	groupedTexts, unworked map[string]bool
}

type worksheet struct {
	Name     string `xml:"name,attr"`
	State    string `xml:"state,attr"`
	Relation string `xml:"id,attr"`
	// numbers and formulas are in the order of the sheet's rows.
	numbers  []numberCell
	formulas []cellAddress
	// Merged cells are rare, and finding them needs the whole sheet in memory.
	hasMerged bool
}

// numberCell is a cell whose stored text is a number, or is yet to be calculated.
type numberCell struct {
	row, column, style int32
	uncalculated       bool
}

// shownUnit is a unit that a cell's format shows, and that only its heading can give a meaning.
type shownUnit struct {
	line, column int32
	unit         string
}

func parseWorkbook(name, data string, o Options) (t *Table, err error) {
	w := workbook{name: name, groupedTexts: map[string]bool{}, unworked: map[string]bool{}, outcomes: map[cellAddress]outcome{}}
	defer func() {
		if cause := recover(); cause != nil { // the library's formulas do not check all their arguments
			t, err = nil, w.damaged(fmt.Errorf("%v", cause))
		}
	}()
	if err := w.inspect(data); err != nil {
		return nil, err
	}
	if w.File, err = excelize.OpenReader(strings.NewReader(data), excelize.Options{UnzipSizeLimit: MaxFileSize}); err != nil {
		return nil, w.damaged(err)
	}
	defer w.Close()
	sheet, err := w.chooseSheet(o)
	if err != nil {
		return nil, err
	}
	rows, units, err := w.rows(sheet, math.MaxInt)
	if err != nil {
		return nil, err
	}
	if t, err = fromRows(&diag.Source{File: name, Sheet: sheet.Name}, rows, 0, o); err != nil {
		return nil, err
	}
	t.groupedTexts, t.unworked = w.groupedTexts, w.unworked
	t.addUnits(units)
	if sheet.hasMerged {
		err = w.fillMergedCells(t)
	}
	return t, err
}

func (w *workbook) damaged(err error) error {
	return diag.Errorf(diag.At(w.name, 0), "cannot read the workbook: %v; save it again as .xlsx or .csv", err)
}

// chooseSheet takes a hidden sheet only if it is asked for by name.
func (w *workbook) chooseSheet(o Options) (*worksheet, error) {
	sheets := slices.DeleteFunc(slices.Clone(w.sheets), func(s *worksheet) bool { return o.Sheet == "" && s.State != "" && s.State != "visible" })
	var names []string
	for _, sheet := range sheets {
		if strings.EqualFold(Clean(sheet.Name), cmp.Or(o.Sheet, o.Purpose)) {
			return sheet, nil
		}
		names = append(names, sheet.Name)
	}
	if o.Sheet != "" {
		return nil, diag.Usage("%s has no sheet %q; %s", w.name, o.Sheet, diag.SuggestFrom(o.Sheet, names))
	}
	var fitting []*worksheet
	best := 0
	for _, sheet := range sheets {
		rows, _, _ := w.rows(sheet, headerDepth) // a chart sheet has none
		header, wanted, _ := findHeader(rows, o)
		for i := 0; wanted > 0 && o.Needed != nil && i < len(rows[header].Cells); i++ {
			if o.Needed(rows[header].Cells[i]) {
				wanted += maxColumns
			}
		}
		switch {
		case wanted > best:
			fitting, best = []*worksheet{sheet}, wanted
		case wanted == best && len(rows) > 0:
			fitting = append(fitting, sheet)
		}
	}
	if len(fitting) != 1 {
		return nil, diag.Usage("cannot tell which sheet of %s holds the %s; add `sheet:` with one of %q", w.name, o.Purpose, w.GetSheetList())
	}
	return fitting[0], nil
}

// rows reads stored values, and gives each number the meaning of its format.
func (w *workbook) rows(sheet *worksheet, most int) (rows []Row, units []shownUnit, err error) {
	stored, err := w.Rows(sheet.Name)
	if err != nil {
		return nil, nil, w.damaged(err)
	}
	defer stored.Close()
	numbers := sheet.numbers
	for line, total := int32(1), 0; len(rows) < most && stored.Next(); line++ {
		cells, err := stored.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, nil, w.damaged(err)
		}
		total += len(cells) + 1
		if total > maxCells || len(cells) > maxColumns {
			return nil, nil, tooManyCells(diag.At(w.name, 0))
		}
		for ; len(numbers) > 0 && numbers[0].row <= line; numbers = numbers[1:] {
			c, unit := numbers[0], ""
			cells = append(cells, make([]string, max(int(c.column)-len(cells), 0))...)
			cells[c.column-1], unit = w.cellText(sheet, c, cells[c.column-1])
			if unit != "" {
				units = append(units, shownUnit{line, c.column - 1, unit})
			}
		}
		cells = tidy(cells)
		if len(cells) > 0 {
			rows = append(rows, Row{Line: line, Cells: cells})
		}
	}
	if err := stored.Error(); err != nil {
		return nil, nil, w.damaged(err)
	}
	return rows, units, nil
}

func (w *workbook) cellText(sheet *worksheet, c numberCell, stored string) (text, unit string) {
	if c.uncalculated {
		stored = w.formulaResult(cellAddress{sheet.Name, c.row, c.column}, stored)
	}
	value, err := strconv.ParseFloat(strings.TrimSpace(stored), 64)
	isPaddedText := c.uncalculated && len(stored) > 1 && stored[0] == '0' && stored[1] != '.'
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) || isPaddedText {
		return stored, ""
	}
	var format numberFormat
	if 0 <= c.style && int(c.style) < len(w.formats) {
		format = w.formats[c.style]
	}
	return format.text(value, w.from1904)
}

// rowAt finds a row by its line.
func (t *Table) rowAt(line int32) (int, bool) {
	return slices.BinarySearchFunc(t.Rows, line, func(r Row, line int32) int { return cmp.Compare(r.Line, line) })
}

func (t *Table) addUnits(units []shownUnit) {
	t.withUnits = map[string]bool{}
	suffixes := map[shownUnit]string{}
	for _, u := range units {
		i, found := t.rowAt(u.line)
		if !found || int(u.column) >= len(t.Source.Columns) {
			continue
		}
		u.line = 0
		if _, known := suffixes[u]; !known {
			suffixes[u] = unitUnder(t.Source.Columns[u.column], u.unit)
		}
		if cell := &t.Rows[i].Cells[u.column]; suffixes[u] != "" {
			*cell += suffixes[u]
			t.withUnits[*cell] = true
		}
	}
}

// fillMergedCells gives a value to the cells that are merged with one above, which are stored empty.
func (w *workbook) fillMergedCells(t *Table) error {
	merged, err := w.GetMergeCells(t.Source.Sheet, true)
	if err != nil {
		return w.damaged(err)
	}
	for _, m := range merged {
		column, top, _ := excelize.CellNameToCoordinates(m.GetStartAxis()) // a bad name gives -1
		_, bottom, _ := excelize.CellNameToCoordinates(m.GetEndAxis())
		first, found := t.rowAt(int32(top))
		for i := first + 1; found && column <= len(t.Source.Columns) && i < len(t.Rows) && int(t.Rows[i].Line) <= bottom; i++ {
			t.Rows[i].Cells[column-1] = t.Rows[first].Cells[column-1]
		}
	}
	return nil
}
