package plant

import (
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
)

// foresight fetches into the processor's cache what some events will soon need. Loads in one short loop wait for memory together,
// where the events would wait one after another. It changes no result.
type foresight struct {
	hear       func(components []model.Owner)
	components []model.Owner
	// fetched keeps the loads from being compiled away.
	fetched int64
}

// OnUpcoming sets a function that hears, in a large plant, of components whose shares are likely to change soon.
func (p *Plant) OnUpcoming(hear func(components []model.Owner)) { p.foresight.hear = hear }

func (p *Plant) addCalendar() {
	if s := p.study; p.agenda.timerCount() >= fewestInCalendar && s.Features().Within(calendarFeatures) {
		p.agenda.calendar = newCalendar(p.agenda.due, events.FromHours((s.Warmup+s.Horizon).Hours()/(s.ExpectedEvents()/2+1)), p.fetchAhead)
	}
}

func (p *Plant) fetchAhead(timers []int32) {
	f, components, fetched := &p.foresight, p.foresight.components[:0], int64(0)
	for _, m := range timers {
		if int(m) < len(p.modes.clocks) {
			components = append(components, p.modes.clocks[m].owner)
			fetched += int64(p.agenda.due[m])
		}
	}
	kept := components[:0]
	for _, c := range components {
		if int(c) < len(p.causes.shares) {
			kept = append(kept, c)
			fetched += p.ledger.accounts[c].failures + int64(p.causes.shares[c])
		}
	}
	f.components, f.fetched = kept, fetched
	if f.hear != nil {
		f.hear(kept)
	}
}
