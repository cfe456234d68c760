package reliability

import "testing"

func TestCyclesAreTheDrawsMadeOneByOne(t *testing.T) {
	laws := []Law{Exponential(900), newWeibull(1.7, 3000), Fixed(5)}
	for _, failure := range laws {
		for _, repair := range laws {
			for _, delay := range []Law{nil, Exponential(2)} {
				together := NewProcess(&Mode{failure, delay, repair})
				together.Start(1, 2)
				together.Life()
				singly := together
				for _, count := range []int{1, 40, 0, 16} {
					cycles := make([]Cycle, count)
					together.Cycles(cycles)
					for i, got := range cycles {
						wait, work := singly.Repair()
						if want := (Cycle{wait + work, singly.Life()}); got != want {
							t.Fatalf("%v, %v, %v: cycle %d of %d is %v, want %v", failure, delay, repair, i, count, got, want)
						}
					}
				}
			}
		}
	}
}
