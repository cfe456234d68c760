package plant

import (
	"slices"

	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/input/model"
)

// progress plays the modes that follow one another, and those that are never repaired. All of them are staged.
//
// A mode and all that follow it, however far, are a family, of which at most one is failed. While none is, only the first ages.
// While one is, only those that follow it directly do. The rest are dormant, which is one more hold on their ageing.
type progress struct {
	// These are by mode.
	dormant   []bool
	followers [][]int

	modes *modes
}

func addProgress(p *Plant) {
	s, ms := p.study, &p.modes
	if !s.Features().Has(model.UsesFollows | model.UsesNeverRepaired) {
		return
	}
	g := &progress{dormant: make([]bool, len(s.Modes)), followers: make([][]int, len(s.Modes)), modes: ms}
	for m := range s.Modes {
		options := s.Modes[m].Options()
		if options.Follows != model.None {
			g.followers[options.Follows] = append(g.followers[options.Follows], m)
			ms.clocks[options.Follows].traits |= staged | progresses
		}
		ms.clocks[m].traits |= (staged | progresses).when(options.Follows != model.None || options.NeverRepaired)
	}
	ms.repairs.jobs, ms.progress, p.mechanisms = make([]job, len(s.Modes)), g, append(p.mechanisms, g)
}

func (g *progress) options(m int) model.ModeOptions { return g.modes.study.Modes[m].Options() }

func (g *progress) start(uint64) {
	clear(g.dormant)
	for _, followers := range g.followers {
		g.sleep(followers...)
	}
}

func (g *progress) save(s *snapshot.Snapshot) { snapshot.Slice(s, &g.dormant) }

func (g *progress) sleep(modes ...int) {
	for _, m := range modes {
		if !g.dormant[m] {
			g.dormant[m] = true
			g.modes.hold(m, true)
		}
	}
}

// wake gives a dormant mode a life from new, unless it is failed.
func (g *progress) wake(m int) {
	g.dormant[m] = false
	g.modes.renewLife(m)
	g.modes.hold(m, false)
}

// advance is for a mode that has just failed, and has yet to ask for its repair. It takes the place of the one that it follows.
func (g *progress) advance(m int) {
	if ms, earlier := g.modes, g.options(m).Follows; earlier != model.None {
		g.lift(earlier, "overtaken")
		ms.repairs.drop(earlier)
	}
	for _, follower := range g.followers[m] {
		g.wake(follower)
	}
}

// lift ends a failure, and leaves the mode and its followers dormant.
func (g *progress) lift(m int, event string) {
	ms, c := g.modes, &g.modes.clocks[m]
	g.sleep(m)
	g.sleep(g.followers[m]...)
	ms.agenda.cancel(m)
	ms.setFailed(m, c, false)
	ms.ledger.end(c.owner, ms.agenda.now)
	ms.log.mode(event, m)
}

// endRepair frees the crew too. The mode that it is repaired to fails first, so that nothing sees the component whole.
func (g *progress) endRepair(m int) {
	ms, options := g.modes, g.options(m)
	switch back := options.RepairsTo; {
	case options.Follows == model.None:
		g.sleep(g.followers[m]...)
		ms.endRepair(m)
		ms.repairs.drop(m)
	case back == model.None:
		g.lift(m, "repair")
		ms.repairs.drop(m)
		g.wake(ms.study.FirstOfFamily(m))
	default:
		c := &ms.clocks[back]
		ms.setFailed(back, c, true)
		ms.causes.change(back, knownStop, c.remaining)
		ms.ledger.begin(c.owner, ms.agenda.now, 0)
		g.lift(m, "repair")
		ms.repairs.drop(m)
		ms.log.mode("failed_again", back)
		for _, woken := range slices.Concat([]int{back}, g.followers[back]) {
			g.wake(woken)
		}
		ms.repairs.seekSpare(back)
	}
}

// cure makes the family of a mode that is never repaired as new.
func (g *progress) cure(m int) {
	g.lift(m, "repair")
	g.wake(g.modes.study.FirstOfFamily(m))
}
