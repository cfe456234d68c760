package loader

import (
	"slices"

	"github.com/availsim/availsim/internal/input/table"
)

// Version is the newest study format that this program reads.
const Version = 2

const tooManyEdges = "the study is past the limit of 5 million edges; reduce the network"

// kind is what a field holds.
type kind uint8

const (
	textKind kind = iota
	nameKind
	namesKind
	flagKind
	countKind
	flowKind
	volumeKind
	durationKind
	rateKind
	shareKind
	numberKind
	coordinateKind
	lawKind
	nestedKind // a list or a mapping that the decoder opens itself
)

type field struct {
	key  string
	kind kind
	help string
}

// form is the set of keys that one kind of mapping may have. The loader, the table reader,
// --set and the JSON Schema all follow these forms.
type form struct {
	noun     string
	fields   []field
	required []string
}

func (f *form) field(key string) (field, bool) {
	for i := range f.fields {
		if f.fields[i].key == key {
			return f.fields[i], true
		}
	}
	return field{}, false
}

func (f *form) keys() []string {
	keys := make([]string, len(f.fields))
	for i := range f.fields {
		keys[i] = f.fields[i].key
	}
	return keys
}

// role gives one name to the keys that say the same thing in different ways.
func role(key string) string {
	switch key {
	case "mttf", "mtbf", "failure_rate":
		return "failure"
	case "mttr", "repair_rate":
		return "repair"
	}
	return key
}

