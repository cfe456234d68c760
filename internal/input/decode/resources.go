package decode

import (
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/schema"
)

// readResources reads the crews and the spares, and returns their ids.
func readResources(d draft, top *schema.Record, profiles *catalogue, costs *costReader) (crews, spares *model.Names) {
	s := d.study
	crews = d.eachRow(top.Value("crews"), schema.CrewForm, func(r *schema.Record) {
		c := model.Crew{ID: r.ID, Size: r.Count("size", 1, maxCount, 1), Pace: schema.Read(r, "profile", profiles.findPace, model.None)}
		costs.addOutlay(model.KindCrew, c.ID, float64(c.Size)*costs.sum(r, "unit_cost"), float64(c.Size)*costs.sum(r, "annual_cost"))
		s.Crews = append(s.Crews, c)
		if c.Pace != model.None && d.problems.Len() == 0 && profiles.standsStill(c.Pace) {
			r.Failf(r.PosOf("profile"), "its profile is always 0, so it would never finish a repair; give the hours in which it works a value above 0")
		}
	})
	spares = d.eachRow(top.Value("spares"), schema.SpareForm, func(r *schema.Record) {
		d.warnOfBareLaws(r)
		spare := model.Spare{ID: r.ID, Stock: r.Count("stock", 0, maxCount, 0), LeadTime: r.DurationLaw("lead_time")}
		costs.addOutlay(model.KindSpare, spare.ID, float64(spare.Stock)*costs.sum(r, "unit_cost"), 0)
		s.Spares = append(s.Spares, spare)
	})
	return crews, spares
}

func warnOfUnusedResources(d draft, top *schema.Record) {
	s, crews, spares := d.study, map[int]bool{}, map[int]bool{}
	for i := 0; i < len(s.Modes) && len(s.Crews)+len(s.Spares) > 0; i++ {
		crews[s.Modes[i].Crew], spares[s.Modes[i].Spare] = true, true
	}
	for i, c := range s.Crews {
		if !crews[i] {
			d.warnUnused(d.named(schema.CrewForm.Noun, c.ID), top.PosOf("crews"))
		}
	}
	for i, spare := range s.Spares {
		if !spares[i] {
			d.warnUnused(d.named(schema.SpareForm.Noun, spare.ID), top.PosOf("spares"))
		}
	}
}
