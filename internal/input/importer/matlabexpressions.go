package importer

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/availsim/availsim/internal/input/table"
)

// expression reads operators down to the given level. In brackets, white space may part two cells.
func (p *program) expression(level int, inBrackets bool) matrix {
	p.depth++
	if p.depth > maxDepth {
		p.fail(p.errorf(p.line, "this code nests past the depth limit of %d levels; %s", maxDepth, useSavecase))
	}
	defer func() { p.depth-- }()
	value := p.operand(level, inBrackets)
	for p.kind == signToken {
		sign := strings.TrimPrefix(p.text, ".")
		operator, found := operators[sign]
		if !found || operator.level < level || inBrackets && p.spaced && (sign == "+" || sign == "-") && !p.peek().spaced {
			break
		}
		p.advance()
		value = combine(value, sign, p.expression(operator.level+1, inBrackets))
	}
	return value
}

func (p *program) operand(level int, inBrackets bool) matrix {
	first := p.token
	if p.at("-") || p.at("+") || p.at("~") || p.at("!") {
		p.advance()
		switch value := p.expression(max(level, unaryLevel), inBrackets); first.text {
		case "-":
			return combine(value, "*", scalar(-1))
		case "+":
			return combine(value, "*", scalar(1))
		default:
			return combine(value, "==", scalar(0))
		}
	}
	var value matrix
	switch {
	case p.kind == numberToken:
		if x, err := strconv.ParseFloat(fortranExponent.Replace(p.text), 64); err == nil {
			value = scalar(x)
		}
		p.advance()
	case p.kind == textToken:
		quote := p.text[:1]
		value.texts = []string{table.Clean(strings.ReplaceAll(p.text[1:len(p.text)-1], quote+quote, quote))}
		p.advance()
	case p.kind == wordToken:
		value = p.valueOf(p.reference(inBrackets))
	case p.accept("("):
		value = p.expression(0, false)
		p.expect(")")
	case p.accept("["):
		value = p.brackets("]")
	case p.accept("{"):
		value = matrix{texts: p.brackets("}").texts}
	case p.accept("@"):
		if p.accept("(") {
			p.subscripts(")")
		}
		p.expression(0, inBrackets)
	default:
		p.unexpected()
	}
	for p.accept("'") || p.accept(".'") {
		if _, isNumber := value.number(); !isNumber {
			value = matrix{texts: value.texts}
		}
	}
	return value
}

var fortranExponent = strings.NewReplacer("d", "e", "D", "e")

// reference is a variable, a field such as mpc.bus, or a function.
type reference struct {
	name       string
	line       int
	subscripts []matrix
	// tangled marks anything beyond one pair of parentheses after the name.
	indexed, tangled bool
}

func (p *program) reference(inBrackets bool) reference {
	r := reference{name: p.text, line: p.line}
	if slices.Contains(reachIntoVariables, r.name) && p.mode() != skipped {
		p.fail(p.notFollowed(r.line))
	}
	for p.advance(); !inBrackets || !p.spaced; {
		switch {
		case p.accept("("):
			r.subscripts, r.tangled, r.indexed = p.subscripts(")"), r.tangled || r.indexed, true
		case p.accept("{"):
			p.subscripts("}")
			r.tangled = true
		case !p.accept("."):
			return r
		case p.kind != wordToken, r.indexed, r.tangled, len(r.name) > longestName:
			r.tangled = true
			if p.kind == wordToken {
				p.advance()
			}
		default:
			r.name += "." + p.text
			p.advance()
		}
	}
	return r
}

const longestName = 1000

func (p *program) subscripts(closing string) (list []matrix) {
	for p.kind != endOfFile && !p.at(closing) {
		if p.accept(":") {
			list = append(list, matrix{all: true})
		} else {
			list = append(list, p.expression(0, false))
		}
		if !p.accept(",") {
			break
		}
	}
	p.expect(closing)
	return list
}

func (p *program) valueOf(r reference) matrix {
	v, assigned := p.variables[r.name]
	constant, isConstant := matlabConstants[r.name]
	column, isColumn := caseConstants[r.name]
	switch {
	case r.tangled, assigned && p.loops > 0 && !v.equals(column): // a later statement of the loop may change it
	case assigned && r.indexed:
		return v.part(r.subscripts)
	case assigned && v.known:
		return matrix{known: true, rows: v.rows, cols: v.cols, cells: v.cells}
	case assigned:
	case isConstant && !r.indexed:
		return scalar(constant)
	case isColumn && !r.indexed:
		return scalar(float64(column))
	case matlabFunctions[r.name] != nil && len(r.subscripts) == 1:
		if x, ok := r.subscripts[0].number(); ok {
			return scalar(matlabFunctions[r.name](x))
		}
	}
	return matrix{}
}

// equals reports whether m is the given column number.
func (m matrix) equals(column int) bool {
	x, ok := m.number()
	return ok && column > 0 && x == float64(column)
}

// brackets reads a matrix after its opening bracket.
func (p *program) brackets(closing string) matrix {
	m := matrix{known: true, written: true, whyColumn: map[int]error{}}
	opened, width := p.line, 0
	var unknown error // once a cell of unknown width is met, the rest of its row may have moved
	for {
		switch line := p.line; {
		case p.kind == endOfFile:
			p.fail(p.errorf(line, "the file ends inside the table that starts on line %d; it may be cut short", opened))
			return matrix{}
		case p.accept(","):
		case p.at(";"), p.at("\n"), p.at(closing):
			if width > 0 {
				p.endRow(&m, width)
			}
			closed := p.at(closing)
			p.advance()
			if closed {
				m.known = m.why == nil
				return m
			}
			width, unknown = 0, nil
		default:
			first := p.text
			cell := p.expression(0, true)
			m.texts = append(m.texts, cell.texts...)
			if !cell.known || cell.rows != 1 || cell.cols > maxDepth {
				cell, unknown = scalar(math.NaN()), cmp.Or(unknown, p.errorf(line, "column %d holds %.20q, which is code that is not run here; write a plain number", width+1, first))
			}
			for _, x := range cell.cells {
				if unknown != nil {
					x, m.whyColumn[width] = math.NaN(), cmp.Or(m.whyColumn[width], unknown)
				}
				m.cells, width = append(m.cells, x), width+1
			}
		}
	}
}

func (p *program) endRow(m *matrix, width int) {
	switch {
	case m.rows == 0:
		m.cols = width
	case m.rows == table.MaxRows:
		p.fail(p.tooLarge(p.line))
	case width != m.cols && m.why == nil:
		m.why = cmp.Or(m.whyColumn[min(width, m.cols)-1], // code may stand for any number of cells
			p.errorf(p.line, "this row has %d columns but the table's first, on line %d, has %d; make them equal", width, m.lines[0], m.cols))
	}
	m.rows, m.lines = m.rows+1, append(m.lines, p.line)
}
