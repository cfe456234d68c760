package plant

import (
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
)

// Ledger counts each owner's failures and time down after the warm-up.
type Ledger struct {
	Accounts []Account
	// Down lists the owners that are down now, in no order.
	Down []model.Owner
	// Ended is the outage that the last Advance ended, if any.
	Ended Outage
}

// Account is one owner's part of a ledger.
type Account struct {
	Failures int64
	Down     events.Time
	since    events.Time
	causes   int32 // its modes that are failed now
	place    int32 // in Ledger.Down
}

// WasDown reports whether the owner has been down at all, in the warm-up or since.
func (a *Account) WasDown() bool { return a.Failures > 0 || a.since != 0 }

// Outage is an unbroken time for which an owner was down. Length leaves out the warm-up.
type Outage struct {
	Owner  model.Owner
	Length events.Time
}

func newLedger(s *model.Study) Ledger { return Ledger{Accounts: make([]Account, s.Owners())} }

func (l *Ledger) clear() {
	clear(l.Accounts)
	l.Down, l.Ended = l.Down[:0], Outage{}
}

func (l *Ledger) begin(o model.Owner, now events.Time, failures int64) {
	a := &l.Accounts[o]
	if now >= 0 {
		a.Failures += failures
	}
	if a.causes++; a.causes == 1 {
		a.since, a.place, l.Down = now, int32(len(l.Down)), append(l.Down, o)
	}
}

func (l *Ledger) end(o model.Owner, now events.Time) {
	a := &l.Accounts[o]
	if a.causes--; a.causes > 0 {
		return
	}
	l.Ended = Outage{o, measured(a.since, now)}
	a.Down += l.Ended.Length
	last := l.Down[len(l.Down)-1]
	l.Down[a.place], l.Accounts[last].place = last, a.place
	l.Down = l.Down[:len(l.Down)-1]
}

// DownFor returns how long an owner that is down has been so, leaving out the warm-up.
func (l *Ledger) DownFor(o model.Owner, now events.Time) events.Time {
	return measured(l.Accounts[o].since, now)
}

func (l *Ledger) close(horizon events.Time) {
	for _, o := range l.Down {
		l.Accounts[o].Down += l.DownFor(o, horizon)
	}
}