var (
	idField      = field{"id", nameKind, "Its name, as typed."}
	membersField = field{"members", namesKind, "Ids of nodes and edges; nodes.ID or edges.ID where an id is both."}

	modeFields = []field{
		{"mttf", durationKind, "Mean time to failure, exponential."},
		{"mtbf", durationKind, "The same as mttf."},
		{"failure_rate", rateKind, "Failures per time, exponential."},
		{"failure", lawKind, "Law of the time to failure."},
		{"mttr", durationKind, "Mean time to repair, exponential."},
		{"repair_rate", rateKind, "Repairs per time, exponential."},
		{"repair", lawKind, "Law of the time to repair."},
		{"remaining", shareKind, "Share of the rating kept while failed."},
		{"delay", lawKind, "Time that passes, with the crew held, before the repair."},
		{"crew", nameKind, "The crew that the repair needs."},
		{"spare", nameKind, "The spare that the repair needs."},
	}
	partFields = slices.Concat([]field{
		{"label", nameKind, "A name for drawings."},
		{"capacity", flowKind, "The most that may pass."},
		{"profile", nameKind, "Multiplies a node's supply and demand, or an edge's capacity."},
		{"modes", nestedKind, "Further ways to fail, each with its own clock."},
	}, modeFields)
	nodeFields = []field{
		{"supply", flowKind, "The most that it can put in."},
		{"demand", flowKind, "What it wants to take out."},
		{"priority", countKind, "Demands with lower numbers are served first."},
		{"storage", nestedKind, "A tank, linepack or battery."},
		{"x", coordinateKind, "Its place in drawings, growing eastward."},
		{"y", coordinateKind, "Its place in drawings, growing northward."},
	}
	edgeFields = []field{
		{"directed", flagKind, "If false, both directions share the capacity."},
		{"min_flow", flowKind, "What it must carry unless it is stopped."},
	}
	typeField = field{"type", nameKind, "The type that gives its defaults."}

	nodeForm = &form{"node", slices.Concat([]field{idField, typeField}, nodeFields, partFields), []string{"id"}}
	edgeForm = &form{"edge", slices.Concat([]field{
		idField, {"from", nameKind, "The node that it leaves."}, {"to", nameKind, "The node that it enters."}, typeField,
	}, edgeFields, partFields), []string{"from", "to"}}
	typeForm    = &form{"type", slices.Concat(nodeFields, edgeFields, partFields), nil}
	modeForm    = &form{"mode", slices.Concat([]field{idField}, modeFields), nil}
	modeRowForm = &form{"mode", slices.Concat([]field{
		{"component", nameKind, "The node or edge that it belongs to."},
	}, modeForm.fields), []string{"component"}}
	groupForm = &form{"group", slices.Concat([]field{idField, membersField}, modeFields), []string{"id", "members"}}
	crewForm  = &form{"crew", []field{idField, {"size", countKind, "Repairs that it can do at once."}}, []string{"id"}}
	spareForm = &form{"spare", []field{
		idField,
		{"stock", countKind, "Spares on the shelf at the start."},
		{"lead_time", lawKind, "Time from an order to its delivery."},
	}, []string{"id", "stock", "lead_time"}}
	maintenanceForm = &form{"maintenance", []field{
		idField, membersField,
		{"first", durationKind, "When it first starts."},
		{"every", durationKind, "Time from one start to the next."},
		{"duration", lawKind, "How long it lasts."},
		{"remaining", shareKind, "Share of the rating kept meanwhile."},
		{"renews", flagKind, "If true, modes that are not failed are as new afterwards."},
	}, []string{"id", "members", "every", "duration"}}
	standbyForm = &form{"standby", []field{
		idField, membersField,
		{"duty", countKind, "How many members run at once."},
		{"switch_time", lawKind, "Time that a member takes to start."},
		{"start_failure", shareKind, "Chance that a start fails, by the member's first mode."},
	}, []string{"id", "members"}}
	storageForm = &form{"storage", []field{
		{"volume", volumeKind, "What it holds when full, in the study's volume unit."},
		{"initial", shareKind, "How full it is when the warm-up begins."},
		{"fill_rate", flowKind, "The most that may flow in."},
		{"draw_rate", flowKind, "The most that may flow out."},
	}, []string{"volume"}}
	lawForm = &form{"law", []field{
		{"dist", textKind, "The family."},
		{"mean", durationKind, "The mean."},
		{"sd", durationKind, "The standard deviation."},
		{"shape", numberKind, "The shape."},
		{"scale", durationKind, "The characteristic life."},
		{"min", durationKind, "The least value."},
		{"mode", durationKind, "The likeliest value."},
		{"max", durationKind, "The greatest value."},
		{"value", durationKind, "The only value."},
		{"values", nestedKind, "Values that are equally likely."},
	}, []string{"dist"}}

	fileFields = []field{
		{"file", textKind, "A CSV, TSV or xlsx file, relative to the study."},
		{"sheet", textKind, "The sheet of a workbook."},
		{"decimal", textKind, "point or comma, where the numbers do not show which."},
	}
	tableForm = &form{"table", slices.Concat(fileFields, []field{
		{"columns", nestedKind, "For each field, the heading of its column; null ignores a column."},
		{"defaults", nestedKind, "Fields for rows that leave them empty."},
	}), []string{"file"}}
	profileForm = &form{"profile", slices.Concat([]field{
		{"step", durationKind, "How long each value holds."},
		{"values", nestedKind, "The factors, which repeat."},
		{"column", textKind, "The heading of the file's column of factors."},
	}, fileFields), []string{"step"}}

	sweepForm = &form{"sweep", []field{
		{"scenarios", nestedKind, "Named sets of changes."},
		{"grid", nestedKind, "For each path, the values to try."},
		{"sample", nestedKind, "A Latin hypercube sample of uncertain inputs."},
	}, nil}
	scenarioForm = &form{"scenario", []field{
		{"name", nameKind, "Its name in the results."},
		{"set", nestedKind, "For each path, its value."},
	}, []string{"name"}}
	sampleForm = &form{"sample", []field{
		{"count", countKind, "How many points to draw."},
		{"vary", nestedKind, "For each path, the law of its value."},
	}, []string{"count", "vary"}}

	studyForm = &form{"study", []field{
		{"version", countKind, "The format's version."},
		{"name", textKind, "The study's name in results."},
		{"flow_unit", textKind, "The unit of every flow, such as MW or Sm3/d."},
		{"horizon", durationKind, "Measured time per replication."},
		{"warmup", durationKind, "Time simulated before the measured time."},
		{"start", textKind, "new: all is up and of age zero. steady: drawn from the long-run state."},
		{"replications", countKind, "How many histories to simulate."},
		{"seed", countKind, "Selects the random streams."},
		{"precision", shareKind, "Stop once the 95% half-width of unserved is this share of its mean."},
		{"period", durationKind, "Step of the periods table."},
		{"age_when_stopped", flagKind, "If false, no node or edge ages while throughput is 0."},
		{"reruns", countKind, "How many leading causes of loss are measured by paired reruns."},
		{"types", nestedKind, "Named sets of defaults for nodes and edges."},
		{"profiles", nestedKind, "Named step functions of time."},
		{"nodes", nestedKind, "Rows, tables or both."},
		{"edges", nestedKind, "Rows, tables or both."},
		{"modes", nestedKind, "Failure modes, each naming its component."},
		{"groups", nestedKind, "Common causes."},
		{"crews", nestedKind, "Repair crews."},
		{"spares", nestedKind, "Stocks of spares."},
		{"maintenance", nestedKind, "Planned downtime."},
		{"standby", nestedKind, "Sets of duty and standby units."},
		{"sweep", nestedKind, "Scenarios for the sweep command."},
		{"set", nestedKind, "Changes applied after the tables are read, as by --set."},
		{"files", nestedKind, "For a path named in the study, the file to read in its place."},
	}, []string{"horizon", "nodes"}}
)

// IsSetting reports whether a study has a key at its top level.
func IsSetting(key string) bool {
	_, known := studyForm.field(table.Key(key))
	return known
}

// sections are the keys of a study that hold rows, with the form of those rows.
var sections = map[string]*form{
	"nodes": nodeForm, "edges": edgeForm, "modes": modeRowForm, "groups": groupForm,
	"crews": crewForm, "spares": spareForm, "maintenance": maintenanceForm, "standby": standbyForm,
}

// innerForm returns the form of a field that is itself a mapping, or nil.
func innerForm(f field) *form {
	switch {
	case f.key == "storage":
		return storageForm
	case f.key == "sweep":
		return sweepForm
	case f.key == "sample":
		return sampleForm
	case f.kind == lawKind:
		return lawForm
	}
	return nil
}

// defaults are written into every study that lacks them, so a resolved study shows them.
var defaults = [][2]string{
	{"version", "1"}, {"warmup", "0"}, {"start", "new"}, {"replications", "1000"}, {"seed", "1"},
	{"period", "1y"}, {"age_when_stopped", "true"}, {"reruns", "10"},
}

// IsField reports whether a table of a section, such as "nodes" or "edges", may have a column of this name in the newest format.
func IsField(section, name string) bool {
	if sections[section] == nil {
		return false
	}
	_, known := newBinder(sections[section], &record{}).byHeading(name)
	return known
}
