package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/availsim/availsim/output"
)

// version1 holds what release 1.0.0 stored. Its files must never be changed or made again.
const version1 = "testdata/v1"

func copyOf(t *testing.T, stored string) string {
	t.Helper()
	folder := t.TempDir()
	check(t, os.CopyFS(folder, os.DirFS(filepath.Join(version1, stored))))
	return folder
}

func rowsOf[R output.Row](t *testing.T, folder string) []R {
	t.Helper()
	f, err := output.Open(folder)
	check(t, err)
	rows, err := output.Read[R](f)
	check(t, err)
	return rows
}

// wantSameSummary allows for the last bits, which may differ between processors.
func wantSameSummary(t *testing.T, folder, stored string) {
	t.Helper()
	means := func(folder string) map[[2]string]float64 {
		all := map[[2]string]float64{}
		for _, row := range rowsOf[output.Summary](t, folder) {
			all[[2]string{row.Scenario, row.Metric}] = row.Mean
		}
		return all
	}
	got, want := means(folder), means(filepath.Join(version1, stored))
	for key, mean := range want {
		if ok := math.Abs(got[key]-mean) <= 1e-9*mean; !ok {
			t.Errorf("%v is %v, and was %v", key, got[key], mean)
		}
	}
	if len(want) == 0 {
		t.Error("the stored summary is empty")
	}
}

func TestAVersion1StudyGivesTheSameResults(t *testing.T) {
	for _, study := range []string{"study.yaml", "run/study.resolved.yaml"} {
		folder := t.TempDir()
		availsim(t, "run", filepath.Join(version1, study), "-o", folder)
		wantSameSummary(t, folder, "run")
	}
}

func TestVersion1ResultsOpen(t *testing.T) {
	for stored, section := range map[string]string{"run": "One history", "sweep": "Differences from the reference"} {
		folder := copyOf(t, stored)
		availsim(t, "report", folder)
		if !strings.Contains(availsim(t, "status", folder), ": complete") || !strings.Contains(readFile(t, folder, "report.html"), section) {
			t.Errorf("%s is not read whole", stored)
		}
	}
}

func TestAHalfFinishedVersion1SweepOpensAndMerges(t *testing.T) {
	folder := copyOf(t, "half-sweep")
	if status := availsim(t, "status", folder); !strings.Contains(status, "80 of 160 replications") || !strings.Contains(status, "--shard 1/2") {
		t.Errorf("status: %s", status)
	}
	check(t, os.CopyFS(folder, os.DirFS(filepath.Join(version1, "other-half"))))
	availsim(t, "merge", folder)
	wantSameSummary(t, folder, "sweep")
}
