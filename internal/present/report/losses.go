package report

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/output"
)

const stepsListed = 8

// stageWords are in the order in which a failure passes through them.
var stageWords = [][2]string{
	{"undetected", "Not yet found"}, {"waiting_for_spare", "Waiting for a spare"}, {"waiting_for_crew", "Waiting for a crew"},
	{"delay", "Delay before repair"}, {"repair", "Repair"}, {"unrepaired", "Left unrepaired"}, {"ramp_up", "Ramping up"}, {"planned", "Planned maintenance"},
	{"switching", "Switching to standby"}, {"network", "Short with nothing down"},
}

type lossSection struct {
	By                string
	Waterfall, Stages []bar
	Sampled           bool
}

// bar is a row of a bar chart. Left and Width are percentages of the chart's width.
type bar struct {
	Name, Figure, Share string
	Left, Width         float64
	IsTotal             bool
}

type namedLoss struct {
	name   string
	volume float64
}

func (b *builder) addLosses() {
	bySystem, byType, byStage := map[string]float64{}, map[string]float64{}, map[string]float64{}
	section, total := &lossSection{By: "item"}, 0.0
	var hasSystems bool
	scan(b, math.MaxInt, func(row output.Loss) {
		system, item := cmp.Or(row.System, "No system given"), row.Kind+" "+row.ID
		switch {
		case row.Stage == "network" || row.Stage == "switching":
			item = stageWords[slices.IndexFunc(stageWords, func(words [2]string) bool { return words[0] == row.Stage })][1]
			system = item
		case row.Type != "":
			item, section.By = "type "+row.Type, "type"
		}
		bySystem[system] += row.Loss
		byType[item] += row.Loss
		byStage[row.Stage] += row.Loss
		total, hasSystems, section.Sampled = total+row.Loss, hasSystems || row.System != "", row.Method == "sampled"
	})
	if b.err != nil || total <= 0 {
		return
	}
	steps := byType
	if hasSystems {
		steps, section.By = bySystem, "system"
	}
	section.Waterfall = waterfall(b.summaries[measure.Delivered].Mean, total, leadingLosses(steps))
	if len(byStage) > 1 {
		section.Stages = stageBars(byStage, total)
	}
	b.page.Losses = section
}

// leadingLosses returns the greatest, and then the sum of the rest.
func leadingLosses(sums map[string]float64) []namedLoss {
	var losses []namedLoss
	for name, volume := range sums {
		losses = append(losses, namedLoss{name, volume})
	}
	slices.SortFunc(losses, func(a, b namedLoss) int { return cmp.Or(cmp.Compare(b.volume, a.volume), cmp.Compare(a.name, b.name)) })
	if len(losses) <= stepsListed+1 {
		return losses
	}
	rest := namedLoss{name: display.Counted(len(losses)-stepsListed, "other")}
	for _, loss := range losses[stepsListed:] {
		rest.volume += loss.volume
	}
	return append(losses[:stepsListed], rest)
}

// waterfall steps down from the required volume to the delivered. A loss may be negative. The scale begins
// a little below the lowest level, or small losses would not show.
func waterfall(delivered, total float64, losses []namedLoss) []bar {
	const stub = 0.2
	level, low, high := total, 0.0, total // above delivered
	for _, loss := range losses {
		level -= loss.volume
		low, high = min(low, level), max(high, level)
	}
	low = max(low-stub*total, min(low, -delivered))
	span := func(name string, volume, from, to float64) bar {
		return bar{Name: name, Figure: volumeBeside(volume, total), Left: percentOf(min(from, to)-low, high-low), Width: percentOf(math.Abs(to-from), high-low)}
	}
	bars := []bar{span("Required", delivered+total, low, total)}
	level = total
	for _, loss := range losses {
		step := span(loss.name, -loss.volume, level, level-loss.volume)
		step.Share = display.Percent(loss.volume/total, 2)
		bars, level = append(bars, step), level-loss.volume
	}
	bars = append(bars, span("Delivered", delivered, low, 0))
	bars[0].IsTotal, bars[len(bars)-1].IsTotal = true, true
	return bars
}

func stageBars(byStage map[string]float64, total float64) (bars []bar) {
	largest := slices.Max(slices.Collect(maps.Values(byStage)))
	for _, words := range stageWords {
		if loss, met := byStage[words[0]]; met {
			bars = append(bars, bar{
				Name: words[1], Figure: volumeBeside(loss, total), Share: display.Percent(loss/total, 2), Width: percentOf(max(loss, 0), largest),
			})
		}
	}
	return bars
}

// volumeBeside writes a volume as far as the third digit of the total loss, so that a column can be added up by eye.
func volumeBeside(volume, total float64) string {
	if volume == 0 {
		return "0"
	}
	digits := 3 + int(math.Floor(math.Log10(math.Abs(volume)))-math.Floor(math.Log10(total)))
	return display.Number(volume, min(max(digits, 1), 15))
}

func percentOf(part, whole float64) float64 { return quantity.Round(math.Round(1e4*part/whole)/100, 4) }
