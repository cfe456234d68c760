package display

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/measure"
)

// Buffer is the metrics of one store in a line.
type Buffer struct {
	ID                 string
	Level, Full, Empty engine.Summary
}

// Line returns the stores from the farthest upstream, if they feed each other.
func Line(s *model.Study, summaries []engine.Summary) (line []Buffer) {
	if s.StoreOrder != model.Downstream {
		return nil
	}
	byName, stores := map[string]engine.Summary{}, s.Stores()
	for _, summary := range summaries {
		byName[summary.Name] = summary
	}
	compare := s.ByNearnessToDemand()
	slices.SortStableFunc(stores, func(a, b int) int { return compare(b, a) })
	for _, v := range stores {
		id := s.Nodes[v].ID
		of := func(figure string) engine.Summary { return byName[measure.OfStore(id, figure)] }
		line = append(line, Buffer{id, of(measure.MeanLevel), of(measure.FullHours), of(measure.EmptyHours)})
	}
	return line
}

// line shows a long one only about its bottleneck, which is where the stores before are most full and those after most empty.
func (p *page) line(r *engine.Result) {
	const shown = 10
	line, heading := Line(r.Study, r.Summaries), "The stores, from upstream. They are full before a bottleneck, and empty after it:"
	if len(line) == 0 {
		return
	}
	if len(line) > shown {
		var bottleneck int
		var excess, most float64
		for i, b := range line {
			excess += b.Full.Mean - b.Empty.Mean
			if excess > most {
				bottleneck, most = i+1, excess
			}
		}
		heading = "Of " + Counted(len(line), "store") + ", those about the bottleneck. They are full before it, and empty after it:"
		line = line[min(max(bottleneck-shown/2, 0), len(line)-shown):][:shown]
	}
	rows := [][]string{{"", "mean level", "full", "empty"}}
	for _, b := range line {
		rows = append(rows, []string{b.ID, Figure(b.Level, r.IsRandom()), Figure(b.Full, r.IsRandom()), Figure(b.Empty, r.IsRandom())})
	}
	p.paragraph(heading)
	p.table(rows)
}
