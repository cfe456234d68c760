package report

import (
	"errors"
	"fmt"
	"html/template"
	"image/color"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/present/display"
)

// Sizes are in points.
const (
	halfWidth, fullWidth, chartHeight = 360, 740, 210
)

var (
	ink  = color.RGBA{0x1f, 0x5f, 0x8b, 0xff}
	wash = color.RGBA{0xc9, 0xdd, 0xec, 0xff}
	grey = color.RGBA{0x55, 0x5f, 0x69, 0xff}
	rule = color.RGBA{0xe3, 0xe7, 0xeb, 0xff}
	warm = color.RGBA{0xc2, 0x41, 0x0c, 0xff}
)

// chart is a plot in the report's style. It leaves out points that are not finite.
type chart struct {
	*plot.Plot
	err error
}

func newChart(x, y string) *chart {
	c := &chart{Plot: plot.New()}
	sans := font.Font{Typeface: "Liberation", Variant: "Sans", Size: 9}
	for _, axis := range []*plot.Axis{&c.X, &c.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans, sans
		axis.Label.TextStyle.Color, axis.Tick.Label.Color, axis.Color, axis.Tick.Color = grey, grey, grey, grey
		axis.Label.Padding, axis.Tick.Length, axis.Tick.Marker = 4, 3, plot.TickerFunc(roundTicks)
	}
	c.X.Label.Text, c.Y.Label.Text = diag.Printable(x), diag.Printable(y)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = rule, rule
	c.Add(grid)
	return c
}

const tickAim = 6

// roundStep returns a step of 1, 2 or 5, times a power of ten, that cuts a range into a few parts.
func roundStep(width float64) float64 {
	step := math.Pow10(int(math.Floor(math.Log10(width / tickAim))))
	for _, factor := range []float64{2, 2.5, 2} {
		if width/step > tickAim {
			step *= factor
		}
	}
	return step
}

// roundTicks stands in for the library's own search, which can fail on a range as narrow as five nines.
func roundTicks(low, high float64) []plot.Tick {
	step := roundStep(high - low)
	var ticks []plot.Tick
	for i := range 2 * tickAim {
		if x := (math.Ceil(low/step) + float64(i)) * step; x <= high {
			ticks = append(ticks, plot.Tick{Value: x, Label: display.Number(x, 13)})
		}
	}
	return ticks
}

func finite(points plotter.XYs) plotter.XYs {
	return slices.DeleteFunc(slices.Clone(points), func(p plotter.XY) bool { return plotter.CheckFloats(p.X, p.Y) != nil })
}

func (c *chart) line(points plotter.XYs, colour color.Color, step plotter.StepKind) {
	l, err := plotter.NewLine(finite(points))
	c.err = errors.Join(c.err, err)
	if err == nil && len(l.XYs) > 0 {
		l.Color, l.Width, l.StepStyle = colour, 1.3, step
		c.Add(l)
	}
}

func (c *chart) dots(points plotter.XYs, colour color.Color) {
	s, err := plotter.NewScatter(finite(points))
	c.err = errors.Join(c.err, err)
	if err == nil && len(s.XYs) > 0 {
		s.Color, s.Radius, s.Shape = colour, 2.4, draw.CircleGlyph{}
		c.Add(s)
	}
}

func (c *chart) area(outline plotter.XYs, colour color.Color) {
	p, err := plotter.NewPolygon(finite(outline))
	c.err = errors.Join(c.err, err)
	if err == nil && len(p.XYs[0]) > 2 {
		p.Color, p.Width = colour, 0
		c.Add(p)
	}
}

// estimates draws means as a line within the band of their intervals.
func (c *chart) estimates(means plotter.XYs, halfWidths []float64) {
	var upper, lower plotter.XYs
	for i, m := range means {
		upper, lower = append(upper, plotter.XY{X: m.X, Y: m.Y + halfWidths[i]}), append(lower, plotter.XY{X: m.X, Y: m.Y - halfWidths[i]})
	}
	slices.Reverse(lower)
	c.area(append(upper, lower...), wash)
	c.line(means, ink, plotter.NoStep)
}

// pad leaves a margin round the data, and gives a flat series a range.
func pad(axis *plot.Axis) {
	if axis.Min > axis.Max {
		axis.Min, axis.Max = 0, 1
	}
	margin := (axis.Max - axis.Min) / 25
	if size := math.Abs(axis.Max); margin <= 1e-12*size {
		margin = size / 100
		if margin == 0 {
			margin = 1
		}
	}
	axis.Min, axis.Max = axis.Min-margin, axis.Max+margin
}

// measuringCanvas notes how wide each text was taken to be.
type measuringCanvas struct {
	*vgsvg.Canvas
	widths []vg.Length
}

func (c *measuringCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.widths = append(c.widths, face.Width(text))
	c.Canvas.FillString(face, at, text)
}

// pinWidths holds each text to its width, so that labels stay clear of the axes in a reader's wider font.
func (c *measuringCanvas) pinWidths(svg string) string {
	pieces := strings.Split(svg, "<text ")
	for i, width := range c.widths {
		pieces[i+1] = fmt.Sprintf(`textLength="%.1f" lengthAdjust="spacingAndGlyphs" %s`, width, pieces[i+1])
	}
	return strings.Join(pieces, "<text ")
}

var svgSize = regexp.MustCompile(`<svg width="[^"]*" height="[^"]*"`)

// figure renders a chart for inlining. The canvas escapes all text, which is why the markup can be trusted.
func (b *builder) figure(c *chart, width, height vg.Length, title, caption string) figure {
	pad(&c.X)
	pad(&c.Y)
	const margin = 6
	canvas := &measuringCanvas{Canvas: vgsvg.New(width, height)}
	c.Draw(draw.Crop(draw.New(canvas), 0, -margin, 0, -margin))
	var out strings.Builder
	_, err := canvas.WriteTo(&out)
	b.err = errors.Join(b.err, c.err, err)
	svg := canvas.pinWidths(out.String())
	svg = svgSize.ReplaceAllString(svg[max(strings.Index(svg, "<svg"), 0):], `<svg role="img"`)
	return figure{title, caption, template.HTML(svg)} //nolint:gosec // see above
}
