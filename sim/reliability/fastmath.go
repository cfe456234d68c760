package reliability

import "math"

const logTableBits = 8

// logTable holds the inverse and the logarithm of 257 points from 1/2 to 1.
var logTable = func() (table [1<<logTableBits + 1]struct{ point, inverse, log float64 }) {
	for i := range table {
		point := 0.5 + float64(i)/(2<<logTableBits)
		table[i].point, table[i].inverse, table[i].log = point, 1/point, math.Log(point)
	}
	return table
}()

// log is math.Log for a positive x, to a relative error under 1e-15 if x < 1, and an absolute one above, with no division and no branch.
// It splits x into a power of two, the nearest point of the table, and 1+r with |r| <= 1/512.
func log(x float64) float64 {
	const fractionBits, halfExponent = 52, 1022
	raw := math.Float64bits(x)
	fraction := raw & (1<<fractionBits - 1)
	nearest := &logTable[(fraction>>(fractionBits-logTableBits-1)+1)>>1]
	r := (math.Float64frombits(fraction|halfExponent<<fractionBits) - nearest.point) * nearest.inverse
	square := r * r
	series := r + square*((-1.0/2+r*(1.0/3))+square*((-1.0/4+r*(1.0/5))-square*(1.0/6)))
	return float64(int64(raw>>fractionBits)-halfExponent)*math.Ln2 + nearest.log + series
}

const expTableBits = 7

var expTable = func() (table [1 << expTableBits]float64) {
	for i := range table {
		table[i] = math.Exp2(float64(i) / (1 << expTableBits))
	}
	return table
}()

// exp is math.Exp for |x| < 700, to a relative error of a few times 1e-16 (1 + |x|).
// It splits the result into a power of two, a point of the table, and e^r with |r| <= 1/369.
func exp(x float64) float64 {
	const step, rounder = math.Ln2 / (1 << expTableBits), 3 << 51
	shifted := x*(1/step) + rounder // adding so much leaves a whole number in the low bits
	steps := math.Float64bits(shifted)
	r := x - (shifted-rounder)*step
	square := r * r
	point := math.Float64frombits(math.Float64bits(expTable[steps%(1<<expTableBits)]) + steps>>expTableBits<<52)
	return point + point*(r+square*((1.0/2+r*(1.0/6))+square*(1.0/24+r*(1.0/120))))
}
