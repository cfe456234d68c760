package reliability_test

import (
	"fmt"
	"log"

	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

// A pump that wears out is followed through 100,000 repairs.
func Example() {
	wear, err := reliability.NewLaw("weibull", 2, 1000)
	if err != nil {
		log.Fatal(err)
	}
	mode := &reliability.Mode{Failure: wear, Delay: reliability.Fixed(8), Repair: reliability.Exponential(40)}
	pump := reliability.NewProcess(mode)
	pump.Start(reliability.Key("node", "pump"), reliability.Replication(1, 0))

	var up, down events.Time
	for range 100_000 {
		up += pump.Life()
		delay, work := pump.Repair()
		down += delay + work
	}
	fmt.Printf("down %.0f%% of the time, against %.1f%% in theory\n", 100*down.Hours()/(up+down).Hours(), 100*mode.Unavailability())
	// Output: down 5% of the time, against 5.1% in theory
}
