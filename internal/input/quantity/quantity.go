// Package quantity reads durations, rates, shares and flows as people write them.
// Its errors say what is wrong with the text and how to write it.
package quantity

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Year is the length of a year in hours.
const Year = 8760

var secondsIn = func() map[string]float64 {
	units := map[string]float64{}
	for seconds, names := range map[float64]string{
		0.001: "ms millisecond milliseconds", 1: "s sec secs second seconds", 60: "min mins minute minutes",
		3600: "h hr hrs hour hours", 24 * 3600: "d day days", 168 * 3600: "w wk wks week weeks",
		730 * 3600: "mo month months", Year * 3600: "y yr yrs a year years",
	} {
		for name := range strings.FieldsSeq(names) {
			units[name] = seconds
		}
	}
	return units
}()

// Split parts text into a leading decimal number and the rest.
func Split(text string) (number, rest string) {
	digitsFrom := func(i int) int {
		for i < len(text) && '0' <= text[i] && text[i] <= '9' {
			i++
		}
		return i
	}
	signFrom := func(i int) int {
		if i < len(text) && (text[i] == '+' || text[i] == '-') {
			i++
		}
		return i
	}
	end := digitsFrom(signFrom(0))
	if end < len(text) && text[end] == '.' {
		end = digitsFrom(end + 1)
	}
	if end < len(text) && text[end]|0x20 == 'e' {
		if digits := signFrom(end + 1); digitsFrom(digits) > digits {
			end = digitsFrom(digits)
		}
	}
	return text[:end], strings.TrimSpace(text[end:])
}

// amount reads a leading non-negative number; kind and example describe what was wanted.
func amount(text, kind, example string) (value float64, unit string, err error) {
	number, unit := Split(text)
	value, err = strconv.ParseFloat(number, 64)
	switch {
	case math.IsInf(value, 0):
		return 0, "", fmt.Errorf("%q is too large; write %s", text, example)
	case err != nil:
		return 0, "", malformed(text, kind, example)
	case value < 0:
		return 0, "", fmt.Errorf("%s is negative; it must be 0 or more", text)
	}
	return math.Abs(value), unit, nil
}

const monthName = `(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|nov(ember)?|dec(ember)?)`

var date = regexp.MustCompile(`(?i)^(\d{4}[-/.]\d\d?[-/.]\d\d?(\D|$)|\d\d?[-/.]\d\d?[-/.](\d\d|\d{4})\b|\d\d?[-/. ]+` + monthName + `\b|` + monthName + `[-/. ]+\d)`)

// LooksLikeDate reports text that begins as a date does, or as the 1-May that a spreadsheet makes of 1.5.
// It is for wording an error, and does not check that there is such a day.
func LooksLikeDate(text string) bool { return date.MatchString(text) }

func malformed(text, kind, example string) error {
	if LooksLikeDate(text) {
		return fmt.Errorf("%q is a date, not %s; write %s", text, kind, example)
	}
	if strings.Contains(text, ",") {
		example += ", with a decimal point and no thousands separator"
	}
	return fmt.Errorf("%q is not %s; write %s", text, kind, example)
}

// HoursIn returns the length of a unit of time, or 0 if it is not one.
func HoursIn(unit string) float64 { return secondsIn[strings.ToLower(unit)] / 3600 }

// Duration returns a duration in hours. A bare number is hours.
func Duration(text string) (float64, error) {
	const kind, example = "a duration", "a number with s, min, h, d, w, mo or y, such as 36h"
	value, unit, err := amount(text, kind, example)
	if err != nil || unit == "" {
		return value, err
	}
	seconds := secondsIn[strings.ToLower(unit)]
	if seconds == 0 || math.IsInf(value*seconds, 0) {
		return 0, malformed(text, kind, example)
	}
	if seconds >= 3600 {
		return value * (seconds / 3600), nil
	}
	return value * seconds / 3600, nil
}

