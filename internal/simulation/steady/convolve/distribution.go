package convolve

// distribution lists the values of a flow in rising order. Nothing here subtracts chances, so tiny ones keep their digits.
type distribution []atom

type atom struct {
	value  int64
	chance float64
}

// with adds an atom whose value is no less than any so far.
func (d distribution) with(value int64, chance float64) distribution {
	switch last := len(d) - 1; {
	case chance == 0:
	case last >= 0 && d[last].value == value:
		d[last].chance += chance
	default:
		d = append(d, atom{value, chance})
	}
	return d
}

// sum returns the distribution of a sum, cut to a ceiling, in time proportional to its size times that of b.
func sum(a, b distribution, ceiling int64) (total distribution) {
	for _, y := range b {
		merged, i := make(distribution, 0, len(total)+len(a)), 0
		for _, x := range a {
			value := min(x.value+y.value, ceiling)
			for ; i < len(total) && total[i].value <= value; i++ {
				merged = merged.with(total[i].value, total[i].chance)
			}
			merged = merged.with(value, x.chance*y.chance)
		}
		total = append(merged, total[i:]...)
	}
	return total
}

// least returns the distribution of a minimum. It goes down from the top, where the chances of being higher are plain sums.
func least(a, b distribution) distribution {
	result, at := make(distribution, len(a)+len(b)), len(a)+len(b)
	var aboveA, aboveB float64
	for i, j := len(a)-1, len(b)-1; i >= 0 || j >= 0; {
		var next atom
		if j < 0 || i >= 0 && a[i].value > b[j].value {
			next, aboveA, i = atom{a[i].value, a[i].chance * aboveB}, aboveA+a[i].chance, i-1
		} else {
			next, aboveB, j = atom{b[j].value, b[j].chance * aboveA}, aboveB+b[j].chance, j-1
		}
		if at < len(result) && result[at].value == next.value {
			result[at].chance += next.chance
		} else if next.chance > 0 {
			at--
			result[at] = next
		}
	}
	return result[at:]
}
