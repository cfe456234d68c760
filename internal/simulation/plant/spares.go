package plant

import (
	"slices"

	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

// stock hands out spares, and orders one for each request. Its timer is the next delivery.
type stock struct {
	queue   waitlist
	onShelf int
	// deliveries are in order of time, since a later order may overtake an earlier one.
	deliveries []events.Time
	stream     reliability.Stream

	*model.Spare
	agenda  *agenda
	repairs *repairs
	log     *logger
	timer   int
}

func addStocks(p *Plant) {
	_, hasPriorities := prioritised(p.study)
	for i := range p.study.Spares {
		k := &stock{Spare: &p.study.Spares[i], agenda: &p.agenda, repairs: &p.modes.repairs, log: &p.log}
		k.timer = p.agenda.addTimers(k, 1)
		k.queue = waitlist{modes: &p.modes, hasPriorities: hasPriorities[i], server: p.agenda.addSettler(k, spareRank)}
		k.repairs.stocks, p.mechanisms = append(k.repairs.stocks, k), append(p.mechanisms, k)
	}
}

func (k *stock) start(replication uint64) {
	k.stream.Start(reliability.Key(model.KindSpare, k.ID), replication)
	k.queue.clear()
	k.onShelf, k.deliveries = k.Stock, k.deliveries[:0]
}

func (k *stock) save(s *snapshot.Snapshot) {
	snapshot.Value(s, k)
	snapshot.Slice(s, &k.deliveries)
	k.queue.save(s)
}

func (k *stock) request(mode int) {
	due := k.agenda.now + k.stream.Draw(k.LeadTime)
	place, _ := slices.BinarySearch(k.deliveries, due)
	k.deliveries = slices.Insert(k.deliveries, place, due)
	k.agenda.set(k.timer, k.deliveries[0])
	k.queue.join(mode)
	k.queue.callServer()
}

func (k *stock) fire(int) {
	k.deliveries, k.onShelf = slices.Delete(k.deliveries, 0, 1), k.onShelf+1
	if len(k.deliveries) > 0 {
		k.agenda.set(k.timer, k.deliveries[0])
	} else {
		k.agenda.cancel(k.timer)
	}
	k.log.add(Happening{Event: "delivery", Kind: model.KindSpare, ID: k.ID})
	k.queue.callServer()
}

func (k *stock) settle() {
	for k.onShelf > 0 && len(k.queue.waiting) > 0 {
		k.onShelf--
		k.repairs.seekCrew(k.queue.serve())
	}
	k.queue.logWaiting("wait_for_spare")
}

// A stock-out is a request that had to wait.
func (k *stock) metrics() []measure.Metric {
	return []measure.Metric{measure.Number("spare_" + k.ID + "_stockouts"), measure.Hours("spare_" + k.ID + "_mean_wait")}
}

func (k *stock) measure(values []float64) []float64 {
	wait := k.queue.close()
	return append(values, float64(k.queue.delayed), wait)
}
