package plant

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

// stock hands out spares, and orders one for each request. Its timer is the next delivery.
type stock struct {
	*model.Spare
	plant   *Plant
	timer   int
	stream  reliability.Stream
	line    line
	onShelf int
	// settler is its number as one, or None if it takes each request as it comes.
	settler int32
	// deliveries are in order of time, since a later order may overtake an earlier one.
	deliveries []events.Time
}

func (p *Plant) addStock(spec *model.Spare, mixed bool) *stock {
	s := &stock{Spare: spec, plant: p, settler: model.None}
	if s.timer = p.enlist(s, 1); mixed {
		s.settler = p.addSettler(s, spareRank)
	}
	return s
}

func (s *stock) start(replication uint64) {
	s.stream.Start(reliability.Key("spare", s.ID), replication)
	s.line.clear()
	s.onShelf, s.deliveries = s.Stock, s.deliveries[:0]
}

func (s *stock) request(mode int) {
	due := s.plant.now + s.stream.Draw(s.LeadTime)
	place, _ := slices.BinarySearch(s.deliveries, due)
	s.deliveries = slices.Insert(s.deliveries, place, due)
	s.line.join(s.plant, mode)
	s.handOut()
}

func (s *stock) fire(int) {
	s.deliveries = slices.Delete(s.deliveries, 0, 1)
	s.onShelf++
	if s.plant.Log != nil {
		s.plant.Log(Happening{Event: "delivery", Kind: "spare", ID: s.ID})
	}
	s.handOut()
}

func (s *stock) handOut() {
	next := events.Never
	if len(s.deliveries) > 0 {
		next = s.deliveries[0]
	}
	if s.plant.queue.Set(s.timer, next); s.settler == model.None {
		s.settle()
	} else {
		s.plant.wake(s.settler)
	}
}

func (s *stock) settle() {
	for s.onShelf > 0 && len(s.line.waiting) > 0 {
		s.onShelf--
		s.plant.seekCrew(s.line.serve(s.plant.now))
	}
	s.line.logWaiting(s.plant, "wait_for_spare")
}

// measure appends the stock-outs, which are the requests that had to wait, and the mean wait.
func (s *stock) measure(metrics []float64) []float64 {
	wait := s.line.close(s.plant.now)
	return append(metrics, float64(s.line.delayed), wait)
}
