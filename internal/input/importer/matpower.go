package importer

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/availsim/availsim/internal/input/quantity"
)

// Columns of the case format, from 0.
const (
	busID, busType, busLoad                        = 0, 1, 2
	genBus, genStatus, genMax, genMin              = 0, 7, 8, 9
	branchFrom, branchTo, branchRate, branchStatus = 0, 1, 5, 10
	dcFrom, dcTo, dcStatus, dcMin, dcMax           = 0, 1, 2, 9, 10

	isolatedBus = 4
)

var columnsNeeded = map[string][]int{
	"bus": {busID, busType, busLoad}, "gen": {genBus, genStatus, genMax},
	"branch": {branchFrom, branchTo, branchRate, branchStatus}, "dcline": {dcFrom, dcTo, dcStatus, dcMin, dcMax},
}

const (
	busTypes   = "PQ PV REF NONE"
	busColumns = "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN"

	genInputs, genResults = "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN ", "MU_PMAX MU_PMIN MU_QMAX MU_QMIN "
	genCurves             = "PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF "

	branchInputs, branchResults = "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ", "PF QF PT QT MU_SF MU_ST "
	branchAngles, angleResults  = "ANGMIN ANGMAX ", "MU_ANGMIN MU_ANGMAX"
)

// indexFunctions gives the names that each of MATPOWER's functions returns. They are not in the order of the columns.
var indexFunctions = map[string]string{
	"idx_bus": busTypes + " " + busColumns, "idx_gen": genInputs + genResults + genCurves,
	"idx_brch": branchInputs + branchResults + branchAngles + angleResults,
}

// caseConstants are what define_constants sets.
var caseConstants = func() map[string]int {
	constants := map[string]int{}
	for _, names := range []string{busTypes, busColumns, genInputs + genCurves + genResults, branchInputs + branchAngles + branchResults + angleResults} {
		for i, name := range strings.Fields(names) {
			constants[name] = i + 1
		}
	}
	return constants
}()

type matrixRow struct {
	line   int
	values []float64
}

type matpowerReader struct {
	*network
	matrices map[string][]matrixRow
	names    []string
}

func parseMATPOWER(n *network, text string) error {
	p, err := runProgram(n, text)
	if err != nil {
		return err
	}
	r, prefix := &matpowerReader{network: n, matrices: map[string][]matrixRow{}}, casePrefix(p)
	for _, name := range []string{"bus", "gen", "branch", "dcline"} {
		m, found := p.variables[prefix+name]
		if !found && name != "dcline" {
			return cmp.Or(p.variables[strings.TrimSuffix(prefix, ".")].why,
				n.errorf(p.line, "there is no table %s; save the case again with savecase", prefix+name))
		}
		if err := r.take(name, m); err != nil {
			return err
		}
	}
	if names := p.variables[prefix+"bus_name"].texts; len(names) == len(r.matrices["bus"]) {
		r.names = names
	}
	r.build()
	return nil
}

// casePrefix returns what stands before the names of the tables: the function's output, or nothing in version 1 of the format.
func casePrefix(p *program) string {
	if len(p.outputs) == 1 {
		return p.outputs[0] + "."
	}
	for _, name := range append([]string{"mpc.bus"}, slices.Sorted(maps.Keys(p.variables))...) {
		if _, found := p.variables[name]; found && (name == "bus" || strings.HasSuffix(name, ".bus") && p.outputs == nil) {
			return strings.TrimSuffix(name, "bus")
		}
	}
	return "mpc."
}

// take keeps a table whose needed cells are all known.
func (r *matpowerReader) take(name string, m matrix) error {
	if m.why != nil {
		return m.why
	}
	for i := range m.rows {
		row, needed := matrixRow{m.lines[i], m.cells[i*m.cols : (i+1)*m.cols]}, columnsNeeded[name]
		if least := slices.Max(needed) + 1; m.cols < least {
			return cmp.Or(m.whyColumn[m.cols-1], r.errorf(row.line, "a row of %s has %d columns but needs at least %d; complete it", name, m.cols, least))
		}
		if name == "gen" && row.values[genMax] <= 0 && row.values[genStatus] > 0 {
			needed = append(slices.Clip(needed), genMin)
		}
		for _, column := range needed {
			if column < m.cols && math.IsNaN(row.values[column]) || column >= m.cols && m.whyColumn[column] != nil {
				return cmp.Or(m.whyColumn[column], r.errorf(row.line, "column %d of %s holds NaN; write a plain number", column+1, name))
			}
		}
		r.matrices[name] = append(r.matrices[name], row)
	}
	return nil
}

// dispatchableLoads returns what each bus draws through generators that can only consume.
func (r *matpowerReader) dispatchableLoads() map[float64]float64 {
	loads, count := map[float64]float64{}, 0
	for _, row := range r.matrices["gen"] {
		if c := row.values; c[genStatus] > 0 && c[genMax] <= 0 {
			if draw := -slices.Min(c[genMax:min(genMin+1, len(c))]); draw > 0 {
				loads[c[genBus]] += draw
				count++
			}
		}
	}
	if count > 0 {
		r.remarkf("Dispatchable loads (generators with a negative Pmin and no positive Pmax) are added in full to their buses' demands: %d in all.", count)
	}
	return loads
}

func (r *matpowerReader) build() {
	r.flowUnit = "MW"
	r.remarkf("This is a transport model, without Kirchhoff's voltage law: power takes any route with spare rating, " +
		"so it may deliver more than the real grid. Losses, shunts and minimum outputs are left out.")
	r.remarkf("The generators do not fail until you add mttf and mttr columns to generators.csv.")
	text := quantity.Format
	isolated, loads := map[float64]bool{}, r.dispatchableLoads()
	for i, row := range r.matrices["bus"] {
		v := node{line: row.line, id: text(row.values[busID])}
		load := row.values[busLoad]
		if load < 0 {
			v.supply = text(-load)
		}
		if extra := loads[row.values[busID]]; extra > 0 {
			load = quantity.Round(max(load, 0)+extra, 15)
		}
		if load > 0 {
			v.demand = text(load)
		}
		if i < len(r.names) {
			v.label = r.names[i]
		}
		isolated[row.values[busID]] = row.values[busType] == isolatedBus
		if !isolated[row.values[busID]] {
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
