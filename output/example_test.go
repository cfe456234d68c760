package output_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/availsim/availsim/output"
	"github.com/availsim/availsim/sim"
	"github.com/availsim/availsim/study"
)

func Example() {
	dir, err := os.MkdirTemp("", "results")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()
	s, err := study.Load("../configs/gas.yaml", "replications=500")
	check(err)
	_, err = sim.Run(context.Background(), s, sim.Options{Folder: dir})
	check(err)

	folder, err := output.Open(dir)
	check(err)
	components, err := output.Read[output.Component](folder)
	check(err)
	fmt.Printf("%s: %s fails %.0f times\n", folder.Manifest.Name, components[0].ID, components[0].Failures)
	// Output: Gas production network: comp-B fails 57 times
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
