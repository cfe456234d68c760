// Package plant plays out failures, repairs and the mechanisms around them.
// It says what share of its rating each component has, and knows nothing of flows.
//
// A cause (a failed mode, a task, being on standby, an unmet need, a ramp) imposes a share on its members,
// and a component has the least that is imposed on it. Failure modes are in modes.go. Every other
// mechanism has a file of its own and meets the plant only through the mechanism interface.
package plant

import (
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

// Spared says what is kept from failing in a replication: an owner, or one of these.
type Spared = model.Owner

// Values of Spared that are not owners.
const (
	Nothing    Spared = model.None
	Everything Spared = -2
)

// mechanism is the seam between the plant and a crew, a stock of spares, a task, a standby set, a need or a ramp.
// One that follows the state of components is also a settler.
type mechanism interface {
	// start resets it for a replication.
	start(replication uint64)
	// fire handles one of its timers, numbered from 0.
	fire(timer int)
	// measure appends its metrics at the horizon.
	measure(metrics []float64) []float64
}

// passive gives a mechanism the methods that it has no use for.
type passive struct{}

func (passive) start(uint64)                        {}
func (passive) fire(int)                            {}
func (passive) measure(metrics []float64) []float64 { return metrics }

// Plant is the state of one replication. It is reused for the next.
type Plant struct {
	// Shares is each component's share of its rating.
	Shares []float64
	// Changed lists the components whose share the last call of Start or Advance may have changed.
	Changed []model.Owner
	// Events counts the timers that have fired since Start.
	Events int64
	Ledger Ledger
	// Log, if set, hears of everything that happens.
	Log func(Happening)
	// Began, if set, hears of each failure and each round of a task, by its Cause.Source.
	Began func(source int, at events.Time)

	study   *model.Study
	now     events.Time
	spared  Spared
	paused  bool
	weather int
	// paces has an entry per profile.
	paces []*pace
	// Timer i belongs to mode i, so at one instant modes go first. The rest belong to mechanisms.
	queue  events.Queue
	timers []mechanismTimer
	modeClocks
	causes
	settling
	mechanisms []mechanism
	crews      []*crew
	stocks     []*stock
	// shifts lists each task's, and needs are in the order of their dependence.
	shifts [][]*shift
	needs  []*need
	sets   []*standby
	links  []model.Link
	ramps  []*ramp
	// met is the state of each of the study's needs.
	met   []bool
	units map[model.Owner]*unit
	probe probe
}

type mechanismTimer struct {
	owner  mechanism
	number int
}

// Happening is an entry of a trace.
type Happening struct{ Event, Kind, ID, Mode string }

// New returns a plant that is ready for Start.
func New(s *model.Study) *Plant {
	p := &Plant{study: s, Shares: s.IntactShares(), Ledger: newLedger(s), units: map[model.Owner]*unit{}, paces: make([]*pace, len(s.Profiles))}
	p.addModes()
	mixedCrews, mixedSpares := mixedQueues(s)
	for i := range s.Crews {
		p.crews = append(p.crews, p.addCrew(&s.Crews[i], mixedCrews[i]))
	}
	for i := range s.Spares {
		p.stocks = append(p.stocks, p.addStock(&s.Spares[i], mixedSpares[i]))
	}
	for i := range s.Maintenance {
		p.addTask(i)
	}
	p.links, _ = s.Links()
	depths := map[model.Link]int{}
	for _, l := range p.links {
		depths[model.Link{IsNeed: l.IsNeed, Index: l.Index}] = l.Depth
	}
	for i := range s.Standby {
		p.addStandby(&s.Standby[i], linkRank+2*depths[model.Link{Index: i}])
	}
	p.addNeeds()
	p.addRamps()
	p.addAgeingWatches()
	p.linkCauses()
	p.addTapes()
	p.queue = events.NewQueue(len(s.Modes) + len(p.timers))
	return p
}

// enlist adds a mechanism with some timers, and returns the queue's number for the first.
func (p *Plant) enlist(m mechanism, timers int) int {
	first := len(p.study.Modes) + len(p.timers)
	p.mechanisms = append(p.mechanisms, m)
	for number := range timers {
		p.timers = append(p.timers, mechanismTimer{m, number})
	}
	return first
}

// Start begins a replication at the start of the warm-up.
func (p *Plant) Start(replication int, spared Spared) {
	key := reliability.Replication(p.study.Seed, replication)
	p.now, p.spared, p.paused, p.Events, p.Changed = -p.study.Warmup, spared, false, 0, p.Changed[:0]
	p.weather = p.study.WeatherOf(replication)
	p.Ledger.clear()
	p.liftCauses()
	p.clearDue()
	for timer := range p.timers {
		p.queue.Load(len(p.clocks)+timer, events.Never)
	}
	p.startModes(key)
	p.queue.Rebuild()
	p.startLinks(key)
	for _, m := range p.mechanisms {
		m.start(key)
	}
	p.clearDue()
}

func (p *Plant) isSpared(o model.Owner) bool { return p.spared == o || p.spared == Everything }

// Next returns when something is next due.
func (p *Plant) Next() events.Time {
	_, at := p.queue.Next()
	return at
}

// Advance moves to the moment Next, and applies all that is due then, and all that follows from it at once.
func (p *Plant) Advance() {
	timer, at := p.queue.Next()
	p.now, p.Changed, p.Ledger.Ended = at, p.Changed[:0], Outage{}
	for ; at == p.now; timer, at = p.queue.Next() {
		p.Events++
		if uint(timer) >= uint(len(p.clocks)) {
			t := p.timers[timer-len(p.clocks)]
			t.owner.fire(t.number)
		} else if c := &p.clocks[timer]; c.traits&^taped == alone && !c.held && p.Log == nil && p.Began == nil {
			p.toggle(timer, c)
		} else {
			p.fireMode(timer)
		}
		if len(p.due) > 0 && p.Next() != p.now {
			p.settle()
		}
	}
}

// Finish closes the books at the horizon, and appends the metrics of each crew and then each spare.
func (p *Plant) Finish(metrics []float64) []float64 {
	p.now = p.study.Horizon
	p.Ledger.close(p.now)
	for _, m := range p.mechanisms {
		metrics = m.measure(metrics)
	}
	return metrics
}

func (p *Plant) log(event string, o model.Owner) {
	if p.Log != nil {
		kind, id := p.study.Identify(o)
		p.Log(Happening{Event: event, Kind: kind, ID: id})
	}
}

// measured returns how much of the time since a moment lies after the warm-up.
func measured(since, now events.Time) events.Time { return max(now, 0) - max(since, 0) }
