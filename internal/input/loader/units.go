package loader

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
)

// unitStart finds where a unit with no brackets could begin: at a word, a slash or a percent sign.
var unitStart = regexp.MustCompile(`[ ,_]+|[/%]`)

// unitInHeading finds the unit of a column that `columns` names, in brackets or at the end: MTTR days, Failures per year.
func unitInHeading(heading string, c column) string {
	if _, unit := table.SplitHeading(heading); unit != "" {
		return unit
	}
	for _, at := range unitStart.FindAllStringIndex(heading, -1) {
		unit := strings.ReplaceAll(strings.TrimLeft(heading[at[0]:], " ,_"), "_", " ")
		if c.kind == durationKind || c.kind == lawKind {
			unit = strings.TrimPrefix(unit, "/")
		}
		if isUnitOf(c, unit) {
			return unit
		}
	}
	return ""
}

// isUnitOf leaves out the units that are as likely to be words, as in MTTR min or Train A.
func isUnitOf(c column, unit string) bool {
	if c.kind == flowKind {
		volume, _ := quantity.VolumeUnit(unit)
		return !strings.Contains(unit, " ") && strings.HasPrefix(unit, volume+"/")
	}
	c.unit = unit
	suffix, err := unitSuffix(c)
	return err == nil && strings.TrimSpace(suffix) != "" && !strings.EqualFold(unit, "min") && !strings.EqualFold(unit, "a")
}

// unitSuffix returns what turns a bare number of the column into a quantity.
func unitSuffix(c column) (string, error) {
	switch {
	case c.unit == "":
	case c.kind == durationKind, c.kind == lawKind, c.key == "values":
		if quantity.HoursIn(c.unit) == 0 {
			return "", fmt.Errorf("%q is not a unit of time; write s, min, h, d, w, mo or y", c.unit)
		}
		return c.unit, nil
	case c.kind == rateKind:
		suffix := strings.TrimSpace(strings.TrimPrefix(c.unit, "1"))
		for _, counted := range []string{"failures", "repairs", "occ", "f"} {
			if rest, ok := strings.CutPrefix(suffix, counted); ok && strings.IndexAny(rest, "/ ") == 0 {
				suffix = strings.TrimSpace(rest)
			}
		}
		if _, err := quantity.MeanOfRate("1 " + suffix); err != nil {
			return "", fmt.Errorf("%q is not a unit of rate; give each item's whole rate (multiply one per km by the length) in a unit such as 1/y, 1/1e6h or FIT", c.unit)
		}
		return " " + suffix, nil
	case c.kind == shareKind && c.unit == "%":
		return c.unit, nil
	}
	return "", nil
}

func appendUnit(t *table.Table, column int, unit string) {
	for _, row := range t.Rows {
		if cell := row.Cells[column]; isBareNumber(cell) {
			row.Cells[column] += unit
		} else if strings.ContainsAny(cell, "(;") {
			row.Cells[column] = withUnit(cell, unit)
		}
	}
}

func isBareNumber(s string) bool {
	number, rest := quantity.Split(s)
	return number != "" && rest == ""
}

// checkUnits refuses headings in a unit other than the study's, since flows and volumes are never converted.
func (d *decoder) checkUnits() {
	plain := strings.NewReplacer(" ", "", "³", "3", "^", "", "·", "", "MVA", "MW", "kVA", "kW")
	check := func(what, unit string, headings []value) string {
		for _, heading := range headings {
			if unit == "" {
				unit = heading.text
			}
			if !strings.EqualFold(plain.Replace(heading.text), plain.Replace(unit)) {
				d.problems.Addf(heading.pos, "the column is in %s but other %s are in %s, and %[2]s are not converted; use one unit throughout",
					heading.text, what, unit)
			}
		}
		return unit
	}
	volumeUnit := ""
	if flowUnit := check("flows", d.study.FlowUnit, d.flowUnits); flowUnit != "" {
		volumeUnit, _ = quantity.VolumeUnit(flowUnit)
	}
	check("volumes", volumeUnit, d.volumeUnits)
}
