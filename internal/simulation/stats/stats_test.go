package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestMergedMomentsMatchTheWholeSample(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var all []float64
	var total Moments
	for size := range 20 {
		var part Moments
		for range size {
			all = append(all, 1e6+r.NormFloat64())
			part.Add(all[len(all)-1])
			part.Add(math.NaN())
		}
		total.Merge(part)
	}
	mean, sd := stat.MeanStdDev(all, nil)
	if total.N != len(all) || math.Abs(total.Mean-mean) > 1e-8 || math.Abs(total.SE()-stat.StdErr(sd, float64(len(all)))) > 1e-9 {
		t.Errorf("%+v, want mean %v and sd %v", total, mean, sd)
	}
}

func TestTabulatedValues(t *testing.T) {
	if f := StudentFactor(5); math.Abs(f-2.776445) > 1e-6 {
		t.Errorf("t with 4 degrees of freedom is %v", f)
	}
	if p := UnseenChance(3000); math.Abs(p-0.001) > 1e-5 {
		t.Errorf("the rule of three gives %v", p)
	}
	if q := Quantiles([]float64{40, 10, 20, 30, 0}, 0.125, 0.5, 1); !slices.Equal(q, []float64{5, 20, 40}) {
		t.Errorf("quantiles %v", q)
	}
}

func TestSumIsExactPast64Bits(t *testing.T) {
	var a, b Sum
	a.Add(1<<48, 1<<60)
	a.Add(3, 1)
	b.Add(1<<60, 1<<48)
	if a.Minus(b).Float() != 3 || b.Minus(a).Over(2) != -1.5 || b.Over(1<<60) != 1<<48 {
		t.Errorf("%v less %v", a, b)
	}
}

func TestHistogramKeepsExactTailsAtItsBinEdges(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var h Histogram[int64]
	for _, spread := range []int64{50, 1e6, 50} {
		h.Reset()
		values := make([]int64, 10_000)
		for i := range values {
			values[i] = r.Int64N(spread) - spread/10
			h.Add(values[i], 1)
		}
		slices.Sort(values)
		var upTo int64
		for _, bin := range h.Bins() {
			want, _ := slices.BinarySearch(values, bin.Top+1)
			if upTo += bin.Weight; upTo != int64(want) {
				t.Fatalf("%d values up to %d, want %d", upTo, bin.Top, want)
			}
		}
		if len(h.Bins()) > MaxBins || (h.Width == 1) != (spread == 50) {
			t.Errorf("%d bins of width %d", len(h.Bins()), h.Width)
		}
	}
}

func TestUpperMeanCountsAPartOfTheValueAtItsEdge(t *testing.T) {
	for want, sample := range map[float64][]float64{
		12: append(make([]float64, 97), 10, 20, 30), 7: {1, 7}, 8: append(make([]float64, 28), 6, 9),
	} {
		if got := UpperMean(sample, 20); got != want {
			t.Errorf("%v gives %v, want %v", sample, got, want)
		}
	}
}
