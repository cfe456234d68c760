package loader

import "slices"

// These are the forms of the rows that describe a plant, inline or in tables.
var (
	idField      = v1("id", nameKind, "Its name, as typed.")
	membersField = v1("members", namesKind, "Ids of nodes and edges; nodes.ID or edges.ID where an id is both.")
	systemField  = v2("system", nameKind, "A free label, under which losses are summed.")

	modeFields = []field{
		v1("mttf", durationKind, "Mean time to failure, exponential."),
		v1("mtbf", durationKind, "The same as mttf."),
		v1("failure_rate", rateKind, "Failures per time, exponential."),
		v1("failure", lawKind, "Law of the time to failure."),
		v2("forced_outage_rate", shareKind, "Long-run share of time failed, which with the repair time gives exponential lives."),
		v2("unavailability", shareKind, "The same as forced_outage_rate."),
		v2("availability", shareKind, "Long-run share of time up, which with the repair time gives exponential lives."),
		v2("length", lengthKind, "Multiplies a failure rate that is given per length."),
		v2("failure_profile", nameKind, "The profile at whose pace its life is used up."),
		v1("mttr", durationKind, "Mean time to repair, exponential."),
		v1("repair_rate", rateKind, "Repairs per time, exponential."),
		v1("repair", lawKind, "Law of the time to repair."),
		v1("remaining", shareKind, "Share of the rating kept while failed."),
		v1("delay", lawKind, "Time that passes, with the crew held, before the repair."),
		v1("crew", nameKind, "The crew that the repair needs."),
		v1("spare", nameKind, "The spare that the repair needs."),
		v2("repair_priority", countKind, "Lower numbers go first in the queues for spares and crews."),
		v2("remaining_in_repair", shareKind, "Share of the rating kept from the end of the delay."),
		v2("hidden", flagKind, "If true, no repair is asked for until an inspection or a start finds it."),
		v2("while", textKind, "When it ages.").oneOf(ageings...),
		v2("age", durationKind, "How long it has survived at the start."),
		v2("restores", shareKind, "Share of its age that a repair removes."),
		v2("repair_cost", moneyKind, "Paid at each failure."),
	}
	partFields = slices.Concat([]field{
		v1("label", nameKind, "A name for drawings."),
		systemField,
		v1("capacity", flowKind, "The most that may pass."),
		v2("count", countKind, "So many independent copies, ID-1 to ID-N. A node needs at."),
		v1("profile", nameKind, "Multiplies a node's supply and demand, or an edge's capacity."),
		v2("capital_cost", moneyKind, "Paid at time 0, for each copy."),
		v2("unit_cost", moneyKind, "Paid at time 0, per unit of capacity, else of supply."),
		v2("annual_cost", moneyKind, "Paid evenly, per 8,760 h, for each copy."),
		v2("ramp_up", blockKind, "A restart at a part of the rating.").of(rampForm),
		v1("modes", rowsKind, "Further ways to fail, each with its own clock.").of(modeForm),
	}, modeFields)
	nodeFields = []field{
		v1("supply", flowKind, "The most that it can put in."),
		v1("demand", flowKind, "What it wants to take out."),
		v1("priority", countKind, "Demands with lower numbers are served first."),
		v2("at", nameKind, "A node that it is joined to, both ways and without limit."),
		v2("region", nameKind, "The region that it lies in."),
		v2("customers", numberKind, "How many customers its demand serves, for saifi and saidi."),
		v2("price", moneyKind, "What a unit of its demand costs if unserved, in place of the study's. It needs sharing."),
		v1("storage", blockKind, "A tank, linepack or battery.").of(storageForm),
		v1("x", coordinateKind, "Its place in drawings, growing eastward."),
		v1("y", coordinateKind, "Its place in drawings, growing northward."),
	}
	edgeFields = []field{
		v1("directed", flagKind, "If false, both directions share the capacity."),
		v1("min_flow", flowKind, "What it must carry unless it is stopped."),
	}
	typeField = v1("type", nameKind, "The type that gives its defaults.")

	nodeForm = &form{"node", slices.Concat([]field{idField, typeField}, nodeFields, partFields), []string{"id"}}
	edgeForm = &form{"edge", slices.Concat([]field{
		idField, v1("from", nameKind, "The node that it leaves."), v1("to", nameKind, "The node that it enters."), typeField,
	}, edgeFields, partFields), []string{"from", "to"}}
	typeForm    = &form{"type", slices.Concat(nodeFields, edgeFields, partFields), nil}
	modeForm    = &form{"mode", slices.Concat([]field{idField}, modeFields), nil}
	modeRowForm = &form{"mode", slices.Concat([]field{
		v1("component", nameKind, "The node or edge that it belongs to."),
	}, modeForm.fields), []string{"component"}}
	groupForm = &form{"group", slices.Concat([]field{idField, membersField, systemField}, modeFields), []string{"id", "members"}}
	crewForm  = &form{"crew", []field{
		idField,
		v1("size", countKind, "Repairs that it can do at once."),
		v2("profile", nameKind, "The profile at whose pace its delays and repairs pass."),
		v2("unit_cost", moneyKind, "Paid at time 0, per unit of size."),
		v2("annual_cost", moneyKind, "Paid evenly, per 8,760 h and unit of size."),
	}, []string{"id"}}
	spareForm = &form{"spare", []field{
		idField,
		v1("stock", countKind, "Spares on the shelf at the start."),
		v1("lead_time", lawKind, "Time from an order to its delivery."),
		v2("unit_cost", moneyKind, "Paid at time 0, per spare in stock."),
	}, []string{"id", "stock", "lead_time"}}
	maintenanceForm = &form{"maintenance", []field{
		idField, membersField, systemField,
		v1("first", durationKind, "When it first starts.").or(datePattern),
		v1("every", durationKind, "Time from one start to the next.").or(calendarPattern),
		v1("duration", lawKind, "How long it lasts."),
		v1("remaining", shareKind, "Share of the rating kept meanwhile."),
		v1("renews", flagKind, "If true, modes that are not failed are as new afterwards."),
		v2("inspects", flagKind, "If true, its end finds the members' hidden failures."),
		v2("stagger", durationKind, "How much later than the one before each member is taken."),
		v2("cost", moneyKind, "Paid at each start."),
	}, []string{"id", "members", "every", "duration"}}
	standbyForm = &form{"standby", []field{
		idField, membersField,
		v1("duty", countKind, "How many members run at once."),
		v1("switch_time", lawKind, "Time that a member takes to start."),
		v1("start_failure", shareKind, "Chance that a start fails, by the member's first mode."),
	}, []string{"id", "members"}}
	needForm = &form{"need", []field{
		idField, membersField,
		v1("of", namesKind, "Ids of the nodes, edges and other needs that it depends on; needs.ID where an id is also another's."),
		v1("at_least", countKind, "How many of those must be working. By default, all."),
		v1("remaining", shareKind, "Share of the rating that the members keep while it is not met."),
	}, []string{"id", "of"}}
	rampForm = &form{"ramp_up", []field{
		v2("duration", lawKind, "How long it lasts."),
		v2("remaining", shareKind, "Share of the rating kept meanwhile."),
	}, []string{"duration"}}
	storageForm = &form{"storage", []field{
		v1("volume", volumeKind, "What it holds when full, in the study's volume unit."),
		v1("initial", shareKind, "How full it is when the warm-up begins."),
		v1("fill_rate", flowKind, "The most that may flow in.").bare(),
		v1("draw_rate", flowKind, "The most that may flow out.").bare(),
		v2("fill_efficiency", shareKind, "Share of what flows in that is stored.").bare(),
		v2("draw_efficiency", shareKind, "Share of what is taken from the store that flows out.").bare(),
		v2("unit_cost", moneyKind, "Paid at time 0, per unit of volume."),
	}, []string{"volume"}}
	lawForm = &form{"law", []field{
		v1("dist", textKind, "The family.").oneOf(lawFamilies()...),
		v1("mean", durationKind, "The mean."),
		v1("sd", durationKind, "The standard deviation."),
		v1("shape", numberKind, "The shape."),
		v1("scale", durationKind, "The characteristic life."),
		v2("beta", numberKind, "The shape of a Weibull law, beside eta."),
		v2("eta", durationKind, "The characteristic life, beside beta."),
		v2("location", durationKind, "The least value of a Weibull law."),
		v2("median", durationKind, "The median."),
		v2("error_factor", numberKind, "The 95th percentile over the median."),
		v2("mu", logarithmKind, "The mean of ln(hours)."),
		v2("sigma", numberKind, "The standard deviation of ln(hours)."),
		v1("min", durationKind, "The least value."),
		v1("mode", durationKind, "The likeliest value."),
		v1("max", durationKind, "The greatest value."),
		v1("value", durationKind, "The only value."),
		v1("values", valuesKind, "Values that are equally likely."),
	}, []string{"dist"}}
)

// ageings are the values of `while`, in the order of model.Ageing.
var ageings = []string{"duty", "running", "standby", "always"}
