package loader

import (
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/input/tree"
)

func TestJSONIsReadAsJSON(t *testing.T) {
	for _, text := range []string{`{"$schema": "s.json", "name": "\ud83d\udd25 m3\/h"}`, "# a study\n%YAML 1.2\n---\nname: 🔥 m3/h"} {
		if d, err := Parse("s.json", text, nil); err != nil || d.root.Get("name").Text != "🔥 m3/h" || d.root.Get("$schema").Shape != tree.Absent {
			t.Errorf("%s: %v", text, err)
		}
	}
	for text, words := range map[string]string{"{\"a\": \"\\/\",\n\"b\" 1}": "s.json:2: not valid JSON", "{\"a\": 1,\n\"a\": 2}": `s.json:2: the key "a" is given twice`} {
		if _, err := Parse("s.json", text, nil); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%s: %v", text, err)
		}
	}
}
