package output

import (
	"fmt"
	"math"
	"os"
	"slices"
	"testing"
)

func TestRowsComeBackAsTheyWereWritten(t *testing.T) {
	dir, unknown := t.TempDir(), math.NaN()
	var want []Scenario
	w := NewWriter(dir, "MW", "MWh")
	w.Require(Event{})
	for i := range 3*rowsPerBatch + 1 {
		want = append(want, Scenario{fmt.Sprint("s", i), []Cell{
			{Column: "z", Unit: "h", Number: []float64{float64(i), unknown}[i%2]},
			{Column: "a", IsText: true, Text: []string{"", "=1+1", "010"}[i%3], Number: unknown},
		}})
		if err := w.Add(&want[i]); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Commit(&Manifest{Name: "test"}); err != nil {
		t.Fatal(err)
	}
	f, err := Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := Read[Scenario](f); err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("got %v, %v", got, err)
	}
	if levels, err := Read[Level](f); err != nil || levels != nil || !slices.Equal(f.Manifest.Tables, []string{"events", "scenarios"}) {
		t.Errorf("levels %v, %v; tables %v", levels, err, f.Manifest.Tables)
	}
}

func TestARowOfAnotherWidthFailsTheWholeFolder(t *testing.T) {
	dir := t.TempDir()
	w := NewWriter(dir, "", "")
	if w.Add(Replication{Metrics: []Cell{{Column: "a"}}}) != nil || w.Add(Replication{}) == nil || w.Commit(&Manifest{}) == nil {
		t.Error("the second row was taken")
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}
