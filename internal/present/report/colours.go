package report

import (
	"fmt"
	"math"
)

// colours run from pale to dark. Class is the page's legend for them.
type colours struct {
	Class string
	stops [3][3]float64
}

var (
	lossColours    = colours{"scale", [3][3]float64{{0xfd, 0xe6, 0x8a}, {0xf9, 0x73, 0x16}, {0x99, 0x1b, 0x1b}}}
	serviceColours = colours{"scale service", [3][3]float64{{0xed, 0xe9, 0xfe}, {0xa7, 0x8b, 0xfa}, {0x3b, 0x07, 0x64}}}
)

// at goes by the square root of a share, so that lesser ones still show.
func (c colours) at(share float64, otherwise string) string {
	if share <= 0 {
		return otherwise
	}
	at := min(2*math.Sqrt(share), 1.999)
	from, to, part := c.stops[int(at)], c.stops[int(at)+1], at-math.Floor(at)
	mix := func(i int) int { return int(from[i] + part*(to[i]-from[i])) }
	return fmt.Sprintf("#%02x%02x%02x", mix(0), mix(1), mix(2))
}
