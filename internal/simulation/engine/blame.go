package engine

import (
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/plant"
	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

// blameMethod is a way to estimate the volume regained if one culprit never failed.
//
// While clocks are independent, that volume is the integral, over the time for which the culprit
// is down, of the gain in throughput from making it whole.
type blameMethod string

const (
	noBlame blameMethod = ""
	// byJump reads the gain off the throughput at each repair, for free. That moment is typical of the
	// outage if the rest of the network is stationary, and the gain is whole if the culprit has one mode.
	byJump blameMethod = "jump"
	// byProbe solves with the culprit made whole, in a random sample of the spans that lose flow.
	byProbe blameMethod = "probe"
	// byRerun plays the replication again, with the same streams, sparing the culprit.
	byRerun blameMethod = "rerun"
	// Approximate is a probe where clocks are not independent: it misses every knock-on effect.
	Approximate = "approximate"
)

// A start from new biases jumps by about its settling time over the horizon, unless a warm-up has absorbed it.
const (
	settlingsPerHorizon = 500
	settlingsPerWarmup  = 10
)

// negligible is the share of lives that may be shorter than a tick before jumps are given up.
const negligible = 1e-5

func methodFor(s *model.Study) blameMethod {
	if len(s.Couplings())+len(s.Histories()) > 0 || len(s.Profiles) > 0 || len(s.Culprits()) < len(s.Modes) {
		return byProbe
	}
	for i := range s.Modes {
		m := &s.Modes[i]
		if s.SteadyStart {
			if events.FromHours(m.Failure.Quantile(negligible)) == 0 {
				return byProbe // a repair that fails again at once shows no jump
			}
			continue
		}
		up, memorylessUp := m.Failure.(reliability.Exponential)
		down, memorylessDown := m.Repair.(reliability.Exponential)
		settling := float64(1 / (1/up + 1/down))
		if !memorylessUp || !memorylessDown || m.Delay != nil ||
			s.Horizon.Hours() < settlingsPerHorizon*settling && s.Warmup.Hours() < settlingsPerWarmup*settling {
			return byProbe
		}
	}
	return byJump
}

// Probing is paid for by a grant per replication and a tithe on events. It is certain while
// that credit covers many more spans, and thins out as the credit runs down.
const (
	probesPerReplication = 256
	eventsPerProbe       = 16
	spansCovered         = 32
	leastCredit          = 0.5
)

// blame estimates each owner's avoidable loss in one replication, in units times ticks.
type blame struct {
	runner    *Runner
	method    blameMethod
	avoidable []float64
	// throughput is that of the last span.
	throughput int64
	// monotone is set if making something whole cannot lower the throughput, nor raise it past the target.
	monotone bool
	// sampled is false if nothing is random, so that every figure is then exact.
	sampled bool
	probes  int
	stream  reliability.Stream
	key     uint64
}

func newBlame(r *Runner) blame {
	s := r.sim.Study
	return blame{
		runner: r, avoidable: make([]float64, s.Owners()), key: reliability.Key("probe"), sampled: s.IsRandom(),
		monotone: !s.HasMinimums() && (s.FiniteDemand() || len(s.Standby) == 0),
	}
}

func (b *blame) start(replication int, method blameMethod) {
	clear(b.avoidable)
	b.method, b.probes = method, 0
	b.stream.Start(b.key, reliability.Replication(b.runner.sim.Study.Seed, replication))
}

// jump follows every span. Two random events in one microsecond are too rare to matter here.
func (b *blame) jump(ended *plant.Outage, throughput int64) {
	b.avoidable[ended.Owner] += float64(throughput-b.throughput) * float64(ended.Length)
	b.throughput, ended.Length = throughput, 0
}

func (b *blame) wantsProbe(met bool) bool { return b.method == byProbe && (!met || !b.monotone) }

func (b *blame) probe(throughput int64, length events.Time) {
	down := b.runner.plant.Ledger.Down
	if chance := b.chanceIfChosen(len(down)); chance > 0 {
		for _, owner := range down {
			b.avoidable[owner] += float64(b.throughputWithout(owner)-throughput) * float64(length) / chance
		}
	}
}

// chanceIfChosen draws whether to probe a span in which so many owners are down. It returns 0 if not.
func (b *blame) chanceIfChosen(down int) float64 {
	chance := 1.0
	if b.sampled {
		credit := float64(probesPerReplication + b.runner.plant.Events/eventsPerProbe - int64(b.probes))
		if cover := float64(spansCovered * down); credit < cover && down > 0 {
			chance = max(credit, leastCredit) / cover
		}
		if b.stream.Uniform() > chance {
			return 0
		}
	}
	b.probes += down
	return chance
}

// atHorizon counts the outages that the horizon cuts as if they were repaired just then.
func (b *blame) atHorizon() {
	if b.method != byJump {
		return
	}
	ledger := &b.runner.plant.Ledger
	for _, owner := range ledger.Down {
		b.avoidable[owner] += float64(b.throughputWithout(owner)-b.throughput) * float64(ledger.DownFor(owner, b.runner.sim.Study.Horizon))
	}
}

func (b *blame) throughputWithout(owner model.Owner) int64 {
	p, net := b.runner.plant, b.runner.net
	changes := p.Without(owner)
	for _, c := range changes {
		net.SetShare(c.Component, c.Share)
	}
	throughput := net.Outcome().Throughput()
	for _, c := range changes {
		net.SetShare(c.Component, p.Shares[c.Component])
	}
	return throughput
}
