package decode

import (
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/datafile"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/series"
	"github.com/availsim/availsim/internal/input/table"
	"github.com/availsim/availsim/internal/input/tree"
	"github.com/availsim/availsim/sim/events"
)

// profileSource is one of a study's profiles, or one of its series.
type profileSource struct {
	*schema.Record
	isSeries, isFlow bool
	step             events.Time // 0 to take it from the times
	scale            float64
	// sheets has one for each weather year. It is nil for values in the study, and after a problem.
	sheets []*series.Sheet
}

func (cat *catalogue) readProfiles(profiles tree.Value) {
	cat.names = model.NewNames("profile", len(profiles.Keys))
	for id, v := range profiles.Fields() {
		before := cat.problems.Len()
		r := schema.Open(cat.problems, v, schema.ProfileForm, id)
		source := &profileSource{Record: r, step: schema.Read(r, "step", positiveSpan, 0), scale: 1}
		e, values := &catalogueEntry{id: id, heading: r.Text("column"), source: source}, r.Numbers("values", quantity.Number)
		switch {
		case cat.problems.Len() > before:
		case (r.Find("file") == nil) == (r.Find("values") == nil):
			r.Failf(v.Pos, "give either values, or file and column")
		case r.Find("file") != nil && e.heading == "":
			r.Failf(v.Pos, "a profile read from a file needs `column`; give the heading of its factors")
		case r.Find("file") != nil:
			cat.openSheets(source, e.heading)
		case source.step == 0:
			r.Failf(v.Pos, "step is missing; add it (how long each value holds)")
		case len(values) == 0:
			r.Failf(v.Pos, "it has no values; give at least one")
		case slices.Max(values) > 1e100:
			r.Failf(v.Pos, "a value is past the limit of 1e100; change the unit")
		default:
			e.tracks = []series.Track{{Values: values, Step: source.step, Peak: slices.Max(values)}}
		}
		cat.add(id, e)
		cat.load(e)
	}
}

// readSeries offers each column of numbers as a profile, under its heading and under that heading less its unit.
func (cat *catalogue) readSeries(section tree.Value) {
	rows, named := section.Elements(), map[string]bool{}
	for i, id := range schema.RowIDs(rows, schema.SeriesForm) {
		before := cat.problems.Len()
		r := schema.Open(cat.problems, schema.AsReference(rows[i]), schema.SeriesForm, id)
		if own := r.Text("id"); own != "" && named[own] {
			r.Failf(r.PosOf("id"), "the id is already used; rename one of them")
		}
		named[id] = true
		source := &profileSource{
			Record: r, isSeries: true, isFlow: r.Choice("as", "factor", "flow") == "flow",
			step: schema.Read(r, "step", positiveSpan, 0), scale: schema.Read(r, "scale", quantity.Number, 1),
		}
		if source.scale > 1e100 {
			r.Failf(r.PosOf("scale"), "scale is past the limit of 1e100; change the unit")
		}
		if cat.problems.Len() == before {
			cat.openSheets(source, "")
		}
		cat.series = append(cat.series, source)
		if source.sheets == nil {
			cat.incomplete = true
		} else if cat.offerColumns(source) == 0 {
			r.Failf(r.Pos, "%s has no column of numbers under a heading; check the file", source.sheets[0].Header.Source.File)
		}
	}
}

func (cat *catalogue) offerColumns(source *profileSource) int {
	offered := map[string]bool{}
	for _, sheet := range source.sheets {
		for i, heading := range sheet.Header.Source.Columns {
			if !sheet.IsData(i) || offered[heading] {
				continue
			}
			offered[heading] = true
			e := &catalogueEntry{id: heading, heading: heading, source: source}
			cat.add(heading, e)
			if _, unit := table.SplitHeading(heading); unit != "" && strings.IndexAny(heading, "([") > 0 {
				cat.add(strings.TrimSpace(heading[:strings.IndexAny(heading, "([")]), e)
			}
		}
	}
	return len(offered)
}

// openSheets parses a source's file, or one for each weather year.
func (cat *catalogue) openSheets(source *profileSource, column string) {
	before := cat.problems.Len()
	files, how := source.Value("file"), datafile.ReadFileOptions(source.Record)
	if files.Shape == tree.List {
		cat.countWeathers(source.Record, len(files.Items))
	}
	var sheets []*series.Sheet
	for _, file := range files.Elements() {
		if file.Shape != tree.Scalar {
			source.Failf(file.Pos, "file must be a path, or a list of paths with one for each weather year")
		}
		if cat.problems.Len() > before {
			return
		}
		sheet, err := cat.files.Sheet(file.Text, how, source.ID, column)
		cat.problems.Add(file.Pos, err)
		sheets = append(sheets, sheet)
	}
	if cat.problems.Len() == before {
		source.sheets = sheets
	}
}

func (cat *catalogue) countWeathers(r *schema.Record, n int) {
	s, first := cat.study, cat.firstWeathers
	switch {
	case n == 0:
		r.Failf(r.PosOf("file"), "the list of files is empty; give one for each weather year")
	case first == nil:
		cat.firstWeathers, s.Weathers = r, n
		s.Replications = (s.Replications + n - 1) / n * n
	case n != s.Weathers:
		r.Failf(r.PosOf("file"), "it lists %d weather years, but %s lists %d; give every list one file for each year", n, first.Name(), s.Weathers)
	}
}

// load reads an entry's column from each of its sheets, once.
func (cat *catalogue) load(e *catalogueEntry) {
	if e.loaded {
		return
	}
	e.loaded = true
	for _, sheet := range e.source.sheets {
		var track series.Track
		column, err := sheet.Header.Require(e.heading)
		if err == nil {
			track, err = cat.files.Track(sheet, column, series.Request{Step: e.source.step, Horizon: cat.study.Horizon, Start: cat.study.StartDate})
		}
		if err == nil && len(e.tracks) > 0 && track.Step != e.tracks[0].Step {
			err = diag.Errorf(diag.Pos{Source: sheet.Header.Source}, "the times are %s apart, but those of the first weather year %s; give all the years one step",
				series.FormatSpan(track.Step), series.FormatSpan(e.tracks[0].Step))
		}
		if err != nil {
			e.source.Fail(err)
			e.tracks = nil
			return
		}
		cat.addWarnings(track.Warnings)
		e.tracks = append(e.tracks, track)
		if _, unit := table.SplitHeading(sheet.Header.Source.Columns[column]); e.source.isFlow && datafile.IsFlowUnit(unit) && e.source.Find("scale") == nil {
			cat.flowUnits = append(cat.flowUnits, tree.Text(unit, sheet.Header.Pos(sheet.Header.HeaderLine, column)))
		}
	}
}
