package stats

import "math/bits"

// Sum is an exact sum of products, in 128-bit two's complement. A volume kept in one
// does not depend on how its time was cut into spans.
type Sum struct{ high, low uint64 }

// Add adds x times y, which must not be negative.
func (s *Sum) Add(x, y int64) {
	high, low := bits.Mul64(uint64(x), uint64(y))
	var carry uint64
	s.low, carry = bits.Add64(s.low, low, 0)
	s.high += high + carry
}

// Plus returns s and t together.
func (s Sum) Plus(t Sum) Sum {
	low, carry := bits.Add64(s.low, t.low, 0)
	return Sum{s.high + t.high + carry, low}
}

// Minus returns s less t.
func (s Sum) Minus(t Sum) Sum {
	low, borrow := bits.Sub64(s.low, t.low, 0)
	return Sum{s.high - t.high - borrow, low}
}

// Float rounds the sum.
func (s Sum) Float() float64 {
	if int64(s.high) < 0 {
		return -Sum{}.Minus(s).Float()
	}
	return float64(s.high)*(1<<64) + float64(s.low)
}

// Over returns the sum divided by a positive number, exactly if the quotient is whole and under 2^53.
func (s Sum) Over(divisor int64) float64 {
	if int64(s.high) < 0 {
		return -Sum{}.Minus(s).Over(divisor)
	}
	d := uint64(divisor)
	low, rest := bits.Div64(s.high%d, s.low, d)
	return Sum{s.high / d, low}.Float() + float64(rest)/float64(d)
}
