package loader

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/base/diag"
)

func holdsRows(key string) bool { return key == "nodes" || key == "edges" }

// spell writes a value with the line of each of its parts.
func spell(v value) string {
	text := fmt.Sprintf("%d:%d%q(", v.pos.Line, v.shape, v.text)
	for key, field := range v.fields() {
		text += key + "=" + spell(field)
	}
	for i := 0; v.shape == list && i < len(v.items); i++ {
		text += spell(v.items[i])
	}
	return text + ")"
}

var longLists = []string{
	"# note\nedges:\n- from: a\n  repair: &r {dist: fixed}\n  modes:\n  - id: x\n  - id: y\n- from: b\n  repair: *r\n\n- {from: c}\nhorizon: 1\n",
	"---\nnodes:\n  - {id: a}\n  # - {id: b}\n  - id: |\n      - c\n  - {id: d}\nedges: # few\n  - {from: a}\n  - {from: b}",
	"edges: [{from: 'a}, {''b', x: [{}, {}]}, # {a}, {b}\n  {from: \"\\\"}, {\"}, {from: it's}, {to: c}]\nseed: 1 # [{a}, {b}]\n",
	"{edges: [{from: a,\n    to: b}, {from: c}], nodes: [{id: a}, {id: b}], seed: 1}\n",
}

func TestCompactRowsKeepTheirFieldsAndLines(t *testing.T) {
	const rows = ":\n- {a: 1, b: [2], c: null, d: x}\n- a: 1\n\n  b: {e: 2}\n  c:\n  d: y\n- {}\n- e.csv"
	compact, _ := parseTree(&diag.Source{}, "edges"+rows, holdsRows)
	plain, _ := parseTree(&diag.Source{}, "other"+rows, holdsRows)
	if got, want := spell(compact.items[0]), spell(plain.items[0]); got != want || compact.items[0].items[1].layout == nil {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestLongListsAreReadInPieces(t *testing.T) {
	for _, text := range longLists {
		cuts := findCuts(text, 1)
		if _, ok := parsePieces(&diag.Source{}, text, cuts, holdsRows); !ok || len(cuts) < 2 {
			t.Errorf("%v cannot cut\n%s", cuts, text)
		}
	}
}

func FuzzPieces(f *testing.F) {
	for _, text := range longLists {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		cuts := findCuts(text, 1)
		if len(cuts) == 0 {
			return
		}
		if pieces, ok := parsePieces(&diag.Source{}, text, cuts, holdsRows); ok {
			if whole, err := parseWhole(&diag.Source{}, text, holdsRows); err == nil && spell(whole) != spell(pieces) {
				t.Errorf("whole  %s\npieces %s", spell(whole), spell(pieces))
			}
		}
	})
}

// FuzzJSON holds that JSON which YAML too can read means the same to both.
func FuzzJSON(f *testing.F) {
	f.Add("{\"a\": [1, -2e3, true, null, \"\", \" b\\n\\u00e9\"],\n \"c\": {\"d\": {}, \"e\": []}}")
	f.Fuzz(func(t *testing.T, text string) {
		got, err := parseTree(&diag.Source{}, text, holdsRows)
		if err != nil || !json.Valid([]byte(text)) || strings.ContainsAny(text, "\r\u0085\u00a0\u2028\u2029") {
			return
		}
		if want, err := parseWhole(&diag.Source{}, text, holdsRows); err == nil && spell(got) != spell(want) {
			t.Errorf("JSON %s\nYAML %s", spell(got), spell(want))
		}
	})
}

func TestAStudyIsWrittenTheSameInPieces(t *testing.T) {
	root, err := parseTree(&diag.Source{}, "name: \"a\\n\\n\"\nnodes: []\nedges:\n"+strings.Repeat("- {from: \"a\\nb\", label: "+strings.Repeat("long ", 30)+"}\n- e.csv\n", 1100)+"seed: 1", holdsRows)
	if err != nil || renderStudy(root) != render(root, 2)+"\n" {
		t.Error("the texts differ", err)
	}
}
