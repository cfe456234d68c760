package reliability

import (
	"slices"

	"github.com/availsim/availsim/sim/events"
)

// Cycle is a time down and the life that follows it.
type Cycle struct{ Down, Life events.Time }

const cyclesAtOnce = 16

// Cycles draws what Repair and Life would if they were called in turn, and faster: it takes many draws
// through each step together, so that the processor never waits for one result.
func (p *Process) Cycles(cycles []Cycle) {
	law, wearsOut := p.mode.Failure.(*weibull)
	if p.meanDown == 0 || p.meanUp == 0 && !wearsOut {
		for i := range cycles {
			delay, work := p.Repair()
			cycles[i] = Cycle{delay + work, p.Life()}
		}
		return
	}
	for batch := range slices.Chunk(cycles, cyclesAtOnce) {
		var chances, draws [2 * cyclesAtOnce]float64
		p.drawExponentials(chances[:2*len(batch)], draws[:2*len(batch)])
		for i := range batch {
			batch[i] = Cycle{events.FromTicks(p.meanDown * draws[2*i]), events.FromTicks(p.meanUp * draws[2*i+1])}
		}
		if wearsOut {
			for i := range batch {
				draws[i] = log(draws[2*i+1])
			}
			for i := range batch {
				batch[i].Life = law.ticksAt(chances[2*i+1], draws[i])
			}
		}
	}
}

// drawExponentials fills draws with times of mean 1, and chances with the numbers whose quantiles they are.
func (p *Process) drawExponentials(chances, draws []float64) {
	if p.ahead > 0 {
		draws[0], p.ahead = p.ahead, 0
		chances, draws = chances[1:], draws[1:]
	}
	for i := range chances {
		chances[i] = uniformOf(p.stream.pcg.Uint64())
	}
	for i, chance := range chances {
		draws[i] = -log(1 - chance)
	}
}
