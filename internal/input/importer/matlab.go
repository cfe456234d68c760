package importer

import (
	"cmp"
	"slices"
	"strings"
)

// program follows the MATLAB code of a case as far as constants, written tables and the scaling of whole
// columns go. Whatever other code assigns becomes unknown, which is an error only if the study needs it.
type program struct {
	*network
	scanner
	// variables has a field under its full name, such as mpc.bus.
	variables map[string]matrix
	// structs marks the names that have known fields.
	structs map[string]bool
	// outputs are those of the file's function.
	outputs []string
	// blocks are the open if, for, while, switch and try statements, after one for the file.
	blocks       []block
	loops, depth int
	err          error
}

// mode says whether code runs. The greater of two nested modes holds.
type mode int

const (
	run mode = iota
	maybeRun
	skipped
)

type block struct {
	mode mode
	// otherwise is the mode of an else that came next.
	otherwise mode
	isLoop    bool
}

const useSavecase = "load the case in MATPOWER and write it out with savecase"

var (
	// reachIntoVariables can assign with no = sign. So can any script, but no other function.
	reachIntoVariables = []string{"eval", "evalc", "evalin", "assignin", "feval", "load", "run", "source", "global", "keyboard"}
	harmlessCommands   = strings.Fields("define_constants clear clearvars clc close format warning disp more tic toc break continue")
)

func runProgram(n *network, code string) (*program, error) {
	p := &program{network: n, scanner: scanner{rest: code, restLine: 1}, variables: map[string]matrix{}, structs: map[string]bool{}, blocks: []block{{}}}
	for p.advance(); p.kind != endOfFile; {
		if p.atStatementEnd() {
			p.advance()
		} else if !p.control() {
			p.statement()
		}
	}
	if len(p.blocks) > 1 {
		p.fail(n.errorf(p.line, "the file ends inside a block of code; it may be cut short"))
	}
	return p, p.err
}

// fail keeps the first error and ends the reading.
func (p *program) fail(err error) {
	p.err, p.rest, p.kind = cmp.Or(p.err, err), "", endOfFile
}

func (p *program) notFollowed(line int) error {
	return p.errorf(line, "this code changes the case's tables, or may do, and is not run here; %s", useSavecase)
}

func (p *program) unexpected() {
	p.fail(p.errorf(p.line, "cannot read the code at %.20q; correct it, or %s", p.text, useSavecase))
}

func (p *program) expect(sign string) {
	if !p.accept(sign) {
		p.unexpected()
	}
}

func (p *program) mode() mode {
	return slices.MaxFunc(p.blocks, func(a, b block) int { return cmp.Compare(a.mode, b.mode) }).mode
}

// control reads a keyword with its condition, if one comes next.
func (p *program) control() bool {
	keyword, last := p.text, len(p.blocks)-1
	if p.kind != wordToken {
		return false
	}
	switch keyword {
	case "function":
		p.function()
	case "if":
		p.advance()
		p.open(p.branch(run))
	case "elseif", "else":
		p.advance()
		if last == 0 {
			p.unexpected()
			break
		}
		p.blocks[last].mode = p.blocks[last].otherwise
		if keyword == "elseif" {
			p.blocks[last] = p.branch(p.blocks[last].mode)
		}
	case "while":
		p.advance()
		p.open(block{mode: max(p.branch(run).mode, maybeRun), isLoop: true})
	case "for", "parfor":
		p.advance()
		p.open(block{mode: maybeRun, isLoop: true})
		inParentheses := p.accept("(")
		p.assignment(p.reference(false))
		if inParentheses {
			p.expect(")")
		}
	case "switch", "try":
		p.open(block{mode: maybeRun})
		fallthrough
	case "case", "otherwise", "catch":
		p.advance()
		if keyword == "switch" || keyword == "case" || keyword == "catch" && p.kind == wordToken {
			p.expression(0, false)
		}
	case "end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch", "endfunction":
		p.advance()
		if last > 0 {
			if p.blocks[last].isLoop {
				p.loops--
			}
			p.blocks = p.blocks[:last]
		}
	case "return":
		p.advance()
		if p.mode() == run {
			p.blocks[0].mode = skipped
		} else if p.mode() == maybeRun {
			p.blocks[0].mode = maybeRun
		}
	default:
		return false
	}
	return true
}

func (p *program) open(b block) {
	p.blocks = append(p.blocks, b)
	if len(p.blocks) > maxDepth {
		p.fail(p.notFollowed(p.line))
	}
	if b.isLoop {
		p.loops++
	}
}

