package loader

import (
	"fmt"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/series"
)

// catalogue holds all that rows may name as a profile. Until settleProfiles, the study's profile numbers are places among its entries.
type catalogue struct {
	entries []*catalogueEntry
	// meanings has, for each of the names, the entries that bear it.
	names    *model.Names
	meanings [][]*catalogueEntry
	series   []*profileSource
	// incomplete is true if a series could not be read, so that a name may be one of its columns.
	incomplete    bool
	firstWeathers *record
}

type catalogueEntry struct {
	place       int
	id, heading string
	source      *profileSource
	// tracks has one for each weather year, or one for all. It is nil after a problem.
	tracks []series.Track
	// excused marks one that is named only by rows which do not need it.
	loaded, used, excused bool
	// rating is the sum over the rows that use it. unrated is a row that names it but has nothing for it to multiply.
	rating  float64
	unrated *record
}

func (c *catalogue) add(name string, e *catalogueEntry) {
	if len(c.entries) == 0 || c.entries[len(c.entries)-1] != e {
		e.place, c.entries = len(c.entries), append(c.entries, e)
	}
	i, _ := c.names.Add(name)
	c.meanings = append(c.meanings, nil)
	c.meanings[i] = append(c.meanings[i], e)
}

func soleMeaning(name string, meanings []*catalogueEntry) (int, error) {
	if len(meanings) > 1 {
		a, b := meanings[0], meanings[1]
		return model.None, fmt.Errorf("%q could be %q of %s or %q of %s; rename one, or read it under `profiles` by another name",
			name, a.id, a.source.name(), b.id, b.source.name())
	}
	return meanings[0].place, nil
}

func (d *decoder) findProfile(name string) (int, error) {
	i, err := d.catalogue.names.Find(name)
	if err != nil && d.catalogue.incomplete {
		return model.None, nil
	} else if err != nil {
		return model.None, err
	}
	return soleMeaning(name, d.catalogue.meanings[i])
}

// findPace finds a profile that is to be a pace.
func (d *decoder) findPace(name string) (int, error) {
	i, err := d.findProfile(name)
	if i == model.None {
		return i, err
	}
	e := d.catalogue.entries[i]
	if e.source.isFlow {
		return model.None, fmt.Errorf("%q is a flow, and a pace must be a factor; put it in a series without `as: flow`", name)
	}
	e.excused = true
	return i, nil
}

// standsStill reports a pace that is always 0.
func (d *decoder) standsStill(place int) bool {
	e := d.catalogue.entries[place]
	d.load(e)
	return e.source.scale == 0 || !slices.ContainsFunc(e.tracks, func(t series.Track) bool { return t.Peak > 0 })
}

// columnsNamed returns the columns of series that bear an id.
func (d *decoder) columnsNamed(id string) []*catalogueEntry {
	if len(d.catalogue.series) == 0 {
		return nil
	}
	i, ok := d.catalogue.names.Lookup(id)
	if !ok {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(d.catalogue.meanings[i]), func(e *catalogueEntry) bool { return !e.source.isSeries })
}

// excuseColumns spares the warnings about what a row with a count of 0 would have used.
func (d *decoder) excuseColumns(r *record) {
	for _, name := range []string{r.id, r.text("profile"), r.text("failure_profile")} {
		if i, ok := d.catalogue.names.Lookup(name); ok {
			d.catalogue.meanings[i][0].excused = true
		}
	}
}

// takeProfile gives a component with no profile the column that bears its id, or its row's, and notes what the profile multiplies.
func (d *decoder) takeProfile(r *record, p *model.Part, rating, second float64) {
	if r.find("profile") == nil {
		columns := d.columnsNamed(p.ID)
		if len(columns) == 0 && p.ID != r.id {
			columns = d.columnsNamed(r.id)
		}
		if len(columns) > 0 {
			var err error
			if p.Profile, err = soleMeaning(r.id, columns); err != nil {
				r.failf(r.pos, "its column: %v", err)
			}
		}
	}
	if p.Profile == model.None {
		return
	}
	switch e := d.catalogue.entries[p.Profile]; {
	case rating+second == 0 && e.source.isSeries:
		p.Profile, e.unrated = model.None, &record{pos: r.pos, noun: r.noun, id: r.id}
	case rating+second == 0 && r.noun == nodeForm.noun:
		d.warnf(r, r.posOf("profile"), "the profile has no effect, since it multiplies only a node's supply and demand")
	case e.source.isFlow && rating > 0 && second > 0:
		r.failf(r.pos, "the column %q is a flow, but the node has both a supply and a demand; put one of them on a node of its own, with `at`", e.id)
	case e.source.isFlow && rating+second == unlimited:
		r.failf(r.pos, "the column %q is a flow, which is split by rating, but this row's is unlimited; give it any number", e.id)
	default:
		e.rating += rating + second
	}
}

// settleProfiles puts the profiles, and the columns that something uses, into the study.
func (d *decoder) settleProfiles() {
	s, entries := d.study, d.catalogue.entries
	if len(entries) == 0 {
		return
	}
	eachUse := func(visit func(profile *int)) {
		for c := range s.Components() {
			if p := s.Part(model.Owner(c)); p.Profile != model.None {
				visit(&p.Profile)
			}
		}
		for i := range s.Modes {
			if s.Modes[i].Pace != model.None {
				visit(&s.Modes[i].Pace)
			}
		}
		for i := range s.Crews {
			if s.Crews[i].Pace != model.None {
				visit(&s.Crews[i].Pace)
			}
		}
	}
	eachUse(func(profile *int) { entries[*profile].used = true })
	numbers := make([]int, len(entries))
	for i, e := range entries {
		if e.source.isSeries && !e.used {
			continue
		}
		d.load(e)
		p := model.Profile{Pos: e.source.pos, ID: e.id, Gain: e.source.scale}
		if e.source.isFlow {
			p.Gain /= quantity.Round(e.rating, 15)
		}
		for _, t := range e.tracks {
			p.Step, p.Values = t.Step, append(p.Values, t.Values)
		}
		numbers[i], s.Profiles = len(s.Profiles), append(s.Profiles, p)
	}
	eachUse(func(profile *int) { *profile = numbers[*profile] })
	if d.problems.Len() == 0 {
		d.warnOfColumns()
		d.warnOfCalendars()
	}
}
