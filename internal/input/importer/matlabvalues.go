package importer

import (
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/quantity"
)

// matrix is a MATLAB value as far as it is known. The zero value is one of which nothing is known.
type matrix struct {
	known      bool
	rows, cols int
	// cells go row by row, with NaN for one that is not known.
	cells []float64
	// texts are the strings among the cells, and lines is where each row of a written matrix ends.
	texts []string
	lines []int
	// written marks a matrix just as it stands in brackets, all marks a bare colon,
	// and columns marks whole columns of a matrix, times any constant.
	written, all, columns bool
	// why says what made the matrix unknown, and whyColumn what made cells of a column so.
	why       error
	whyColumn map[int]error
}

func scalar(x float64) matrix { return matrix{known: true, rows: 1, cols: 1, cells: []float64{x}} }

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func (m matrix) number() (x float64, ok bool) {
	if !m.known || len(m.cells) != 1 || math.IsNaN(m.cells[0]) {
		return 0, false
	}
	return m.cells[0], true
}

// places reads m as a subscript into size rows or columns, and returns them counted from 0. Some may lie past the end.
func (m matrix) places(size int) (places []int, ok bool) {
	for i := 0; m.all && i < size; i++ {
		places = append(places, i)
	}
	for _, x := range m.cells {
		if x != math.Trunc(x) || x < 1 || x > math.MaxInt32 {
			return nil, false
		}
		places = append(places, int(x)-1)
	}
	return places, m.all || m.known
}

// part follows one cell or whole columns.
func (m matrix) part(subscripts []matrix) matrix {
	if !m.known || len(subscripts) != 2 {
		return matrix{}
	}
	rows, rowsKnown := subscripts[0].places(m.rows)
	columns, columnsKnown := subscripts[1].places(m.cols)
	if !rowsKnown || !columnsKnown || len(columns) == 0 || len(columns) > m.cols || slices.Max(columns) >= m.cols ||
		!subscripts[0].all && (len(rows) != 1 || rows[0] >= m.rows) {
		return matrix{}
	}
	part := matrix{known: true, rows: len(rows), cols: len(columns), columns: subscripts[0].all}
	for _, row := range rows {
		for _, column := range columns {
			part.cells = append(part.cells, m.cells[row*m.cols+column])
		}
	}
	return part
}

// setColumns copies whole columns in, or else marks the columns as unknown for the given reason.
func (m *matrix) setColumns(columns []int, from matrix, why error) {
	fits := from.columns && from.rows == m.rows && from.cols == len(columns)
	if m.whyColumn == nil {
		m.whyColumn = map[int]error{}
	}
	for i, column := range columns {
		if column >= m.cols {
			m.whyColumn[column] = why
			continue
		}
		for row := range m.rows {
			x := math.NaN()
			if fits {
				x = from.cells[row*from.cols+i]
			}
			if math.IsNaN(x) && m.whyColumn[column] == nil {
				m.whyColumn[column] = why
			}
			m.cells[row*m.cols+column] = x
		}
	}
}

// operators act on two numbers, and bind more tightly the higher their level.
var operators = map[string]struct {
	level int
	apply func(x, y float64) float64
}{
	"||": {1, func(x, y float64) float64 { return truth(x != 0 || y != 0) }},
	"&&": {2, func(x, y float64) float64 { return truth(x != 0 && y != 0) }},
	"|":  {3, func(x, y float64) float64 { return truth(x != 0 || y != 0) }},
	"&":  {4, func(x, y float64) float64 { return truth(x != 0 && y != 0) }},
	"==": {5, func(x, y float64) float64 { return truth(x == y) }},
	"~=": {5, func(x, y float64) float64 { return truth(x != y) }},
	"!=": {5, func(x, y float64) float64 { return truth(x != y) }},
	"<":  {5, func(x, y float64) float64 { return truth(x < y) }},
	"<=": {5, func(x, y float64) float64 { return truth(x <= y) }},
	">":  {5, func(x, y float64) float64 { return truth(x > y) }},
	">=": {5, func(x, y float64) float64 { return truth(x >= y) }},
	":":  {6, nil},
	"+":  {7, func(x, y float64) float64 { return x + y }},
	"-":  {7, func(x, y float64) float64 { return x - y }},
	"*":  {8, func(x, y float64) float64 { return x * y }},
	"/":  {8, func(x, y float64) float64 { return x / y }},
	`\`:  {8, func(x, y float64) float64 { return y / x }},
	"^":  {powerLevel, math.Pow},
}

const unaryLevel, powerLevel = 9, 10

// combine follows arithmetic on two numbers, a short range, and columns scaled by a number.
func combine(a matrix, operator string, b matrix) matrix {
	const longestRange = 100
	x, xKnown := a.number()
	y, yKnown := b.number()
	apply := operators[operator].apply
	switch {
	case a.columns && !b.columns && yKnown && (operator == "*" || operator == "/"):
		return a.mapped(func(x float64) float64 { return apply(x, y) })
	case b.columns && !a.columns && xKnown && operator == "*":
		return b.mapped(func(y float64) float64 { return x * y })
	case operator == "&&" && xKnown && x == 0, operator == "||" && xKnown && x != 0:
		return scalar(truth(x != 0))
	case !xKnown || !yKnown:
		return matrix{}
	case operator != ":":
		return scalar(apply(x, y))
	case y >= x && y-x < longestRange:
		span := matrix{known: true, rows: 1, cols: int(y-x) + 1}
		for i := range span.cols {
			span.cells = append(span.cells, x+float64(i))
		}
		return span
	}
	return matrix{}
}

// mapped rounds to 15 digits, so that 70 kW at a power factor of 0.85 is written as 0.0595 MW.
func (m matrix) mapped(f func(float64) float64) matrix {
	scaled := matrix{known: true, rows: m.rows, cols: m.cols, columns: true, cells: make([]float64, len(m.cells))}
	for i, x := range m.cells {
		scaled.cells[i] = quantity.Round(f(x), 15)
	}
	return scaled
}

var (
	matlabFunctions = map[string]func(float64) float64{
		"sqrt": math.Sqrt, "abs": math.Abs, "exp": math.Exp, "log": math.Log, "log10": math.Log10,
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
		"round": math.Round, "floor": math.Floor, "ceil": math.Ceil,
	}
	matlabConstants = map[string]float64{"pi": math.Pi, "Inf": math.Inf(1), "inf": math.Inf(1), "NaN": math.NaN(), "nan": math.NaN(), "true": 1, "false": 0}
)
