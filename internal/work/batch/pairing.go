package batch

import (
	"encoding/binary"
	"errors"
	"io"
	"iter"
	"math"

	"github.com/availsim/availsim/internal/base/atomicfile"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/stats"
)

const valueSize = 8

// pairing compares each replication with the same one of the first scenario.
// The first scenario's values wait in a scratch file, since there may be more than memory holds.
type pairing struct {
	scratch     *atomicfile.File
	base        []measure.Metric
	differences []stats.Moments // per base metric
}

func newPairing(f Folder) (*pairing, error) {
	scratch, err := atomicfile.Create(f.Path(partsFolder, "pairs"))
	return &pairing{scratch: scratch}, err
}

func (p *pairing) close() { p.scratch.Discard() }

func (p *pairing) add(f finished) error {
	b, metrics := f.block, f.sim.Metrics
	if f.Scenario == 0 {
		p.base = metrics
		if err := binary.Write(p.scratch, binary.LittleEndian, b.Values); err != nil {
			return err
		}
	}
	if p.differences == nil {
		p.differences = make([]stats.Moments, len(p.base))
	}
	rowSize := valueSize * len(p.base)
	rows := make([]byte, b.Count*rowSize)
	n, err := p.scratch.ReadAt(rows, int64(b.First)*int64(rowSize))
	if err != nil && !errors.Is(err, io.EOF) { // the first scenario may have had fewer replications
		return err
	}
	for i, place := range measure.Places(p.base, metrics) {
		for row := 0; row < n/rowSize && place >= 0; row++ {
			base := math.Float64frombits(binary.LittleEndian.Uint64(rows[row*rowSize+i*valueSize:]))
			p.differences[i].Add(b.Values[row*len(metrics)+place] - base)
		}
	}
	return nil
}

// finish yields a scenario's differences, for the metrics that it shares with the first, and starts afresh.
func (p *pairing) finish(result, first *engine.Result) iter.Seq2[measure.Metric, stats.Estimate] {
	differences := p.differences
	p.differences = nil
	return func(yield func(measure.Metric, stats.Estimate) bool) {
		for i, place := range measure.Places(p.base, result.Metrics) {
			e := differences[i].Estimate()
			if result == first || !result.IsRandom() && !first.IsRandom() {
				e = stats.Exact(e.Mean)
			}
			if place >= 0 && !yield(p.base[i], e) {
				return
			}
		}
	}
}
