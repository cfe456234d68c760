package table

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/efp"
	"github.com/xuri/excelize/v2"
)

// deepestFormula bounds a chain of formulas that each need the next, and so the stack.
const deepestFormula = 20_000

type cellAddress struct {
	sheet       string
	row, column int32
}

// outcome is the result of a formula. The zero value stands for one that is still being worked out.
type outcome struct {
	value string
	ok    bool
}

// calculate works out a formula. The library takes a circular or failed precedent for 0, so precedents are checked first.
func (w *workbook) calculate(at cellAddress, depth int) outcome {
	if known, seen := w.outcomes[at]; seen || depth > deepestFormula {
		return known
	}
	w.outcomes[at] = outcome{}
	name, _ := excelize.CoordinatesToCellName(int(at.column), int(at.row)) // out of range, it has no formula
	formula, err := w.GetCellFormula(at.sheet, name)
	mayBeBlank := strings.Contains(formula, `""`)
	parser := efp.ExcelParser()
	for _, token := range parser.Parse(formula) {
		if token.TSubType != efp.TokenSubTypeRange {
			continue
		}
		for _, precedent := range w.formulasIn(at.sheet, token.TValue) {
			result := w.calculate(precedent, depth+1)
			if !result.ok {
				return outcome{}
			}
			mayBeBlank = mayBeBlank || result.value == ""
		}
	}
	value, failure := w.CalcCellValue(at.sheet, name, excelize.Options{RawCellValue: true})
	if value == "" && !mayBeBlank {
		value = "0" // as a spreadsheet shows a reference to an empty cell
	}
	w.outcomes[at] = outcome{value, errors.Join(err, failure) == nil && !strings.HasPrefix(value, "#")}
	return w.outcomes[at]
}

// formulasIn lists the cells with formulas in a range, which may be a defined name, whole rows or whole columns.
func (w *workbook) formulasIn(sheet, ref string) (found []cellAddress) {
	for _, defined := range w.GetDefinedName() {
		if strings.EqualFold(defined.Name, ref) {
			ref = strings.TrimPrefix(defined.RefersTo, "=")
		}
	}
	if at := strings.LastIndexByte(ref, '!'); at >= 0 {
		sheet, ref = strings.ReplaceAll(strings.Trim(ref[:at], "'"), "''", "'"), ref[at+1:]
	}
	i := slices.IndexFunc(w.sheets, func(s *worksheet) bool { return strings.EqualFold(s.Name, sheet) })
	if i < 0 {
		return nil
	}
	first, last, isRange := strings.Cut(strings.ReplaceAll(ref, "$", ""), ":")
	if !isRange {
		last = first
	}
	left, top := corner(first, 0)
	right, bottom := corner(last, excelize.TotalRows)
	cells := w.sheets[i].formulas
	from, _ := slices.BinarySearchFunc(cells, top, func(c cellAddress, row int) int { return int(c.row) - row })
	for _, c := range cells[from:] {
		if int(c.row) > bottom {
			break
		}
		if left <= int(c.column) && int(c.column) <= right {
			found = append(found, c)
		}
	}
	return found
}

// corner reads B3, B or 3, with open in place of the part left out. Any other text is outside the sheet.
func corner(name string, open int) (column, row int) {
	if row, err := strconv.Atoi(name); err == nil {
		return open, row
	}
	if column, err := excelize.ColumnNameToNumber(name); err == nil {
		return column, open
	}
	column, row, _ = excelize.CellNameToCoordinates(name) // a bad name gives -1
	return column, row
}

// formulaResult returns what a cell with an untrusted stored value holds. Where the formula cannot be worked out,
// a stored value other than the writers' stand-in of 0 is used; failing that the formula itself, which no field takes for a number.
func (w *workbook) formulaResult(at cellAddress, stored string) string {
	if result := w.calculate(at, 0); result.ok {
		return result.value
	}
	if stored != "" && stored != "0" {
		return stored
	}
	name, _ := excelize.CoordinatesToCellName(int(at.column), int(at.row)) // calculate has met any error
	formula, _ := w.GetCellFormula(at.sheet, name)
	w.unworked[Clean("="+formula)] = true
	return "=" + formula
}
