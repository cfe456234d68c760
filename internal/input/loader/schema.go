package loader

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/input/table"
)

// Version is the newest study format that this program reads.
const Version = 2

// These are the forms of a study's top level and of its blocks. Freeze writes the keys in the order of studyForm.
var (
	fileFields = []field{
		v1("sheet", textKind, "The sheet of a workbook."),
		v1("decimal", textKind, "point or comma, where the numbers do not show which."),
		v2("encoding", textKind, "The encoding of a text file, such as windows-1251 or gbk."),
	}
	stepField     = v1("step", durationKind, "How long each value holds. Without it, the file's times say.")
	weathersField = v1("file", namesKind, "A CSV, TSV, xlsx or Parquet file, relative to the study, or a list with one for each weather year.")
	tableForm     = &form{"table", slices.Concat([]field{
		v1("file", textKind, "A CSV, TSV, xlsx or Parquet file, relative to the study."),
	}, fileFields, []field{
		v1("columns", nestedKind, "For each field, the heading of its column; null ignores a column."),
		v1("defaults", nestedKind, "Fields for rows that leave them empty."),
	}), []string{"file"}}
	profileForm = &form{"profile", slices.Concat([]field{
		stepField, weathersField,
		v1("values", valuesKind, "The factors, which repeat."),
		v1("column", textKind, "The heading of the file's column of factors."),
	}, fileFields), nil}
	seriesForm = &form{"series", slices.Concat([]field{
		idField, weathersField, stepField,
		v2("as", textKind, "factor: a column multiplies ratings. flow: it is the flow, split among the rows that use it.").oneOf("factor", "flow"),
		v2("scale", numberKind, "Multiplies every value."),
	}, fileFields), []string{"file"}}

	sweepForm = &form{"sweep", []field{
		v1("scenarios", rowsKind, "Named sets of changes.").of(scenarioForm),
		v1("grid", nestedKind, "For each path, the values to try."),
		v1("sample", blockKind, "A Latin hypercube sample of uncertain inputs.").of(sampleForm),
	}, nil}
	scenarioForm = &form{"scenario", []field{
		v1("name", nameKind, "Its name in the results."),
		v1("set", nestedKind, "For each path, its value."),
	}, []string{"name"}}
	sampleForm = &form{"sample", []field{
		v1("count", countKind, "How many points to draw."),
		v1("vary", nestedKind, "For each path, the law of its value."),
	}, []string{"count", "vary"}}

	optimiseForm = &form{"optimise", []field{
		v2("choices", nestedKind, "For each path, the values that a design may give it."),
		v2("minimise", textKind, "The metric to make least. By default, total_cost."),
		v2("maximise", textKind, "The metric to make greatest."),
		v2("minimize", textKind, "The same as minimise."),
		v2("maximize", textKind, "The same as maximise."),
		v2("subject_to", namesKind, "Conditions on the means of metrics, such as availability >= 0.99."),
	}, []string{"choices"}}

	studyForm = &form{"study", []field{
		v1("version", countKind, "The format's version."),
		v1("name", textKind, "The study's name in results."),
		v1("flow_unit", textKind, "The unit of every flow, such as MW or Sm3/d."),
		v1("horizon", durationKind, "Measured time per replication."),
		v1("warmup", durationKind, "Time simulated before the measured time."),
		v2("start_date", textKind, "The date at time 0, such as 2020-01-01."),
		v1("start", textKind, "new: all is up and of age zero. steady: drawn from the long-run state.").oneOf("new", "steady"),
		v1("replications", countKind, "How many histories to simulate."),
		v1("seed", countKind, "Selects the random streams."),
		v1("precision", shareKind, "Stop once the 95% half-width of unserved is this share of its mean.").or("^none$"),
		v1("period", durationKind, "Step of the periods table.").or(calendarPattern),
		v1("age_when_stopped", flagKind, "If false, no node or edge ages while throughput is 0."),
		v2("store_order", textKind, "listed: stores draw and fill in that order. longest: those that would last longest go first.").oneOf("listed", "longest"),
		v2("sharing", textKind, "How a shortfall is shared among the demands, which gives results for each.").oneOf("none", "proportional", "local"),
		v2("losses", textKind, "How the table of losses is found: auto samples where exact would be slow.").oneOf("auto", "exact", "off"),
		v2("price", moneyKind, "What a unit of volume unserved costs."),
		v2("currency", textKind, "A label for sums of money."),
		v2("discount_rate", shareKind, "The yearly rate at which later sums count for less."),
		v1("reruns", countKind, "How many leading causes of loss are measured by paired reruns."),
		v1("types", namedKind, "Named sets of defaults for nodes and edges.").of(typeForm),
		v1("profiles", namedKind, "Named step functions of time.").of(profileForm),
		v2("series", rowsKind, "Files whose columns are profiles, named by their headings.").of(seriesForm),
		v1("nodes", sectionKind, "Rows, tables or both.").of(nodeForm),
		v1("edges", sectionKind, "Rows, tables or both.").of(edgeForm),
		v1("modes", sectionKind, "Failure modes, each naming its component.").of(modeRowForm),
		v1("groups", sectionKind, "Common causes.").of(groupForm),
		v1("crews", sectionKind, "Repair crews.").of(crewForm),
		v1("spares", sectionKind, "Stocks of spares.").of(spareForm),
		v1("maintenance", sectionKind, "Planned downtime.").of(maintenanceForm),
		v1("standby", sectionKind, "Sets of duty and standby units.").of(standbyForm),
		v2("needs", sectionKind, "What members need in order to run, such as power.").of(needForm),
		v1("sweep", blockKind, "Scenarios for the sweep command.").of(sweepForm),
		v2("optimise", blockKind, "Designs for the optimise command.").of(optimiseForm),
		v2("optimize", blockKind, "The same as optimise.").of(optimiseForm),
		v1("set", nestedKind, "Changes applied after the tables are read, as by --set."),
		v1("files", nestedKind, "For a path named in the study, the file to read in its place."),
	}, []string{"horizon", "nodes"}}
)

// defaults are written into every study that lacks them, so a resolved study shows them.
// They are part of its hash, so a later key must not join them.
var defaults = [][2]string{
	{"version", "1"}, {"warmup", "0"}, {"start", "new"}, {"replications", "1000"}, {"seed", "1"},
	{"period", "1y"}, {"age_when_stopped", "true"}, {"reruns", "10"},
}

// withDefaults adds the default settings, and the file's name, where a study lacks them.
func withDefaults(root value) value {
	base := filepath.Base(root.pos.File)
	name := [2]string{"name", table.Clean(strings.ToValidUTF8(strings.TrimSuffix(base, filepath.Ext(base)), "?"))}
	for _, d := range append([][2]string{name}, defaults...) {
		if root.get(d[0]).shape == absent {
			root = root.with(d[0], text(d[1], root.pos))
		}
	}
	return root
}

// tooManyEdges is the message for a study that is past the limit on size.
const tooManyEdges = "the study is past the limit of 5 million edges; reduce the network"
