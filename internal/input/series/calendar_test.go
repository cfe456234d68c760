package series_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/availsim/availsim/internal/input/series"
	"github.com/availsim/availsim/internal/input/table"
	"github.com/availsim/availsim/sim/events"
)

const day = 24 * events.Hour

func date(text string) time.Time {
	d, _ := series.ParseDate(text)
	return d
}

// code spells a time of year as a number.
func code(at time.Time) int { return ((int(at.Month())*100+at.Day())*100+at.Hour())*100 + at.Minute() }

// dated returns rows whose values are the codes of their times. A step of 0 is a month.
func dated(from, to time.Time, step time.Duration) string {
	rows := []string{"t,x"}
	for at := from; at.Before(to); at = at.Add(step) {
		rows = append(rows, fmt.Sprint(at.Format(time.DateTime), ",", code(at)))
		if step == 0 {
			at = at.AddDate(0, 1, 0)
		}
	}
	return strings.Join(rows, "\n")
}

func sheetOf(t *testing.T, text string) *series.Sheet {
	t.Helper()
	parsed, err := table.Parse("s.csv", text, table.Options{Wanted: func(h string) bool { return h == "x" }})
	if err != nil {
		t.Fatal(err)
	}
	return series.Read(parsed, 0)
}

func TestATableOfOneYearFollowsTheCalendar(t *testing.T) {
	for from, hasLeapDay := range map[string]bool{"2013-01-01": false, "2012-01-01": true, "2011-07-01": true, "2012-03-01": false, "2011-03-01": true} {
		for _, step := range []time.Duration{0, 24 * time.Hour, 6 * time.Hour} {
			sheet := sheetOf(t, dated(date(from), date(from).AddDate(1, 0, 0), step))
			for _, start := range []string{"2031-01-01", "2032-01-01", "2032-02-28", "2032-02-29", "2032-03-01", "2031-07-15", "2091-12-31"} {
				for _, horizon := range []events.Time{day, 365 * day, 800 * day, 11_000 * day} {
					got, err := sheet.Track(1, series.Request{Start: date(start), Horizon: horizon})
					if err != nil || len(got.Warnings) > 0 || events.Time(len(got.Values))*got.Step < 365*day {
						t.Fatalf("%s from %s: %d values, %v, %v", from, start, len(got.Values), got.Warnings, err)
					}
					for i := range int(horizon / got.Step) {
						at := date(start).Add(time.Duration(events.Time(i)*got.Step) * time.Microsecond)
						if step == 0 {
							at = at.AddDate(0, 0, 1-at.Day())
						} else if at.Month() == time.February && at.Day() == 29 && !hasLeapDay {
							at = at.AddDate(0, 0, -1)
						}
						if value := got.Values[i%len(got.Values)]; value != float64(code(at)) {
							t.Fatalf("%s by %v from %s: step %d is %v, want %d", from, step, start, i, value, code(at))
						}
					}
				}
			}
		}
	}
}

func TestValuesAreNeverCutToTheHorizon(t *testing.T) {
	got, err := track("t,x|2020-01-01,1|2020-01-02,2|2020-01-03,3", series.Request{Start: date("2020-01-02"), Horizon: day})
	if err != nil || !slices.Equal(got.Values, []float64{2, 3, 1}) {
		t.Errorf("%v, %v", got.Values, err)
	}
}

func TestTablesThatRepeatOutOfSeasonOrGoUnreadAreWarnedOf(t *testing.T) {
	start := date("2021-01-01")
	for _, c := range []struct {
		days, horizon, warmup, step events.Time
		words                       string
	}{
		{days: 181, horizon: 365, words: "repeat"}, {days: 181, horizon: 181}, {days: 181, horizon: 9, warmup: 1, words: "repeat"},
		{days: 5, horizon: 365}, {days: 8, horizon: 365, words: "repeat"}, {days: 28, horizon: 365}, {days: 35, horizon: 365, words: "repeat"},
		{days: 730, horizon: 3650}, {days: 730, horizon: 365, words: "never read"}, {days: 730, horizon: 366},
		{days: 181, horizon: 365, step: 1, words: "repeat"}, {days: 365, horizon: 730, step: 1}, {days: 365, horizon: 1460, step: 1, words: "slip a day"},
	} {
		got, err := track(dated(start, start.AddDate(0, 0, int(c.days)), 24*time.Hour), series.Request{Start: start, Horizon: c.horizon * day, Warmup: c.warmup * day, Step: c.step * day})
		if err != nil || (c.words == "") != (len(got.Warnings) == 0) || !strings.Contains(fmt.Sprint(got.Warnings), c.words) {
			t.Errorf("%+v: %v, %v", c, got.Warnings, err)
		}
	}
}

