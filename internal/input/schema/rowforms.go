package schema

import "slices"

// These are the forms of the rows that describe a plant, inline or in tables.
var (
	idField      = v1("id", NameKind, "Its name, as typed.")
	membersField = v1("members", NamesKind, "Ids of nodes and edges; nodes.ID or edges.ID where an id is both.")
	systemField  = v2("system", NameKind, "A free label, under which losses are summed.")

	modeFields = []Field{
		v1("mttf", DurationKind, "Mean time to failure, exponential."),
		v1("mtbf", DurationKind, "The same as mttf."),
		v1("failure_rate", RateKind, "Failures per time, exponential."),
		v1("failure", LawKind, "Law of the time to failure."),
		v2("forced_outage_rate", ShareKind, "Long-run share of time failed, which with the repair time gives exponential lives."),
		v2("unavailability", ShareKind, "The same as forced_outage_rate."),
		v2("availability", ShareKind, "Long-run share of time up, which with the repair time gives exponential lives."),
		v2("length", LengthKind, "Multiplies a failure rate that is given per length."),
		v2("failure_profile", NameKind, "The profile at whose pace its life is used up."),
		v1("mttr", DurationKind, "Mean time to repair, exponential."),
		v1("repair_rate", RateKind, "Repairs per time, exponential."),
		v1("repair", LawKind, "Law of the time to repair, or never."),
		v1("remaining", ShareKind, "Share of the rating kept while failed."),
		v1("delay", LawKind, "Time that passes, with the crew held, before the repair."),
		v1("crew", NameKind, "The crew that the repair needs."),
		v1("spare", NameKind, "The spare that the repair needs."),
		v2("repair_priority", CountKind, "Lower numbers go first in the queues for spares and crews."),
		v2("remaining_in_repair", ShareKind, "Share of the rating kept from the end of the delay."),
		v2("hidden", FlagKind, "If true, no repair is asked for until an inspection or a start finds it."),
		v2("while", TextKind, "When it ages.").oneOf(Ageings...),
		v2("age", DurationKind, "How long it has survived at the start."),
		v2("restores", ShareKind, "Share of its age that a repair removes."),
		v2("repair_cost", MoneyKind, "Paid at each failure."),
		v3("contained", FlagKind, "If true, its failure stops only its own component, though the study has breakers or switches."),
		v3("follows", NameKind, "The mode of the same component whose failure begins this one's life."),
		v3("repairs_to", NameKind, "The earlier mode that its repair leaves failed."),
	}
	partFields = slices.Concat([]Field{
		v1("label", NameKind, "A name for drawings."),
		systemField,
		v1("capacity", FlowKind, "The most that may pass."),
		v2("count", CountKind, "So many independent copies, ID-1 to ID-N. A node needs at."),
		v1("profile", NameKind, "Multiplies a node's supply and demand, or an edge's capacity."),
		v2("capital_cost", MoneyKind, "Paid at time 0, for each copy."),
		v2("unit_cost", MoneyKind, "Paid at time 0, per unit of capacity, else of supply."),
		v2("annual_cost", MoneyKind, "Paid evenly, per 8,760 h, for each copy."),
		switchTimeField,
		v2("ramp_up", BlockKind, "A restart at a part of the rating.").of(RampForm),
		v1("modes", RowsKind, "Further ways to fail, each with its own clock.").of(ModeForm),
	}, modeFields)
	nodeFields = []Field{
		v1("supply", FlowKind, "The most that it can put in."),
		v1("demand", FlowKind, "What it wants to take out."),
		v1("priority", CountKind, "Demands with lower numbers are served first."),
		v2("at", NameKind, "A node that it is joined to, both ways and without limit."),
		v2("region", NameKind, "The region that it lies in."),
		v2("customers", NumberKind, "How many customers its demand serves, for saifi, saidi and maifi."),
		v2("price", MoneyKind, "What a unit of its demand costs if unserved, in place of the study's. It needs sharing."),
		v1("storage", BlockKind, "A tank, linepack or battery.").of(StorageForm),
		v1("x", CoordinateKind, "Its place in drawings, growing eastward."),
		v1("y", CoordinateKind, "Its place in drawings, growing northward."),
	}
	edgeFields = []Field{
		v1("directed", FlagKind, "If false, both directions share the capacity."),
		v1("min_flow", FlowKind, "What it must carry unless it is stopped."),
		v3("breaker", TextKind, "The end at which a breaker or a fuse stands.").oneOf(Ends...),
		v3("switch", TextKind, "The end at which a switch or a valve stands.").oneOf(Ends...),
		v3("normally_open", FlagKind, "If true, it is open at both ends until it is needed."),
	}
	switchTimeField = v3("switch_time", LawKind, "The time until a fault is isolated.")
	typeField       = v1("type", NameKind, "The type that gives its defaults.")

	NodeForm = &Form{"node", slices.Concat([]Field{idField, typeField}, nodeFields, partFields), []string{"id"}}
	EdgeForm = &Form{"edge", slices.Concat([]Field{
		idField, v1("from", NameKind, "The node that it leaves."), v1("to", NameKind, "The node that it enters."), typeField,
	}, edgeFields, partFields), []string{"from", "to"}}
	TypeForm    = &Form{"type", slices.Concat(nodeFields, edgeFields, partFields), nil}
	ModeForm    = &Form{"mode", slices.Concat([]Field{idField}, modeFields), nil}
	ModeRowForm = &Form{"mode", slices.Concat([]Field{
		v1("component", NameKind, "The node or edge that it belongs to."),
	}, ModeForm.Fields), []string{"component"}}
	GroupForm = &Form{"group", slices.Concat([]Field{idField, membersField, systemField}, modeFields), []string{"id", "members"}}
	CrewForm  = &Form{"crew", []Field{
		idField,
		v1("size", CountKind, "Repairs that it can do at once."),
		v2("profile", NameKind, "The profile at whose pace its delays and repairs pass."),
		v2("unit_cost", MoneyKind, "Paid at time 0, per unit of size."),
		v2("annual_cost", MoneyKind, "Paid evenly, per 8,760 h and unit of size."),
	}, []string{"id"}}
	SpareForm = &Form{"spare", []Field{
		idField,
		v1("stock", CountKind, "Spares on the shelf at the start."),
		v1("lead_time", LawKind, "Time from an order to its delivery."),
		v2("unit_cost", MoneyKind, "Paid at time 0, per spare in stock."),
	}, []string{"id", "stock", "lead_time"}}
	MaintenanceForm = &Form{"maintenance", []Field{
		idField, membersField, systemField,
		v1("first", DurationKind, "When it first starts.").or(datePattern),
		v1("every", DurationKind, "Time from one start to the next.").or(calendarPattern),
		v1("duration", LawKind, "How long it lasts."),
		v1("remaining", ShareKind, "Share of the rating kept meanwhile."),
		v1("renews", FlagKind, "If true, modes that are not failed are as new afterwards."),
		v2("inspects", FlagKind, "If true, its end finds the members' hidden failures."),
		v2("stagger", DurationKind, "How much later than the one before each member is taken."),
		v2("cost", MoneyKind, "Paid at each start."),
	}, []string{"id", "members", "every", "duration"}}
	StandbyForm = &Form{"standby", []Field{
		idField, membersField,
		v1("duty", CountKind, "How many members run at once."),
		v1("switch_time", LawKind, "Time that a member takes to start."),
		v1("start_failure", ShareKind, "Chance that a start fails, by the member's first mode."),
	}, []string{"id", "members"}}
	NeedForm = &Form{"need", []Field{
		idField, membersField,
		v1("of", NamesKind, "Ids of the nodes, edges and other needs that it depends on; needs.ID where an id is also another's."),
		v1("at_least", CountKind, "How many of those must be working. By default, all."),
		v1("remaining", ShareKind, "Share of the rating that the members keep while it is not met."),
	}, []string{"id", "of"}}
	RampForm = &Form{"ramp_up", []Field{
		v2("duration", LawKind, "How long it lasts."),
		v2("remaining", ShareKind, "Share of the rating kept meanwhile."),
	}, []string{"duration"}}
	StorageForm = &Form{"storage", []Field{
		v1("volume", VolumeKind, "What it holds when full, in the study's volume unit."),
		v1("initial", ShareKind, "How full it is when the warm-up begins."),
		v1("fill_rate", FlowKind, "The most that may flow in.").bare(),
		v1("draw_rate", FlowKind, "The most that may flow out.").bare(),
		v2("fill_efficiency", ShareKind, "Share of what flows in that is stored.").bare(),
		v2("draw_efficiency", ShareKind, "Share of what is taken from the store that flows out.").bare(),
		v2("unit_cost", MoneyKind, "Paid at time 0, per unit of volume."),
	}, []string{"volume"}}
	LawForm = &Form{"law", []Field{
		v1("dist", TextKind, "The family.").oneOf(lawFamilies()...),
		v1("mean", DurationKind, "The mean."),
		v1("sd", DurationKind, "The standard deviation."),
		v1("shape", NumberKind, "The shape."),
		v1("scale", DurationKind, "The characteristic life."),
		v2("beta", NumberKind, "The shape of a Weibull law, beside eta."),
		v2("eta", DurationKind, "The characteristic life, beside beta."),
		v2("location", DurationKind, "The least value of a Weibull law."),
		v2("median", DurationKind, "The median."),
		v2("error_factor", NumberKind, "The 95th percentile over the median."),
		v2("mu", LogarithmKind, "The mean of ln(hours)."),
		v2("sigma", NumberKind, "The standard deviation of ln(hours)."),
		v1("min", DurationKind, "The least value."),
		v1("mode", DurationKind, "The likeliest value."),
		v1("max", DurationKind, "The greatest value."),
		v1("value", DurationKind, "The only value."),
		v1("values", ValuesKind, "Values that are equally likely."),
	}, []string{"dist"}}
)

// Ageings are the values of `while`, in the order of model.Ageing.
var Ageings = []string{"duty", "running", "standby", "always"}
