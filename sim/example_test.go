package sim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/availsim/availsim/sim"
	"github.com/availsim/availsim/study"
)

func ExampleRun() {
	s, err := study.Load("../configs/gas.yaml", "replications=500")
	if err != nil {
		log.Fatal(err)
	}
	result, err := sim.Run(context.Background(), s, sim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	availability := result.Metrics["availability"]
	fmt.Printf("availability %.3f; fix %s first\n", availability.Mean, result.Components[0].ID)
	// Output: availability 0.979; fix comp-B first
}
