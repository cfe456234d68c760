package table_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/table"
)

// sample returns a file that testdata/write.py made.
func sample(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestParquetGivesWhatItsTypesMean(t *testing.T) {
	for name, want := range map[string][]string{
		"pandas.parquet": {
			"|id|kind|count|flow|single|price|on|members|utc|day|mttr|storage.volume",
			"1 2020-01-01T13:00:00|010|pump|1|1.234|0.1|1.25|true|a; b|2020-01-01T01:00:00+01:00|2020-02-29|36h|5.5",
			"2 2020-01-01T14:00:00|NA||||1e-09|-0.001|false||2020-01-01T02:00:00+01:00||10min|",
			"3 2020-01-01T15:00:00|1.0|pump|-3|inf|3||true|c|2020-01-01T03:00:00+01:00|1969-12-31||1",
		},
		"arrow.parquet": {"seconds|millis|big|half|clock", "1 90s|1.5s|18446744073709551615|0.1|13.5h", "3 2h|1min|0|-2048|0h"},
		"zoned.parquet": {
			"berlin|fixed|utc", "1 2020-03-29T01:00:00+01:00|2020-03-28T20:30:00-03:30|2020-03-29T00:00:00Z",
			"2 2020-03-29T03:00:00+02:00|2020-03-28T21:30:00-03:30|2020-03-29T01:00:00Z",
		},
		"ranged.parquet":   {"id|flow", "1 101|1.5", "2 102|2.5"},
		"filtered.parquet": {"id|flow", "1 a|1,5", "2 b|n/a", "3 c|1.200"},
	} {
		read, err := table.Parse(name, sample(t, name), wantIDAndFlow)
		if err != nil {
			t.Fatal(err)
		}
		got := []string{strings.Join(read.Source.Columns, "|")}
		for _, row := range read.Rows {
			got = append(got, fmt.Sprint(row.Line, " ", strings.Join(row.Cells, "|")))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s:\n%s", name, strings.Join(got, "\n"))
		}
	}
}

func TestOnlyTheTextOfParquetFollowsADecimalMark(t *testing.T) {
	for name, want := range map[string][][2]string{
		"pandas.parquet":   {{"010", "1.234"}, {"NA", ""}, {"1.0", "inf"}},
		"filtered.parquet": {{"a", "1.5"}, {"b", ""}, {"c", "1200"}},
	} {
		if got, err := read(sample(t, name), wantIDAndFlow, ','); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestDamagedParquetIsRefused(t *testing.T) {
	whole := sample(t, "pandas.parquet")
	_, err := read(whole[:len(whole)/2], wantIDAndFlow, 0)
	wantProblem(t, err, "cut short")

	const endlessSchema = "\x15\x02\x19\xfc\xff\xff\xff\xff\x07\x00"
	_, err = read("PAR1"+endlessSchema+string(binary.LittleEndian.AppendUint32(nil, uint32(len(endlessSchema))))+"PAR1", wantIDAndFlow, 0)
	wantProblem(t, err, "cannot read the Parquet file")
}

func TestAParquetBombIsRefused(t *testing.T) {
	type row struct {
		ID bool `parquet:"id"`
	}
	var saved bytes.Buffer
	if err := parquet.Write(&saved, make([]row, table.MaxRows+1), parquet.Compression(&parquet.Zstd)); err != nil {
		t.Fatal(err)
	}
	_, err := read(saved.String(), wantIDAndFlow, 0)
	wantProblem(t, err, "5 million rows")
}

func TestARunCannotClaimMoreValuesThanItsPage(t *testing.T) {
	type row struct {
		ID string `parquet:"id,dict"`
	}
	rows := slices.Repeat([]row{{"a"}}, 20_000)
	rows[len(rows)-1].ID = "b"
	var saved bytes.Buffer
	if err := parquet.Write(&saved, rows); err != nil {
		t.Fatal(err)
	}
	run := binary.AppendUvarint(nil, 2*uint64(len(rows)-8))
	_, err := read(strings.Replace(saved.String(), string(run), "\xfe\xff\x7f", 1), wantIDAndFlow, 0)
	wantProblem(t, err, "more values than it states")
}

func FuzzParquet(f *testing.F) {
	for _, name := range []string{"pandas", "arrow", "ranged", "filtered"} {
		f.Add(sample(f, name+".parquet"))
	}
	f.Fuzz(func(t *testing.T, data string) {
		if _, err := read(data, wantIDAndFlow, 0); err != nil && !diag.IsInput(err) {
			t.Fatalf("not reported as bad input: %v", err)
		}
	})
}

// BenchmarkWideParquet reads a leap year of hours for 100 profiles.
func BenchmarkWideParquet(b *testing.B) {
	const hours, columns = 8784, 100
	fields, row := parquet.Group{}, make(parquet.Row, columns)
	for i := range columns {
		fields[fmt.Sprint("c", i)] = parquet.Leaf(parquet.DoubleType)
	}
	var saved bytes.Buffer
	w := parquet.NewWriter(&saved, parquet.NewSchema("wide", fields), parquet.Compression(&parquet.Snappy))
	for range hours {
		for i := range row {
			row[i] = parquet.DoubleValue(rand.Float64()).Level(0, 0, i)
		}
		if _, err := w.WriteRows([]parquet.Row{row}); err != nil {
			b.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		b.Fatal(err)
	}
	for data := saved.String(); b.Loop(); {
		if _, err := table.Parse("wide.parquet", data, wantIDAndFlow); err != nil {
			b.Fatal(err)
		}
	}
}
