package plant

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

// stock hands out spares, and orders one for each request. Its timer is the next delivery.
type stock struct {
	passive
	*model.Spare
	plant   *Plant
	timer   int
	stream  reliability.Stream
	line    line
	onShelf int
	// deliveries are in order of time, since a later order may overtake an earlier one.
	deliveries []events.Time
}

func (p *Plant) addStock(spec *model.Spare) *stock {
	s := &stock{Spare: spec, plant: p}
	s.timer = p.enlist(s, 1)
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
	s.line.join(mode, s.plant.now)
	if s.onShelf == 0 {
		s.plant.logMode("wait_for_spare", mode)
	}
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
	s.plant.queue.Set(s.timer, next)
	if s.onShelf > 0 && len(s.line.waiting) > 0 {
		s.onShelf--
		s.plant.seekCrew(s.line.serve(s.plant.now))
	}
}

// measure appends the stock-outs, which are the requests that had to wait, and the mean wait.
func (s *stock) measure(metrics []float64) []float64 {
	wait := s.line.close(s.plant.now)
	return append(metrics, float64(s.line.delayed), wait)
}