// MeanOfRate returns the mean hours between events of a rate, which is infinite for a rate of 0.
// A bare number is per hour.
func MeanOfRate(text string) (float64, error) {
	const kind, example = "a rate", "one such as 0.2/y, 12/1e6h or 500 FIT"
	value, unit, err := amount(text, kind, example)
	if err != nil {
		return 0, err
	}
	hours := 1.0
	unit = strings.ToLower(unit)
	if unit == "fit" || unit == "fits" {
		hours = 1e9
	} else if unit != "" {
		per, ok := strings.CutPrefix(strings.Replace(unit, "per ", "/", 1), "/")
		per = strings.TrimSpace(per)
		hours = HoursIn(per)
		if hours == 0 {
			hours, err = Duration(per)
		}
		if !ok || err != nil || hours == 0 {
			return 0, malformed(text, kind, example)
		}
	}
	return hours / value, nil
}

// Number returns a non-negative number, which may be written as a percentage.
func Number(text string) (float64, error) {
	const kind, example = "a number", "one such as 0.5 or 50%"
	value, unit, err := amount(text, kind, example)
	switch {
	case err != nil || unit == "":
		return value, err
	case unit != "%":
		return 0, malformed(text, kind, example)
	}
	return Shift(value, -2), nil
}

// Share returns a number from 0 to 1.
func Share(text string) (float64, error) {
	value, err := Number(text)
	if value > 1 {
		return 0, fmt.Errorf("%s is more than the whole; write a share such as 0.5 or 50%%", text)
	}
	return value, err
}

// IsUnlimited reports whether text is a way to write infinity.
func IsUnlimited(text string) bool {
	if text != "" && '0' <= text[0] && text[0] <= '9' {
		return false
	}
	switch strings.ToLower(text) {
	case "unlimited", "inf", ".inf", "+inf", "infinity", "∞":
		return true
	}
	return false
}

// Flow returns a flow or a volume, which is +Inf if unlimited.
func Flow(text string) (float64, error) {
	const kind, example = "a flow", "a plain number in the study's flow unit, or unlimited"
	if IsUnlimited(text) {
		return math.Inf(1), nil
	}
	value, unit, err := amount(text, kind, example)
	if err == nil && unit != "" {
		return 0, malformed(text, kind, example)
	}
	if value > 1e100 || 0 < value && value < 1e-100 {
		return 0, fmt.Errorf("%s is outside the range from 1e-100 to 1e100; write unlimited or 0, or change the unit", text)
	}
	return value, err
}

// Count returns a whole number, which may be written as 1e6 or 3.0.
func Count(text string) (uint64, error) {
	const kind, example = "a whole number", "one such as 3"
	if n, err := strconv.ParseUint(text, 10, 64); err == nil {
		return n, nil
	}
	value, unit, err := amount(text, kind, example)
	if err == nil && (unit != "" || value != math.Trunc(value) || value > 1<<53) {
		return 0, malformed(text, kind, example)
	}
	return uint64(value), err
}

// Bool reads yes or no in their usual spellings.
func Bool(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "true", "yes", "y", "t", "on", "1", "1.0", "wahr", "vrai", "ja", "oui":
		return true, nil
	case "false", "no", "n", "f", "off", "0", "0.0", "falsch", "faux", "nein", "non":
		return false, nil
	}
	return false, fmt.Errorf("%q is neither true nor false; write one of those", text)
}

var perTime = regexp.MustCompile(`^(.*\S)\s*/\s*(\pL+)$`)

// VolumeUnit returns the unit of volumes, and the hours over which one unit of flow moves one of them.
func VolumeUnit(flowUnit string) (unit string, hours float64) {
	if m := perTime.FindStringSubmatch(flowUnit); m != nil && HoursIn(m[2]) > 0 {
		return m[1], HoursIn(m[2])
	}
	switch {
	case flowUnit == "":
		return "flow·h", 1
	case strings.HasSuffix(flowUnit, "W"):
		return flowUnit + "h", 1
	}
	return flowUnit + "·h", 1
}
