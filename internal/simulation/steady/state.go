package steady

import (
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/dispatch"
	"github.com/availsim/availsim/internal/network/scaled"
)

// state is a stack of failed modes, with the shares that they leave.
type state struct {
	*analysis
	scaled.State
	failed []int
	// undo holds the shares that each failure replaced, in order.
	undo []oldShare
	// changed is told of every change of share.
	changed    func(c model.Owner)
	dispatcher *dispatch.Dispatcher
}

type oldShare struct {
	component model.Owner
	share     float64
}

// newState returns an intact state whose throughput can be asked for.
func (a *analysis) newState() *state {
	const lookups = 1 << 20
	s := &state{analysis: a, State: *a.net.Intact(), dispatcher: a.pattern.Fork(lookups, false)}
	s.dispatcher.SetFactors(s.Factors, dispatch.Unnamed+1)
	s.changed = func(c model.Owner) { s.dispatcher.SetShare(c, s.Shares[c]) }
	return s
}

func (s *state) throughput() int64 { return s.dispatcher.Outcome().Throughput() }

func (s *state) fail(mode int) {
	m := &s.study.Modes[mode]
	s.failed = append(s.failed, mode)
	for _, c := range s.study.Members(m.Owner) {
		s.undo = append(s.undo, oldShare{c, s.Shares[c]})
		s.Shares[c] = min(s.Shares[c], m.Remaining)
		s.changed(c)
	}
}

// repairLast undoes the latest failure.
func (s *state) repairLast() {
	mode := s.failed[len(s.failed)-1]
	s.failed = s.failed[:len(s.failed)-1]
	for range s.study.Members(s.study.Modes[mode].Owner) {
		old := s.undo[len(s.undo)-1]
		s.undo, s.Shares[old.component] = s.undo[:len(s.undo)-1], old.share
		s.changed(old.component)
	}
}

// lossWith returns the share of the intact throughput lost when just these modes are failed.
func (s *state) lossWith(modes []int) float64 {
	for len(s.failed) > 0 {
		s.repairLast()
	}
	for _, mode := range modes {
		s.fail(mode)
	}
	return float64(s.intact-s.throughput()) / float64(s.intact)
}
