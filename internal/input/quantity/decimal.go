package quantity

import (
	"bytes"
	"math"
	"strconv"
)

// A float64 stands for the shortest decimal that reads back as it. That is the decimal
// which the user typed, whenever it had at most 15 significant digits.

// Decimals returns how many digits x has after the decimal point.
func Decimals(x float64) int {
	if x == math.Trunc(x) {
		return 0
	}
	digits, exponent := scientific(x)
	return len(bytes.TrimLeft(bytes.Replace(digits, []byte("."), nil, 1), "-")) - 1 - exponent
}

// Shift moves the decimal point of x to the right, with no rounding error in its digits.
func Shift(x float64, places int) float64 {
	if places == 0 || x == 0 || math.IsInf(x, 0) {
		return x
	}
	digits, exponent := scientific(x)
	shifted, _ := strconv.ParseFloat(string(digits)+"e"+strconv.Itoa(exponent+places), 64) // out of range gives 0 or Inf
	return shifted
}

func scientific(x float64) (digits []byte, exponent int) {
	digits, power, _ := bytes.Cut(strconv.AppendFloat(nil, x, 'e', -1, 64), []byte("e"))
	exponent, _ = strconv.Atoi(string(power))
	return digits, exponent
}

// Format writes x so that Flow reads it back unchanged.
func Format(x float64) string {
	switch size := math.Abs(x); {
	case math.IsInf(x, 1):
		return "unlimited"
	case size != 0 && (size < 1e-6 || size >= 1e15):
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// Round keeps the given number of significant digits.
func Round(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	return rounded
}

// FormatDuration writes hours as whole years where it can.
func FormatDuration(hours float64) string {
	if hours >= Year && math.Mod(hours, Year) == 0 {
		return Format(hours/Year) + " y"
	}
	return Format(Round(hours, 10)) + " h"
}
