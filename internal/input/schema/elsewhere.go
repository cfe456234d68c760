package schema

import (
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/table"
)

// homes says where each form is written.
var homes = []struct {
	form  *Form
	where string
}{
	{StudyForm, "at the top level of the study"},
	{NodeForm, "on a node"},
	{EdgeForm, "on an edge"},
	{StorageForm, "inside `storage: {...}`"},
	{GroupForm, "under `groups`"},
	{CrewForm, "under `crews`"},
	{SpareForm, "under `spares`"},
	{MaintenanceForm, "under `maintenance`"},
	{StandbyForm, "under `standby`"},
	{NeedForm, "under `needs`"},
	{ModeRowForm, "under the top-level `modes`"},
	{RampForm, "inside `ramp_up: {...}`"},
	{ProfileForm, "under `profiles`"},
	{SeriesForm, "under `series`"},
	{TableForm, "beside a table's `file`"},
	{LawForm, "inside a law, such as `repair: {dist: ...}`"},
	{SweepForm, "under `sweep`"},
	{SampleForm, "under `sweep.sample`"},
	{OptimiseForm, "under `optimise`"},
}

// UnknownKeyRemedy says where a key that the form lacks belongs, or else which key may be meant.
func (f *Form) UnknownKeyRemedy(written string) string {
	const mostPlaces, slip = 3, 1
	key := table.Key(written)
	var places []string
	for _, home := range homes {
		if _, known := home.form.Field(key); known && len(places) < mostPlaces {
			places = append(places, home.where)
		}
	}
	suggestion := diag.SuggestFrom(written, f.Keys())
	if places == nil {
		return suggestion
	}
	remedy := "it belongs " + strings.Join(places, " or ")
	if _, edits := diag.Nearest(key, slices.Values(f.Keys())); edits <= slip {
		remedy += ", or " + suggestion
	}
	return remedy
}
