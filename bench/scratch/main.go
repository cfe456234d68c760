// Scratch is the dual-network paper's yardstick: it plays a study's events and solves each state by
// Edmonds-Karp from an empty network. It prints the events per second.
//
//	scratch STUDY SECONDS
package main

import (
	"fmt"
	"log"
	"os"
	"time"

	"github.com/availsim/availsim/flow/maxflow"
	"github.com/availsim/availsim/internal/input/loader"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/internal/simulation/plant"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: scratch STUDY SECONDS")
	}
	rate, err := eventsPerSecond(os.Args[1], os.Args[2])
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(rate)
}

func eventsPerSecond(path, seconds string) (float64, error) {
	allowed, err := time.ParseDuration(seconds + "s")
	if err != nil {
		return 0, err
	}
	d, err := loader.Load(path)
	if err != nil {
		return 0, err
	}
	s, err := d.Study()
	if err != nil {
		return 0, err
	}
	net, err := scaled.New(s, scaled.Question{})
	if err != nil {
		return 0, err
	}
	p, state, began := plant.New(s, false), net.Intact(), time.Now()
	replication, played := plant.Replication{Suppressed: plant.Nothing}, int64(0)
	p.Start(replication)
	for time.Since(began) < allowed {
		if p.Next() < s.Horizon {
			p.Advance()
		} else {
			played += p.Events()
			replication.Number++
			p.Start(replication)
		}
		for _, c := range p.TakeChanged() {
			state.Shares[c] = p.Shares()[c]
		}
		if _, err := maxflow.Max(net.GraphIn(state), "edmonds-karp"); err != nil {
			return 0, err
		}
	}
	return float64(played+p.Events()) / time.Since(began).Seconds(), nil
}
