package table_test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/table"
)

var wantIDAndFlow = table.Options{Purpose: "flows", Wanted: func(heading string) bool {
	return table.SameHeading(heading, "id") || table.SameHeading(heading, "flow")
}}

// read returns the id and the flow of each row, as a caller would see them.
func read(data string, o table.Options, mark table.Mark) ([][2]string, error) {
	t, err := table.Parse("flows.csv", data, o)
	if err != nil {
		return nil, err
	}
	id, err := t.Require("id")
	if err != nil {
		return nil, err
	}
	flow, err := t.Require("flow")
	if err != nil {
		return nil, err
	}
	t.NormalizeNames(id)
	err = t.NormalizeNumbers([]int{flow}, mark)
	var rows [][2]string
	for _, row := range t.Rows {
		rows = append(rows, [2]string{row.Cells[id], row.Cells[flow]})
	}
	return rows, err
}

func cleanIn(t *testing.T, e encoding.Encoding) string {
	t.Helper()
	data, err := e.NewEncoder().String(clean)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

const clean = "id,flow\nZürich,1234.5\n101,0.25\nspare,\n"

var cleanRows = [][2]string{{"Zürich", "1234.5"}, {"101", "0.25"}, {"spare", ""}}

func TestEveryWayOfSavingATableReadsTheSame(t *testing.T) {
	for name, data := range map[string]string{
		"clean":               clean,
		"byte-order mark":     "\uFEFF" + clean,
		"UTF-16LE":            cleanIn(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":            cleanIn(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16 with no mark": cleanIn(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"Windows-1252":        cleanIn(t, charmap.Windows1252),
		"CRLF":                strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                  strings.ReplaceAll(clean, "\n", "\r"),
		"no final newline":    strings.TrimSpace(clean),
		"tabs":                strings.ReplaceAll(clean, ",", "\t"),
		"semicolons":          strings.ReplaceAll(clean, ",", ";"),
		"sep line":            "sep=;\n" + strings.ReplaceAll(clean, ",", ";"),
		"decimal commas":      "id;flow\nZürich;1.234,5\n101;0,25\nspare;\n",
		"quoted commas":       "id,flow\nZürich,\"1234,5\"\n101,\"0,25\"\nspare,\n",
		"thousands":           "id,flow\nZürich,\"1,234.5\"\n101,0.25\nspare,\n",
		"spaced thousands":    "id;flow\nZürich;1\u202f234,5\n101;0,25\nspare;\n",
		"Swiss thousands":     "id;flow\nZürich;1'234.5\n101;0.25\nspare;\n",
		"title":               "Flows, as of March\n\n" + clean,
		"empty rows, columns": ",,,\n,id,,flow,\n,Zürich,,1234.5,\n,,,,\n\n,101,,0.25,\n,spare,,,\n,,,,\n",
		"headings":            strings.Replace(clean, "id,flow", " ID , Flow (MW) ", 1),
		"stray spaces":        "id,flow\n Zürich\u00a0, 1234.5 \n\"101\" , 0.25\nspare,\u00a0\n",
		"NA":                  strings.Replace(clean, "spare,", "spare,NA", 1),
		"n/a":                 strings.Replace(clean, "spare,", "spare,n/a", 1),
		"dash":                strings.Replace(clean, "spare,", "spare,-", 1),
		"decomposed accent":   strings.Replace(clean, "ü", "u\u0308", 1),
		"id made a float":     strings.Replace(clean, "101", "101.0", 1),
		"short last row":      strings.Replace(clean, "spare,", "spare", 1),
		"repeated header":     strings.Replace(clean, "101", "id,flow\n101", 1),
		"full-width":          strings.NewReplacer("0.25", "０．２５", "flow", "flow（MW）").Replace(clean),
		"a stray byte":        "Caf\xe9 flows\n" + clean,
		"inch mark":           "id,flow,note\nZürich,1234.5,12\" pipe\n101,0.25,\nspare,,\n",
	} {
		if got, err := read(data, wantIDAndFlow, 0); err != nil || !slices.Equal(got, cleanRows) {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestNamesThatOnlyLookLikeNumbersStayAsTyped(t *testing.T) {
	got, err := read("id,flow\n1.0,1\n1.1,1\n1.10,1\n010,1\nNA,1\n", wantIDAndFlow, 0)
	if want := [][2]string{{"1.0", "1"}, {"1.1", "1"}, {"1.10", "1"}, {"010", "1"}, {"NA", "1"}}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestAGivenMarkSettlesAnAmbiguousColumn(t *testing.T) {
	for mark, want := range map[table.Mark]string{'.': "1234", ',': "1.234"} {
		if got, err := read("id;flow\na;1,234\n", wantIDAndFlow, mark); err != nil || got[0][1] != want {
			t.Errorf("mark %c: got %q, %v", mark, got, err)
		}
	}
}

func wantProblem(t *testing.T, err error, words string) {
	t.Helper()
	if !diag.IsInput(err) || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want a problem with %q", err, words)
	}
}

func TestWhatIsAmbiguousOrBrokenIsRefusedWithItsPlace(t *testing.T) {
	for data, words := range map[string]string{
		"id;flow\na;1,234\n":                    "flows.csv:2, column 2 (flow): 1,234 could have a decimal mark or a thousands separator",
		"id;flow\na;1.234\n":                    "`decimal: comma`",
		"id;flow\na;1,5\nb;2.5\n":               "flows.csv:3, column 2 (flow): 2.5 and 1,5 (line 2) use different decimal marks",
		"id,flow\na,1,5\n":                      "flows.csv:2: the row has 3 cells but the header has 2",
		"id,flow\n\"a,1\nb,2\n":                 "flows.csv:2: a quoted cell runs on",
		"id,flow,Flow \na,1,2\nb,\x00,\n":       "flows.csv:3: this is not a text file",
		"id,Flow,FLOW\na,1,2\n":                 "two columns could be",
		"id,flwo\na,1\n":                        `did you mean "flwo"`,
		"\n\n":                                  "the table is empty",
		"\xd0\xcf\x11\xe0":                      "save it as plain .xlsx",
		"PK\x03\x04 cut short":                  "cannot read the workbook",
		"id,flow" + strings.Repeat(",", 20_000): "limit of 16384 columns",
		strings.Repeat("a\n", table.MaxRows+2):  "limit of 5 million rows",
	} {
		_, err := read(data, wantIDAndFlow, 0)
		wantProblem(t, err, words)
	}
}

func TestAFilePastTheLimitIsRefusedUnread(t *testing.T) {
	path := filepath.Join(t.TempDir(), "huge.csv")
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Truncate(path, table.MaxFileSize+1); err != nil {
		t.Fatal(err)
	}
	_, err := table.ReadFile(path)
	wantProblem(t, err, "limit of 1 GiB")
}

func TestGuardedNamesAreNoFormulasAndReadBackUnchanged(t *testing.T) {
	rows, want := [][]string{{"id", "flow"}}, [][2]string{}
	for _, name := range []string{"=1+1", "+a", "-b", "@c", "'=d", "'e", "7.0", "NA", "# f", `g,"h"`} {
		if strings.ContainsAny(table.Guard(name)[:1], "=+-@") {
			t.Errorf("%q would be a formula", table.Guard(name))
		}
		rows, want = append(rows, []string{table.Guard(name), "1"}), append(want, [2]string{name, "1"})
	}
	var file strings.Builder
	if err := table.Write(&file, rows); err != nil {
		t.Fatal(err)
	}
	if got, err := read(file.String(), wantIDAndFlow, 0); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func FuzzTable(f *testing.F) {
	for _, seed := range []string{clean, "sep=;\nid;flow\n\"a\";1.234,5\n", "\xff\xfei\x00d\x00", "T\n\nid\tflow\n1.0\t1 000\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data string) {
		if _, err := read(data, wantIDAndFlow, 0); err != nil && !diag.IsInput(err) {
			t.Fatalf("not reported as bad input: %v", err)
		}
	})
}

// FuzzNumbers writes a number as several countries do, below one that shows the decimal mark.
func FuzzNumbers(f *testing.F) {
	f.Add(uint32(1234567), uint16(125), uint8(0))
	f.Fuzz(func(t *testing.T, whole uint32, fraction uint16, style uint8) {
		marks := [][2]string{{",", "."}, {".", ","}, {" ", ","}, {"'", "."}, {"", ","}}[style%5]
		digits := fmt.Sprint(whole)
		for at := len(digits) - 3; at > 0; at -= 3 {
			digits = digits[:at] + marks[0] + digits[at:]
		}
		got, err := read(fmt.Sprintf("id;flow\na;0%[1]s5\nb;%[2]s%[1]s%[3]d\nc;%[2]s\n", marks[1], digits, fraction), wantIDAndFlow, 0)
		if err != nil || got[1][1] != fmt.Sprintf("%d.%d", whole, fraction) || got[2][1] != fmt.Sprint(whole) {
			t.Fatalf("got %q, %v", got, err)
		}
	})
}
