package plant

import (
	"iter"
	"slices"

	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
)

// causes turns the causes in force into shares. They are numbered as in the study's Causes: the modes, then those of mechanisms.
type causes struct {
	// shares[c] is the least of imposed over the causes that act on c. changed lists those that have been written to since it was taken.
	shares  []float64
	changed []model.Owner
	// imposed is each cause's share, and 1 while it is not in force.
	imposed []float64
	// kinds is each cause's feature. That of a mode is 0, or UsesHidden while its failure has yet to be found.
	kinds []model.Features
	// began is when each came into force. A mode that is alone leaves that to the ledger.
	began []events.Time
	// chargeable lists the mechanisms' causes that are in force and have an owner, in no order.
	chargeable []int
	// places is, for each of declared, 0 unless it is in force. If it is also chargeable, it is chargeable[place-1].
	places []int32

	study  *model.Study
	agenda *agenda
	owners []model.Owner
	// declared holds the mechanisms' causes.
	declared []model.Cause
	// The causes that act on component c are acting[first[c]:first[c+1]].
	first, acting []int32
	// watchers lists the settlers that follow each component. It is nil if there are none.
	watchers [][]settlerID
	onCost   func(cause int, at events.Time)
}

func newCauses(s *model.Study, a *agenda) causes {
	cs := causes{study: s, agenda: a, shares: s.IntactShares(), declared: s.MechanismCauses(), first: make([]int32, s.Components()+1)}
	count := len(s.Modes) + len(cs.declared)
	cs.imposed, cs.began = make([]float64, count), make([]events.Time, count)
	cs.places = make([]int32, len(cs.declared))
	cs.kinds, cs.owners = make([]model.Features, count), make([]model.Owner, count)
	for id, cause := range s.Causes() {
		cs.kinds[id], cs.owners[id] = cause.Feature, cause.Owner
		for _, c := range cause.Members {
			cs.first[c+1]++
		}
	}
	for c := range cs.shares {
		cs.first[c+1] += cs.first[c]
	}
	cs.acting = make([]int32, cs.first[len(cs.shares)])
	next := slices.Clone(cs.first)
	for id := range count {
		for _, c := range cs.members(id) {
			cs.acting[next[c]] = int32(id)
			next[c]++
		}
	}
	return cs
}

// of yields the causes that the study declares for a feature, with their numbers.
func (cs *causes) of(feature model.Features) iter.Seq2[int, *model.Cause] {
	return func(yield func(int, *model.Cause) bool) {
		for i := range cs.declared {
			if cs.declared[i].Feature == feature && !yield(len(cs.study.Modes)+i, &cs.declared[i]) {
				return
			}
		}
	}
}

func (cs *causes) declaration(id int) *model.Cause { return &cs.declared[id-len(cs.study.Modes)] }

func (cs *causes) members(id int) []model.Owner {
	if id >= len(cs.study.Modes) {
		return cs.declaration(id).Members
	}
	if group := int(cs.owners[id]) - len(cs.shares); group >= 0 {
		return cs.study.Groups[group].Members
	}
	return cs.owners[id : id+1]
}

func (cs *causes) on(c model.Owner) []int32 { return cs.acting[cs.first[c]:cs.first[c+1]] }

// watch wakes a settler whenever a cause on one of some components begins, ends or changes. The settler looks for itself what has.
func (cs *causes) watch(id settlerID, components ...model.Owner) {
	if cs.watchers == nil {
		cs.watchers = make([][]settlerID, len(cs.shares))
	}
	for _, c := range components {
		cs.watchers[c] = append(cs.watchers[c], id)
	}
}

// isAlone reports a mode whose owner is a component that no other cause acts on, and that nothing watches.
func (cs *causes) isAlone(mode int) bool {
	c := cs.owners[mode]
	return int(c) < len(cs.shares) && len(cs.on(c)) == 1 && (cs.watchers == nil || len(cs.watchers[c]) == 0)
}

func (cs *causes) clear() {
	cs.chargeable = cs.chargeable[:0]
	clear(cs.places)
	clear(cs.kinds[:len(cs.study.Modes)])
	for id := range cs.imposed {
		cs.imposed[id] = 1
	}
	for c, share := range cs.shares {
		if share != 1 {
			cs.setShare(model.Owner(c), 1)
		}
	}
}

func (cs *causes) save(s *snapshot.Snapshot) {
	snapshot.Slice(s, &cs.shares)
	snapshot.Slice(s, &cs.imposed)
	snapshot.Slice(s, &cs.kinds)
	snapshot.Slice(s, &cs.began)
	snapshot.Slice(s, &cs.places)
	snapshot.Slice(s, &cs.chargeable)
	s.OnRestore(func() {
		cs.changed = cs.changed[:0]
		for c := range cs.shares {
			cs.changed = append(cs.changed, model.Owner(c))
		}
	})
}

// begin puts a mechanism's cause in force, at the share that was declared for it. It panics if that is in force already.
func (cs *causes) begin(id int) {
	cause, place := cs.declaration(id), &cs.places[id-len(cs.study.Modes)]
	if *place != 0 {
		panic("plant: a cause began while it was in force")
	}
	*place = int32(len(cs.chargeable) + 1)
	if cause.Owner != model.None {
		cs.began[id], cs.chargeable = cs.agenda.now, append(cs.chargeable, id)
	}
	if cause.Cost > 0 {
		cs.pay(id)
	}
	cs.impose(id, cause.Share)
}

// end lifts a mechanism's cause that is in force.
func (cs *causes) end(id int) {
	modes := len(cs.study.Modes)
	if place := cs.places[id-modes]; cs.owners[id] != model.None {
		last := cs.chargeable[len(cs.chargeable)-1]
		cs.chargeable[place-1], cs.places[last-modes] = last, place
		cs.chargeable = cs.chargeable[:len(cs.chargeable)-1]
	}
	cs.places[id-modes] = 0
	cs.impose(id, 1)
}

func (cs *causes) pay(id int) {
	if cs.onCost != nil {
		cs.onCost(id, cs.agenda.now)
	}
}

// impose is for begin, end and the modes. It takes time in proportion to the causes on all the members.
func (cs *causes) impose(id int, share float64) {
	cs.imposed[id] = share
	for _, c := range cs.members(id) {
		least := 1.0
		for _, each := range cs.on(c) {
			if cs.imposed[each] < least {
				least = cs.imposed[each]
			}
		}
		cs.notify(c)
		if least != cs.shares[c] {
			cs.setShare(c, least)
		}
	}
}

func (cs *causes) setShare(c model.Owner, share float64) {
	cs.shares[c], cs.changed = share, append(cs.changed, c)
}

func (cs *causes) notify(c model.Owner) {
	if cs.watchers != nil {
		for _, id := range cs.watchers[c] {
			cs.agenda.wake(id)
		}
	}
}

// isStopped reports whether a cause of any kind but those ignored holds a component at zero. Being in reserve is no stop.
func (cs *causes) isStopped(c model.Owner, ignored model.Features) bool {
	for _, id := range cs.on(c) {
		if cs.imposed[id] == 0 && !cs.kinds[id].Has(ignored|model.UsesStandby) {
			return true
		}
	}
	return false
}
