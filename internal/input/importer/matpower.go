package importer

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
)

// Columns of the case format, from 0.
const (
	busID, busType, busLoad                        = 0, 1, 2
	genBus, genStatus, genMax                      = 0, 7, 8
	branchFrom, branchTo, branchRate, branchStatus = 0, 1, 5, 10
	dcFrom, dcTo, dcStatus, dcMin, dcMax           = 0, 1, 2, 9, 10

	isolatedBus = 4
)

var (
	columnsNeeded = map[string][]int{
		"bus": {busID, busType, busLoad}, "gen": {genBus, genStatus, genMax},
		"branch": {branchFrom, branchTo, branchRate, branchStatus}, "dcline": {dcFrom, dcTo, dcStatus, dcMin, dcMax},
	}
	matrixStart = regexp.MustCompile(`^\s*(?:\w+\.)?(bus|gen|branch|dcline|bus_name)\s*=\s*[\[{](.*)$`)
	// Some cases end with code that converts their tables. Only a change of impedances is harmless here.
	tableEdit     = regexp.MustCompile(`^\s*(?:\w+\.)?(?:bus|gen|branch|dcline)\s*(\(.*\))?\s*=[^=]`)
	impedanceEdit = regexp.MustCompile(`^\s*\w+\.branch\(:,\s*\[?(?:\s*BR_[RXB],?)+\s*\]?\)\s*=`)
	busName       = regexp.MustCompile(`'((?:[^']|'')*)'`)
)

type matrixRow struct {
	line   int
	values []float64
}

type matpowerReader struct {
	*network
	matrices map[string][]matrixRow
	names    []string
	// current is the matrix being read, and pending the words of a row that goes on to the next line.
	current string
	pending []string
}

func parseMATPOWER(n *network, text string) error {
	r := &matpowerReader{network: n, matrices: map[string][]matrixRow{}}
	line, inComment := 0, false
	for row := range strings.Lines(text) {
		line++
		if trimmed := strings.TrimSpace(row); trimmed == "%{" || trimmed == "%}" {
			inComment = trimmed == "%{"
		} else if !inComment {
			if err := r.read(line, strings.TrimSuffix(row, "\n")); err != nil {
				return err
			}
		}
	}
	if r.current != "" {
		return n.errorf(line, "the file ends inside the %s table; it may be cut short", r.current)
	}
	for _, name := range []string{"bus", "gen", "branch"} {
		if _, found := r.matrices[name]; !found {
			return n.errorf(line, "there is no table mpc.%s; save the case again with savecase", name)
		}
	}
	r.build()
	return nil
}

func (r *matpowerReader) read(line int, row string) error {
	if r.current == "" {
		m := matrixStart.FindStringSubmatch(row)
		if m == nil {
			if tableEdit.MatchString(row) && !impedanceEdit.MatchString(row) {
				return r.errorf(line, "this code changes the case's tables, and is not run here; load the case in MATPOWER and write it out with savecase")
			}
			return nil
		}
		r.current, row = m[1], m[2]
		r.matrices[r.current] = nil
	}
	if r.current == "bus_name" {
		for _, m := range busName.FindAllStringSubmatch(row, -1) {
			r.names = append(r.names, table.Clean(strings.ReplaceAll(m[1], "''", "'")))
		}
		if strings.ContainsAny(busName.ReplaceAllString(row, ""), "}]") {
			r.current = ""
		}
		return nil
	}
	row, _, _ = strings.Cut(row, "%")
	row, _, continued := strings.Cut(row, "...")
	row, _, closed := strings.Cut(row, "]")
	pieces := strings.Split(row, ";")
	for i, piece := range pieces {
		r.pending = append(r.pending, strings.Fields(strings.ReplaceAll(piece, ",", " "))...)
		if len(r.pending) > 0 && (!continued || i < len(pieces)-1) {
			if err := r.endRow(line); err != nil {
				return err
			}
		}
	}
	if closed {
		r.current = ""
	}
	return nil
}

func (r *matpowerReader) endRow(line int) error {
	needed := columnsNeeded[r.current]
	row := matrixRow{line, make([]float64, needed[len(needed)-1]+1)}
	if len(r.pending) < len(row.values) {
		return r.errorf(line, "a row of %s has %d columns but needs at least %d; complete it", r.current, len(r.pending), len(row.values))
	}
	for _, column := range needed {
		x, err := strconv.ParseFloat(r.pending[column], 64)
		if err != nil || math.IsNaN(x) {
			return r.errorf(line, "column %d of %s holds %q; write a plain number", column+1, r.current, r.pending[column])
		}
		row.values[column] = x
	}
	if len(r.matrices[r.current]) == table.MaxRows {
		return r.tooLarge(line)
	}
	r.matrices[r.current], r.pending = append(r.matrices[r.current], row), r.pending[:0]
	return nil
}

func (r *matpowerReader) build() {
	r.flowUnit = "MW"
	r.remarkf("This is a transport model, without Kirchhoff's voltage law: power takes any route with spare rating, " +
		"so it may deliver more than the real grid. Losses, shunts and minimum outputs are left out.")
	r.remarkf("The generators do not fail until you add mttf and mttr columns to generators.csv.")
	text := quantity.Format
	isolated := map[float64]bool{}
	for i, row := range r.matrices["bus"] {
		v := node{line: row.line, id: text(row.values[busID])}
		if load := row.values[busLoad]; load > 0 {
			v.demand = text(load)
		} else if load < 0 {
			v.supply = text(-load)
		}
		if i < len(r.names) {
			v.label = r.names[i]
		}
		if isolated[row.values[busID]] = row.values[busType] == isolatedBus; !isolated[row.values[busID]] {
			r.nodes = append(r.nodes, v)
		}
	}
	for i, row := range r.matrices["gen"] {
		if c := row.values; c[genStatus] > 0 && c[genMax] > 0 && !isolated[c[genBus]] {
			r.generators = append(r.generators, node{line: row.line, id: "G" + strconv.Itoa(i+1), host: text(c[genBus]), supply: text(c[genMax])})
		}
	}
	link := func(line int, id string, from, to, capacity float64, directed bool) {
		if !isolated[from] && !isolated[to] {
			r.edges = append(r.edges, edge{line, id, text(from), text(to), directed, []attribute{{capacityName, text(capacity)}}})
		}
	}
	for _, row := range r.matrices["branch"] {
		if c := row.values; c[branchStatus] != 0 {
			if c[branchRate] == 0 {
				c[branchRate] = math.Inf(1)
			}
			link(row.line, "", c[branchFrom], c[branchTo], c[branchRate], false)
		}
	}
	for i, row := range r.matrices["dcline"] {
		switch c, id := row.values, "DC"+strconv.Itoa(i+1); {
		case c[dcStatus] <= 0:
		case c[dcMin] == -c[dcMax] || c[dcMin] >= 0:
			link(row.line, id, c[dcFrom], c[dcTo], c[dcMax], c[dcMin] >= 0)
		default:
			link(row.line, id, c[dcFrom], c[dcTo], max(c[dcMax], 0), true)
			link(row.line, id+"-back", c[dcTo], c[dcFrom], -c[dcMin], true)
		}
	}
}
