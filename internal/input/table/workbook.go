package table

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/quantity"
)

type workbook struct {
	*excelize.File
	name string
	// These are rare, and finding their cells needs the whole sheet in memory.
	hasMerged, hasUncalculated bool
	groupedTexts               map[string]bool
}

func parseWorkbook(name, data string, o Options) (*Table, error) {
	w := workbook{name: name, groupedTexts: map[string]bool{}}
	if err := w.inspect(data); err != nil {
		return nil, err
	}
	var err error
	if w.File, err = excelize.OpenReader(strings.NewReader(data), excelize.Options{UnzipSizeLimit: MaxFileSize}); err != nil {
		return nil, w.damaged(err)
	}
	defer w.Close()
	sheet, err := w.chooseSheet(o)
	if err != nil {
		return nil, err
	}
	rows, err := w.rows(sheet, math.MaxInt)
	if err != nil {
		return nil, err
	}
	t, err := fromRows(&diag.Source{File: name, Sheet: sheet}, rows, 0, o)
	if err != nil {
		return nil, err
	}
	if t.groupedTexts = w.groupedTexts; w.hasMerged || w.hasUncalculated {
		err = w.fillHiddenCells(t)
	}
	return t, err
}

func (w *workbook) damaged(err error) error {
	return diag.Errorf(diag.At(w.name, 0), "cannot read the workbook: %v; save it again as .xlsx or .csv", err)
}

func (w *workbook) chooseSheet(o Options) (string, error) {
	sheets := w.GetSheetList()
	named := func(name string) int {
		return slices.IndexFunc(sheets, func(s string) bool { return strings.EqualFold(Clean(s), name) })
	}
	if o.Sheet != "" {
		if i := named(o.Sheet); i >= 0 {
			return sheets[i], nil
		}
		return "", diag.Usage("%s has no sheet %q; %s", w.name, o.Sheet, diag.SuggestFrom(o.Sheet, sheets))
	}
	if i := named(o.Purpose); i >= 0 {
		return sheets[i], nil
	}
	var fitting []string
	best := 0
	for _, sheet := range sheets {
		rows, _ := w.rows(sheet, headerDepth) // a chart sheet has none
		header, wanted, _ := findHeader(rows, o)
		for i := 0; wanted > 0 && o.Needed != nil && i < len(rows[header].Cells); i++ {
			if o.Needed(rows[header].Cells[i]) {
				wanted += maxColumns
			}
		}
		switch {
		case wanted > best:
			fitting, best = []string{sheet}, wanted
		case wanted == best && len(rows) > 0:
			fitting = append(fitting, sheet)
		}
	}
	if len(fitting) != 1 {
		return "", diag.Usage("cannot tell which sheet of %s holds the %s; add `sheet:` with one of %q", w.name, o.Purpose, sheets)
	}
	return fitting[0], nil
}

// rows reads a sheet twice in step, since a cell's meaning depends on both its value and its format.
func (w *workbook) rows(sheet string, most int) ([]Row, error) {
	stored, err := w.Rows(sheet)
	if err != nil {
		return nil, w.damaged(err)
	}
	defer stored.Close()
	shown, err := w.Rows(sheet)
	if err != nil {
		return nil, w.damaged(err)
	}
	defer shown.Close()
	var rows []Row
	for line, total := int32(1), 0; len(rows) < most && stored.Next() && shown.Next(); line++ {
		cells, err := stored.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, w.damaged(err)
		}
		looks, err := shown.Columns()
		if err != nil {
			return nil, w.damaged(err)
		}
		if total += len(cells) + 1; total > maxCells || len(cells) > maxColumns {
			return nil, tooManyCells(diag.At(w.name, 0))
		}
		for i := range min(len(cells), len(looks)) {
			cells[i] = cellText(cells[i], looks[i])
		}
		if cells = tidy(cells); len(cells) > 0 {
			rows = append(rows, Row{Line: line, Cells: cells})
		}
	}
	if err := stored.Error(); err != nil {
		return nil, w.damaged(err)
	}
	return rows, nil
}

var (
	dateOrTime = regexp.MustCompile(`\d:\d|\d[-/]\w|[a-zA-Z]{3}-\d|\d\.\d+\.\d`)
	padded     = regexp.MustCompile(`^0\d+$`)
)

// cellText keeps a number's full value, at the 15 digits of a spreadsheet, unless its format changes its meaning.
func cellText(stored, shown string) string {
	if stored == shown {
		return stored
	}
	value, err := strconv.ParseFloat(stored, 64)
	if err != nil {
		return stored
	}
	value = quantity.Round(value, 15)
	_, unit := quantity.Split(strings.ReplaceAll(shown, ",", ""))
	switch {
	case strings.HasSuffix(shown, "%"):
		return quantity.Format(quantity.Shift(value, 2)) + "%"
	case quantity.HoursIn(unit) > 0:
		return quantity.Format(value) + unit
	case dateOrTime.MatchString(shown) && !strings.Contains(shown, "E-"),
		padded.MatchString(shown) && value == math.Trunc(value):
		return shown
	}
	return quantity.Format(value)
}

// fillHiddenCells gives a value to cells that look filled but are stored empty: those
// merged with a cell above, and formulas that no spreadsheet program has worked out yet.
func (w *workbook) fillHiddenCells(t *Table) error {
	sheet := t.Source.Sheet
	for _, row := range t.Rows {
		for column, cell := range row.Cells {
			if cell != "" || !w.hasUncalculated {
				continue
			}
			name, _ := excelize.CoordinatesToCellName(column+1, int(row.Line)) // out of range, it has no formula
			if formula, _ := w.GetCellFormula(sheet, name); formula != "" {
				value, err := w.CalcCellValue(sheet, name, excelize.Options{RawCellValue: true})
				if err != nil {
					value = "=" + formula
				}
				row.Cells[column] = Clean(cellText(value, ""))
			}
		}
	}
	merged, err := w.GetMergeCells(sheet, true)
	if err != nil {
		return w.damaged(err)
	}
	for _, m := range merged {
		column, top, _ := excelize.CellNameToCoordinates(m.GetStartAxis()) // a bad name gives -1
		_, bottom, _ := excelize.CellNameToCoordinates(m.GetEndAxis())
		first, found := slices.BinarySearchFunc(t.Rows, top, func(r Row, line int) int { return int(r.Line) - line })
		for i := first + 1; found && column <= len(t.Source.Columns) && i < len(t.Rows) && int(t.Rows[i].Line) <= bottom; i++ {
			t.Rows[i].Cells[column-1] = t.Rows[first].Cells[column-1]
		}
	}
	return nil
}
