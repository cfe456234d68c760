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

func ExampleSweep() {
	s, err := study.Load("../configs/gas.yaml", "replications=200", "sweep={grid: {nodes.comp-B.mttf: [2000h, 8000h]}}")
	if err != nil {
		log.Fatal(err)
	}
	comparison, err := sim.Sweep(context.Background(), s, sim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, d := range comparison.Differences {
		if d.Metric == "availability" {
			fmt.Printf("%s: really better: %t\n", d.Scenario, d.CILow > 0)
		}
	}
	// Output:
	// nodes.comp-B.mttf=2000h: really better: false
	// nodes.comp-B.mttf=8000h: really better: true
}

func ExampleSteady() {
	s, err := study.Example("gas")
	if err != nil {
		log.Fatal(err)
	}
	longRun, err := sim.Steady(context.Background(), s, sim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", longRun.Availability.Mean)
	// Output: 0.979
}

func ExampleSize() {
	s, err := study.Load("../configs/gas.yaml", "replications=200")
	if err != nil {
		log.Fatal(err)
	}
	question := sim.SizeQuestion{Vary: "nodes.comp-B.mttf", Low: "2000h", High: "3y", Metric: "availability", Target: "98.2%"}
	found, err := sim.Size(context.Background(), s, question, sim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("about %.0f thousand %s\n", found.Value/1000, found.Unit)
	// Output: about 6 thousand h
}

func ExampleOptimise() {
	s, err := study.Load("../configs/gas.yaml", "replications=200",
		"optimise={choices: {nodes.comp-B.mttf: [2000h, 4000h, 8000h]}, maximise: availability}")
	if err != nil {
		log.Fatal(err)
	}
	found, err := sim.Optimise(context.Background(), s, sim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(found.Best[0].Path, found.Best[0].Value, len(found.Tied))
	// Output: nodes.comp-B.mttf 8000h 0
}
