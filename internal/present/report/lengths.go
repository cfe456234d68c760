package report

import (
	"math"
	"slices"

	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/output"
)

const mostShortfallsRead = 20_000

type lengthClass struct {
	name string
	// below is in hours.
	below float64
}

var lengthClasses = []lengthClass{
	{"Under 10 min", 1.0 / 6}, {"10 min to 1 h", 1}, {"1 to 4 h", 4}, {"4 to 12 h", 12}, {"12 to 24 h", 24},
	{"1 to 3 days", 3 * 24}, {"3 to 7 days", 7 * 24}, {"1 to 4 weeks", 28 * 24}, {"4 weeks or more", math.Inf(1)},
}

type lengthSection struct {
	Rows    []lengthRow
	Caption string
}

type lengthRow struct {
	Name          string
	Count, Volume bar
}

// addLengths sorts shortfalls by length. It shows their volume too, since a few long ones often hold most of it.
func (b *builder) addLengths() {
	counts, volumes := make([]float64, len(lengthClasses)), make([]float64, len(lengthClasses))
	read, volume, cutOff, first, last := 0, 0.0, false, len(lengthClasses), 0
	scan(b, mostShortfallsRead, func(row output.Shortfall) {
		i := max(slices.IndexFunc(lengthClasses, func(c lengthClass) bool { return row.DurationHours < c.below }), 0)
		counts[i]++
		volumes[i] += row.Unserved
		read, volume, cutOff, first, last = read+1, volume+row.Unserved, cutOff || row.CutOff, min(first, i), max(last, i)
	})
	if first >= last || volume <= 0 {
		return
	}
	section := &lengthSection{Caption: "From the first " + display.Counted(read, "shortfall") + "."}
	if all := b.summaries[measure.Shortfalls].Mean * float64(b.replications); float64(read) >= math.Round(all) {
		section.Caption = "From all " + display.Counted(read, "shortfall") + "."
	}
	if cutOff {
		section.Caption += " One that an end of the horizon cuts counts as far as it was seen."
	}
	longest := max(slices.Max(counts)/float64(read), slices.Max(volumes)/volume)
	share := func(x float64) bar { return bar{Share: display.Percent(x, 2), Width: percentOf(x, longest)} }
	for i := first; i <= last; i++ {
		section.Rows = append(section.Rows, lengthRow{lengthClasses[i].name, share(counts[i] / float64(read)), share(volumes[i] / volume)})
	}
	b.page.Lengths = section
}
