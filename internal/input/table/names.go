package table

import (
	"encoding/csv"
	"io"
	"strings"
)

// NormalizeNames undoes what spreadsheets do to a column of names: the guard that Write puts before
// a formula, and the ".0" after whole numbers, unless other names (1.1, 1.2) show that it is meant.
func (t *Table) NormalizeNames(column int) {
	if t.typed {
		return
	}
	onlyWhole := true
	for _, row := range t.Rows {
		if whole, fraction := splitDecimal(row.Cells[column]); whole != "" && strings.Trim(fraction, "0") != "" {
			onlyWhole = false
		}
	}
	for _, row := range t.Rows {
		switch cell := row.Cells[column]; {
		case strings.HasPrefix(cell, "'") && needsGuard(cell[1:]):
			row.Cells[column] = cell[1:]
		case onlyWhole:
			row.Cells[column] = WholeName(cell)
		}
	}
}

// WholeName turns 101.0 into 101, and leaves any other name as it is.
func WholeName(name string) string {
	if whole, fraction := splitDecimal(name); whole != "" && (fraction == "0" || fraction == "00") {
		return whole
	}
	return name
}

func splitDecimal(name string) (whole, fraction string) {
	const digits = "0123456789"
	if name == "" || name[0] < '0' || name[0] > '9' {
		return "", ""
	}
	at := strings.IndexAny(name, ".,")
	if at < 0 || strings.Trim(name[:at], digits) != "" || strings.Trim(name[at+1:], digits) != "" {
		return "", ""
	}
	return name[:at], name[at+1:]
}

// needsGuard reports a name that a spreadsheet would run as a formula, or that NormalizeNames would change.
func needsGuard(name string) bool {
	bare := strings.TrimLeft(name, "'")
	return bare != "" && (strings.ContainsAny(bare[:1], "=+-@#") || WholeName(bare) != bare || isMissing(bare))
}

// Guard returns a name in a form that stays text in a spreadsheet and that NormalizeNames restores.
func Guard(name string) string {
	if needsGuard(name) {
		return "'" + name
	}
	return name
}

// Write writes UTF-8 CSV, with the byte-order mark by which spreadsheets know it.
func Write(w io.Writer, rows [][]string) error {
	if _, err := io.WriteString(w, "\uFEFF"); err != nil {
		return err
	}
	return csv.NewWriter(w).WriteAll(rows)
}
