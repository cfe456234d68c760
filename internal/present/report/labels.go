package report

import (
	"cmp"
	"image"
	"slices"
	"unicode/utf8"
)

// label names a node or an edge. X and Y are its place until arrangeLabels makes them the text's.
type label struct {
	Text   string
	X, Y   float64
	OnEdge bool
	share  float64
}

// arrangeLabels puts each label below its place or else above, the greatest losses first. A node's label that would cover
// something is left out, and its hint still names it. Only leading edges have labels, so those always stay.
func arrangeLabels(labels []label, nodes []drawnNode) []label {
	const letterWidth, lineHeight, nodeRadius, onEdge = 7, 12, 7, 4
	var taken []image.Rectangle
	for _, n := range nodes {
		taken = append(taken, image.Rect(int(n.X), int(n.Y), int(n.X), int(n.Y)).Inset(-nodeRadius))
	}
	slices.SortStableFunc(labels, func(a, b label) int { return cmp.Compare(b.share, a.share) })
	var placed []label
	for _, l := range labels {
		baselines, half := []int{22, -14}, letterWidth*utf8.RuneCountInString(l.Text)/2
		l.X = min(max(l.X, float64(half)), float64(canvasWidth-half))
		if l.OnEdge {
			baselines = []int{-9, 18, onEdge}
		}
		for _, baseline := range baselines {
			box := image.Rect(-half, baseline-lineHeight, half, baseline).Add(image.Pt(int(l.X), int(l.Y)))
			if baseline == onEdge || !slices.ContainsFunc(taken, box.Overlaps) {
				l.Y += float64(baseline)
				taken, placed = append(taken, box), append(placed, l)
				break
			}
		}
	}
	return placed
}
