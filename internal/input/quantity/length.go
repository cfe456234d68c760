package quantity

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var metresIn = map[string]float64{
	"km": 1000, "kilometre": 1000, "kilometer": 1000, "m": 1, "metre": 1, "meter": 1,
	"mi": 1609.344, "mile": 1609.344, "ft": 0.3048, "foot": 0.3048, "feet": 0.3048,
}

// MetresIn returns the size of a unit of length, or 0 if it is not one.
func MetresIn(unit string) float64 {
	unit = strings.ToLower(unit)
	if len(unit) > 3 {
		unit = strings.TrimSuffix(unit, "s")
	}
	return metresIn[unit]
}

// Length returns a length as a number of the unit that is so many metres long. A bare number is in that unit already.
func Length(text string, metres float64) (float64, error) {
	const kind, example = "a length", "a number with km, m, mi or ft, such as 120km"
	value, unit, err := amount(text, kind, example)
	switch {
	case err != nil || unit == "" || MetresIn(unit) == metres:
		return value, err
	case MetresIn(unit) == 0:
		return 0, malformed(text, kind, example)
	}
	return value * MetresIn(unit) / metres, nil
}

// LengthRate is a rate of events for each unit of length.
type LengthRate struct {
	// Mean is the hours between events on one unit, which is Metres long.
	Mean, Metres float64
}

var (
	divisor     = regexp.MustCompile(`([0-9][0-9.]*(?:e\+?[0-9]+)?)?\s*([a-z]+)`)
	divisorList = regexp.MustCompile(`^(fits?)?\s*/[\s(]*` + divisor.String() + `(?:[\s/*·.-]+` + divisor.String() + `)?[\s)]*$`)
)

// PerLength reads a rate such as 0.002/km/y, 3 per 1000 km-year or 50 FIT/km. It returns false, and no error, if the text names no length.
func PerLength(text string) (rate LengthRate, ok bool, err error) {
	number, unit := Split(text)
	unit = strings.ToLower(unit)
	if !strings.ContainsAny(unit, "mf") {
		return rate, false, nil
	}
	m := divisorList.FindStringSubmatch(strings.ReplaceAll(unit, "per ", "/"))
	if m == nil {
		return rate, false, nil
	}
	length, time := m[2:4], m[4:6]
	if MetresIn(length[1]) == 0 {
		length, time = time, length
	}
	rate.Metres = MetresIn(length[1])
	if rate.Metres == 0 {
		return rate, false, nil
	}
	units, perTime := 1.0, m[1]
	if length[0] != "" {
		units, _ = strconv.ParseFloat(length[0], 64) // 0 or infinite if it is malformed
	}
	if time[1] != "" {
		perTime += "/" + time[0] + time[1]
	}
	rate.Mean, err = MeanOfRate(number + " " + perTime)
	if err != nil || perTime == "" || units == 0 || math.IsInf(units, 0) {
		return rate, true, fmt.Errorf("%q is not a rate per length and time; write one such as 0.002/km/y, 3/1000km/y or 50 FIT/km", text)
	}
	rate.Mean *= units
	return rate, true, nil
}
