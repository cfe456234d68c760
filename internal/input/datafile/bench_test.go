package datafile_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/testkit/studytest"
)

// BenchmarkProfilesOfOneFile loads 83 profiles from the columns of one file, which has a year of hours.
func BenchmarkProfilesOfOneFile(b *testing.B) {
	const columns = 83
	var table strings.Builder
	text, r := studytest.Ends+"profiles:\n", rand.New(rand.NewPCG(1, 1))
	for c := range columns {
		text += fmt.Sprintf("  p%d: {step: 1h, file: year.csv, column: c%[1]d}\n", c)
		fmt.Fprintf(&table, "c%d,", c)
	}
	for range 8760 {
		table.WriteString("\n")
		for range columns {
			fmt.Fprintf(&table, "%.1f,", 100*r.Float64())
		}
	}
	for b.Loop() {
		if _, err := studytest.Load(text, studytest.Files{"year.csv": table.String()}); err != nil {
			b.Fatal(err)
		}
	}
}