func TestSplitGivesEachWholeYear(t *testing.T) {
	sheet := sheetOf(t, dated(date("2010-12-01"), date("2013-01-01"), 12*time.Hour))
	want := series.Request{Start: date("2032-02-29"), Horizon: day}
	years, _ := sheet.Years(want)
	tracks, err := sheet.YearTracks(1, want)
	if err != nil || !slices.Equal(years, []int{2011, 2012}) {
		t.Fatal(years, err)
	}
	if tracks[0].Values[1] != 2281200 || tracks[1].Values[1] != 2291200 || !strings.Contains(fmt.Sprint(tracks[0].Warnings), "rows of 2010 are not a whole year") {
		t.Error(tracks[0].Values[:2], tracks[1].Values[:2], tracks[0].Warnings)
	}
	ends := sheetOf(t, dated(date("2011-01-01 12:00"), date("2013-01-01 12:00"), 12*time.Hour))
	tracks, err = ends.YearTracks(1, series.Request{Stamps: series.AtEnd})
	if err != nil || len(tracks) != 2 || len(tracks[1].Values) != 732 || tracks[1].Values[0] != 1011200 || len(tracks[0].Warnings) > 0 {
		t.Error(len(tracks), err)
	}
	for text, words := range map[string]string{"x\n1\n2": "needs dates", "t,x\n2020-01-01,1\n2020-01-02,1": "no whole calendar year", "t,x\n2020-01-01,1": "no whole"} {
		if _, err := sheetOf(t, text).Years(want); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestStampsSayWhichEndATimeMarks(t *testing.T) {
	const hours = ",x|2020-01-01 01:00,1|2020-01-01 02:00,2"
	for _, c := range []struct {
		text   string
		stamps series.Stamps
		want   string
	}{
		{"t" + hours, series.AsShown, "2020-01-01 01:00"}, {"t" + hours, series.AtEnd, "2020-01-01 00:00"},
		{"Hour Ending" + hours, series.AsShown, "2020-01-01 00:00"}, {"Hour Ending" + hours, series.AtStart, "2020-01-01 01:00"},
		{"IntervalEnd" + hours, series.AsShown, "2020-01-01 00:00"}, {"weekend" + hours, series.AsShown, "2020-01-01 01:00"},
		{"Date,HE,x|2020-01-01,1,1|2020-01-01,2,2", series.AtEnd, "2020-01-01 00:00"},
		{"Date,HE,x|2020-01-01,7,1|2020-01-01,8,2", series.AsShown, "2020-01-01 06:00"},
		{"Date,HE,x|2020-01-01,21,1|2020-01-01,24,2", series.AsShown, "2020-01-01 18:00"},
		{"Date,Hour,x|2020-01-01,1,1|2020-01-01,2,2", series.AtStart, "2020-01-01 01:00"},
		{"Date,Period,x|2020-01-01,1,1|2020-01-01,2,2", series.AtEnd, "2020-01-01 00:00"},
		{"t,x|2020-01-01 23:00,1|2020-01-01 24:00,2", series.AtEnd, "2020-01-01 22:00"},
		{"t,x|2020-01-01 23:00,1|2020-01-01 24:00,2", series.AtStart, "2020-01-01 23:00"},
		{"Date,Hour Ending,x|2020-01-01,08:00,1|2020-01-01,16:00,2|2020-01-01,00:00,3", series.AsShown, "2020-01-01 00:00 8 h [1 2 3]"},
		{"t,x|2020-02-01,1|2020-03-01,2", series.AtEnd, "2020-01-01 00:00"}, {"t,x|2020-01-31,1|2020-02-29,2", series.AtEnd, "2020-01-01 00:00"},
		{"t,x|2020-01-31 24:00,1|2020-02-29 24:00,2", series.AsShown, "2020-01-01 00:00"},
	} {
		if got, err := track(c.text, series.Request{Stamps: c.stamps}); err != nil || !strings.HasPrefix(describe(got), c.want) {
			t.Errorf("%+v: %s, %v", c, describe(got), err)
		}
	}
}
