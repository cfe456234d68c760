package study_test

import (
	"context"
	"fmt"
	"log"

	"github.com/availsim/availsim/sim"
	"github.com/availsim/availsim/study"
)

func ExampleBuilder() {
	var b study.Builder
	b.Set("horizon", "1000h")
	b.Add("nodes", study.Fields{"id": "well", "supply": "12"})
	b.Add("nodes", study.Fields{"id": "town", "demand": "10"})
	b.Add("edges", study.Fields{"from": "well", "to": "town", "failure": "fixed(90h)", "repair": "10h"})
	s, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	result, err := sim.Run(context.Background(), s, sim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Metrics["availability"].Mean)
	// Output: 0.9
}

func ExampleParse() {
	_, err := study.Parse("plant.yaml", []byte("horizon: 1y\nnodes: [{id: well, suply: 12}]"))
	fmt.Println(err)
	// Output: plant.yaml:2: node "well": unknown key "suply"; did you mean "supply"?
}

func ExampleStudy_Warnings() {
	s, err := study.Parse("plant.yaml", []byte("horizon: 1y\nnodes: [{id: well, supply: 12, demand: 10, mttr: 2d}]"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Name(), s.Warnings())
	// Output: plant [plant.yaml:2: node "well": it has mttr but never fails; add mttf or failure_rate, which may be 0]
}
