//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/availsim/availsim/output"
)

func studyFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "study.yaml")
	check(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// The grid example has sharing, losses, weather years and a calendar.
func TestWhoLosesAndWhyIsTheSameHoweverTheWorkIsDivided(t *testing.T) {
	for _, losses := range []string{"auto", "exact"} {
		sweep := func(folder string, flags ...string) []string {
			return append([]string{
				"sweep", inRepository("configs/grid.yaml"), "--replications", "600", "--reruns", "1", "--trace", "1", "-o", folder,
				"--set", "horizon=6w", "--set", "losses=" + losses, "--set", "nodes.city.customers=9", "--set", "sweep={grid: {nodes.turbine.count: [5, 6]}}",
			}, flags...)
		}
		whole, parallel, sharded, resumed := t.TempDir(), t.TempDir(), t.TempDir(), t.TempDir()
		availsim(t, sweep(whole, "--workers", "1")...)
		for table, rows := range rowCounts(t, whole) {
			if rows == 0 {
				t.Errorf("%s is empty", table)
			}
		}
		availsim(t, sweep(parallel, "--workers", "7")...)
		for _, shard := range []string{"2/3", "0/3", "1/3"} {
			availsim(t, sweep(sharded, "--shard", shard)...)
		}
		availsim(t, "merge", sharded)
		availsim(t, sweep(resumed, "--shard", "1/2")...)
		if len(partsOf(resumed)) == 0 {
			t.Error("there is no work to resume from")
		}
		availsim(t, sweep(resumed, "--workers", "3")...)
		for _, folder := range []string{parallel, sharded, resumed} {
			wantSameTables(t, folder, whole)
		}
	}
}

func TestShortfallsAreThoseOfWholeLeadingReplications(t *testing.T) {
	study := studyFile(t, `{horizon: 4000h, replications: 600, reruns: 0, losses: off, nodes: [{id: s, supply: 1, mttf: 1, mttr: 1}, {id: t, at: s, demand: 1}],
		sweep: {grid: {nodes.s.mttr: [1, 99]}}}`)
	for command, room := range map[string]int{"run": 1_000_000, "sweep": 500_000} {
		folder := t.TempDir()
		availsim(t, command, study, "-o", folder)
		type replication struct {
			scenario string
			number   int
		}
		listed, sums, cut := map[replication]int{}, map[string]int{}, false
		for _, row := range rowsOf[output.Shortfall](t, folder) {
			listed[replication{row.Scenario, row.Replication}]++
		}
		for _, row := range rowsOf[output.Replication](t, folder) {
			want := int(row.Metrics[slices.IndexFunc(row.Metrics, func(c output.Cell) bool { return c.Column == "shortfalls" })].Number)
			if sums[row.Scenario] += want; sums[row.Scenario] > room {
				want, cut = 0, true
			}
			if got := listed[replication{row.Scenario, row.Replication}]; got != want {
				t.Fatalf("%s: replication %d of %s has %d rows, want %d", command, row.Replication, row.Scenario, got, want)
			}
		}
		if !cut {
			t.Errorf("%s: the table never filled", command)
		}
	}
}

func TestEachMechanismShowsInTheEvents(t *testing.T) {
	folder := t.TempDir()
	availsim(t, "run", studyFile(t, `
horizon: 100h
replications: 1
nodes:
  - {id: pump, supply: 10, ramp_up: {duration: 8h, remaining: 50%}}
  - {id: town, at: pump, demand: 10}
  - {id: power, failure: fixed(60h), repair: 2h, hidden: true}
  - {id: worn, at: town, supply: 2, failure: fixed(80h), delay: 3h, repair: 4h, remaining: 50%, remaining_in_repair: 0}
needs: [{id: mains, of: [power], members: [pump]}]
maintenance:
  - {id: test, members: [power], first: 65h, every: 1y, duration: 0, inspects: true}
  - {id: round, members: [pump, worn], first: 70h, every: 1y, duration: 1h, stagger: 25h}
`), "--trace", "1", "-o", folder)
	var got []string
	for _, e := range rowsOf[output.Event](t, folder) {
		got = append(got, strings.Join(strings.Fields(fmt.Sprintln(e.TimeHours, e.ID, e.Mode, e.Event, e.Throughput)), " "))
	}
	want := []string{
		"60 power failure 2", "60 mains need_lost 2", "65 test maintenance_start 2", "65 test maintenance_end 2", "65 power found 2",
		"67 power repair 7", "67 mains need_met 7", "67 pump ramp_start 7",
		"70 round pump maintenance_start 2", "70 pump ramp_cancelled 2", "71 round pump maintenance_end 7", "71 pump ramp_start 7", "79 pump ramp_end 10",
		"80 worn failure 10", "83 worn delay_end 10", "87 worn repair 10", "95 round worn maintenance_start 10", "96 round worn maintenance_end 10",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}
