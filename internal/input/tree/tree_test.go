package tree

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/base/diag"
)

func holdsRows(key string) bool { return key == "nodes" || key == "edges" }

// spell writes a value with the line of each of its parts.
func spell(v Value) string {
	text := fmt.Sprintf("%d:%d%q(", v.Pos.Line, v.Shape, v.Text)
	for key, field := range v.Fields() {
		text += key + "=" + spell(field)
	}
	for i := 0; v.Shape == List && i < len(v.Items); i++ {
		text += spell(v.Items[i])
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
	compact, _ := Parse(&diag.Source{}, "edges"+rows, holdsRows)
	plain, _ := Parse(&diag.Source{}, "other"+rows, holdsRows)
	if got, want := spell(compact.Items[0]), spell(plain.Items[0]); got != want || compact.Items[0].Items[1].layout == nil {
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
		got, err := Parse(&diag.Source{}, text, holdsRows)
		if err != nil || !json.Valid([]byte(text)) || strings.ContainsAny(text, "\r\u0085\u00a0\u2028\u2029") {
			return
		}
		if want, err := parseWhole(&diag.Source{}, text, holdsRows); err == nil && spell(got) != spell(want) {
			t.Errorf("JSON %s\nYAML %s", spell(got), spell(want))
		}
	})
}

func TestAStudyIsWrittenTheSameInPieces(t *testing.T) {
	root, err := Parse(&diag.Source{}, "name: \"a\\n\\n\"\nnodes: []\nedges:\n"+strings.Repeat("- {from: \"a\\nb\", label: "+strings.Repeat("long ", 30)+"}\n- e.csv\n", 1100)+"seed: 1", holdsRows)
	if err != nil || RenderBlock(root) != Render(root, 2)+"\n" {
		t.Error("the texts differ", err)
	}
}
