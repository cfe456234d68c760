package report

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/mds"

	"github.com/availsim/availsim/internal/input/model"
)

// point is x + iy, with y growing upward until fit turns it over.
type point = complex128

func unit(z point) point {
	if z == 0 {
		return 1
	}
	return z / complex(cmplx.Abs(z), 0)
}

// arrange uses the study's coordinates if every node has its own, and else lays the nodes out.
func arrange(s *model.Study, nodes []int, links [][2]int) []point {
	points, taken := make([]point, len(nodes)), map[point]bool{}
	for i, v := range nodes {
		points[i] = complex(s.Nodes[v].X, s.Nodes[v].Y)
		if !cmplx.IsNaN(points[i]) {
			taken[points[i]] = true
		}
	}
	if len(taken) == len(nodes) && len(nodes) == len(s.Nodes) {
		return points
	}
	distances := hops(len(nodes), links)
	pieces := connectedPieces(distances)
	var drift float64
	var corner point
	rowHeight, rowWidth := 0.0, 3*math.Sqrt(float64(len(nodes)))
	for _, piece := range pieces {
		placed := byStress(piece, distances)
		low, high := bounds(placed)
		if real(corner) > 0 && real(corner+high-low) > rowWidth {
			corner, rowHeight = complex(0, imag(corner)-rowHeight-1), 0
		}
		for i, v := range piece {
			points[v] = corner + placed[i] - complex(real(low), imag(high))
		}
		corner, rowHeight = corner+complex(real(high-low)+1, 0), max(rowHeight, imag(high-low))
	}
	for _, link := range links {
		drift += real(points[link[1]] - points[link[0]])
	}
	for i := 0; i < len(points) && drift < 0; i++ { // flow reads best from left to right
		points[i] = -cmplx.Conj(points[i])
	}
	return points
}

// hops returns the number of links between each two nodes, or +Inf.
func hops(n int, links [][2]int) [][]float64 {
	d := make([][]float64, n)
	for i := range d {
		d[i] = slices.Repeat([]float64{math.Inf(1)}, n)
		d[i][i] = 0
	}
	for _, l := range links {
		d[l[0]][l[1]], d[l[1]][l[0]] = 1, 1
	}
	for via := range d {
		for i := range d {
			for j := range d {
				d[i][j] = min(d[i][j], d[i][via]+d[via][j])
			}
		}
	}
	return d
}

func connectedPieces(distances [][]float64) [][]int {
	var pieces [][]int
	for v, row := range distances {
		if i := slices.IndexFunc(pieces, func(piece []int) bool { return !math.IsInf(row[piece[0]], 1) }); i >= 0 {
			pieces[i] = append(pieces[i], v)
		} else {
			pieces = append(pieces, []int{v})
		}
	}
	return pieces
}

// byStress starts from classical scaling, whose first axis is the long one, then moves each
// node again and again to where its distances from the others best match their hops.
func byStress(piece []int, distances [][]float64) []point {
	const sweeps, goldenAngle = 150, 2.399963
	n := len(piece)
	wanted := mat.NewSymDense(n, nil)
	for i, v := range piece {
		for j, w := range piece {
			wanted.SetSym(i, j, distances[v][w])
		}
	}
	var start mat.Dense
	axes, _ := mds.TorgersonScaling(&start, nil, wanted)
	points := make([]point, n)
	for i := range points {
		points[i] = cmplx.Rect(0.05, goldenAngle*float64(i)) // parts twins, which scaling puts on one spot
		for axis, direction := range []point{1, 1i}[:min(axes, 2)] {
			points[i] += direction * complex(start.At(i, axis), 0)
		}
	}
	for sweep := 0; sweep < sweeps && n > 1; sweep++ {
		for i := range points {
			var pull, weights point
			for j := range points {
				if d := complex(wanted.At(i, j), 0); i != j {
					pull, weights = pull+(points[j]+d*unit(points[i]-points[j]))/(d*d), weights+1/(d*d)
				}
			}
			points[i] = pull / weights
		}
	}
	return points
}

func bounds(points []point) (low, high point) {
	low, high = points[0], points[0]
	for _, p := range points {
		low = complex(min(real(low), real(p)), min(imag(low), imag(p)))
		high = complex(max(real(high), real(p)), max(imag(high), imag(p)))
	}
	return low, high
}

// fit scales points to the canvas, stretching one axis at most twice as much as the other, and returns its height.
func fit(points []point) ([]point, float64) {
	const marginX, marginY, tallest, tiny = 70, 30, 560, 1e-300
	low, high := bounds(points)
	size := high - low
	scaleX, scaleY := (canvasWidth-2*marginX)/max(real(size), tiny), min(tallest, 60*float64(len(points)))/max(imag(size), tiny)
	scaleX = min(scaleX, 2*scaleY)
	scaleY = min(scaleY, scaleX)
	left := (canvasWidth - scaleX*real(size)) / 2
	for i, p := range points {
		points[i] = complex(math.Round(left+scaleX*real(p-low)), math.Round(marginY+scaleY*imag(high-p)))
	}
	return points, math.Round(2*marginY + scaleY*imag(size))
}
