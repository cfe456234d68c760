package report

import (
	"fmt"
	"math/cmplx"

	"github.com/availsim/availsim/internal/input/model"
)

const devicesKey = " ■ breaker, ● switch; a dashed edge is normally open."

// drawnDevice is a breaker or a switch, near one end of its edge.
type drawnDevice struct {
	X, Y      string
	IsBreaker bool
}

// markDevices takes the three points of the edge's curve.
func (drawn *drawnEdge) markDevices(d model.Devices, from, control, to point) {
	const fromNode = 17
	if d.IsLink {
		return
	}
	drawn.IsOpen = d.NormallyOpen
	for end, t := range [...]float64{min(fromNode/cmplx.Abs(to-from), 0.35), 1 - min(fromNode/cmplx.Abs(to-from), 0.35)} {
		if here := model.AtFrom << end; (d.Breaker|d.Switch)&here != 0 {
			at := from*complex((1-t)*(1-t), 0) + control*complex(2*t*(1-t), 0) + to*complex(t*t, 0)
			drawn.Devices = append(drawn.Devices, drawnDevice{fmt.Sprintf("%.1f", real(at)), fmt.Sprintf("%.1f", imag(at)), d.Breaker&here != 0})
		}
	}
}
