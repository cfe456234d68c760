package dispatch

// solveSeries finds the rates of stores that feed each other. With the first k of them taking and the rest giving, the network carries G(k).
// The throughput is G(0), and the k'th store's rate is G(k) - G(k-1).
//
// The main solver turns one store at a time, from whichever end the last call left it at. The rates are the lexicographic optimum
// of a convex set, which a limit that does not bind leaves alone. So leaving a limit changes no rate, and stores cannot chatter.
func (d *Dispatcher) solveSeries() {
	s, rates := d.storage, d.outcome[d.Rates:]
	turn := func(i int, taking bool) {
		d.main.SetOpen(s.draws[i], !taking && !d.state.Empty[i])
		d.main.SetOpen(s.fills[i], taking && !s.full[i])
	}
	for i := range s.ranks {
		turn(i, s.allTaking)
	}
	value, _ := d.main.Value()
	d.outcome[0], s.allTaking = value, !s.allTaking
	for k, i := range s.ranks {
		if !s.allTaking {
			i = s.ranks[len(s.ranks)-1-k]
		}
		before := value
		turn(i, s.allTaking)
		value, _ = d.main.Value()
		if s.allTaking {
			rates[i] = value - before
		} else {
			d.outcome[0], rates[i] = value, before-value
		}
	}
}