// branch reads a condition that is reached in the given mode.
func (p *program) branch(reached mode) block {
	switch x, known := p.expression(0, false).number(); {
	case !known:
		return block{mode: max(reached, maybeRun), otherwise: max(reached, maybeRun)}
	case x == 0:
		return block{mode: skipped, otherwise: reached}
	}
	return block{mode: reached, otherwise: skipped}
}

// function notes the outputs of the first function. A later one may be nested, and share its variables.
func (p *program) function() {
	var words []string
	isFirst := p.outputs == nil && len(p.variables) == 0
	for p.advance(); p.kind != endOfFile && !p.at("\n") && !p.at(";"); p.advance() {
		if p.kind == wordToken {
			words = append(words, p.text)
		} else if p.at("=") && isFirst {
			p.outputs = words
		}
	}
	if !isFirst {
		p.blocks[0].mode = maybeRun
	}
}

func (p *program) statement() {
	switch {
	case p.kind == wordToken && (slices.Contains(harmlessCommands, p.text) && p.peek().text != "=" || p.mode() == skipped && p.peek().kind == wordToken):
		p.command()
	case p.kind == wordToken:
		r := p.reference(false)
		_, isVariable := p.variables[r.name]
		switch {
		case p.kind == signToken && strings.HasSuffix(p.text, "=") && !slices.Contains([]string{"==", "~=", "!=", "<=", ">="}, p.text):
			p.assignment(r)
		case len(r.subscripts) == 0 && !isVariable && !p.structs[r.name] && p.mode() != skipped: // it may be a script
			p.fail(p.notFollowed(r.line))
		}
	case p.accept("["):
		p.multipleAssignment()
	}
	if !p.atStatementEnd() && (p.kind != wordToken || !strings.HasPrefix(p.text, "end")) {
		p.unexpected()
	}
}

func (p *program) command() {
	p.advance()
	if p.accept("(") {
		p.subscripts(")")
	}
	for !p.atStatementEnd() {
		p.advance()
	}
}

// assignment reads on from the = sign, or from one such as Octave's *=.
func (p *program) assignment(target reference) {
	operator := strings.TrimPrefix(strings.TrimSuffix(p.text, "="), ".")
	if _, known := operators[operator]; !strings.HasSuffix(p.text, "=") || operator != "" && !known {
		p.unexpected()
	}
	p.advance()
	value := p.expression(0, false)
	if operator != "" {
		value = combine(p.valueOf(target), operator, value)
	}
	p.assign(target, value)
}

// multipleAssignment knows what idx_bus and its kin return.
func (p *program) multipleAssignment() {
	var targets []reference
	for p.kind != endOfFile && !p.accept("]") {
		switch {
		case p.kind == wordToken:
			targets = append(targets, p.reference(true))
		case p.accept("~"):
			targets = append(targets, reference{name: "~"})
		case !p.accept(",") && !p.accept("\n"):
			p.unexpected()
		}
	}
	p.expect("=")
	names := strings.Fields(indexFunctions[p.text])
	p.expression(0, false)
	for i, target := range targets {
		var value matrix
		if i < len(names) {
			value = scalar(float64(caseConstants[names[i]]))
		}
		p.assign(target, value)
	}
}

func (p *program) assign(target reference, value matrix) {
	mode, why := p.mode(), p.notFollowed(target.line)
	if mode == skipped {
		return
	}
	if column, isColumn := caseConstants[target.name]; isColumn && value.equals(column) && p.valueOf(target).equals(column) {
		return
	} else if isColumn && p.loops > 0 {
		p.fail(why)
	}
	if mode == maybeRun {
		value = matrix{written: value.written && len(value.cells) == 0}
	}
	old := p.variables[target.name]
	deletes := value.written && len(value.cells) == 0
	isTable := columnsNeeded[target.name[strings.LastIndexByte(target.name, '.')+1:]] != nil
	if isTable && old.known && !target.tangled && len(target.subscripts) == 2 && !deletes {
		if columns, ok := target.subscripts[1].places(old.cols); ok && len(columns) <= max(old.cols, maxDepth) {
			if !target.subscripts[0].all {
				value = matrix{}
			}
			old.cells = slices.Clone(old.cells) // another variable may share them
			old.setColumns(columns, value, why)
			p.variables[target.name] = old
			return
		}
	}
	if target.indexed || target.tangled {
		value = matrix{why: old.why}
	}
	if !value.known || !value.written {
		value.why = cmp.Or(value.why, why)
	}
	if p.structs[target.name] {
		for name := range p.variables {
			if strings.HasPrefix(name, target.name+".") {
				p.variables[name] = matrix{why: why}
			}
		}
		delete(p.structs, target.name)
	}
	for i, c := range target.name {
		if c == '.' {
			p.structs[target.name[:i]] = true
		}
	}
	p.variables[target.name] = value
}
