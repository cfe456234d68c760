package schema

import (
	"path"
	"strconv"
	"strings"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/tree"
)

// RowIDs returns the id by which a path names each row.
func RowIDs(rows []tree.Value, f *Form) []string {
	ids := make([]string, len(rows))
	unnamed := false
	for i := range rows {
		ids[i] = rows[i].Get("id").Text
		unnamed = unnamed || ids[i] == ""
		if f == SeriesForm && ids[i] == "" {
			ids[i] = fileStem(FileOf(rows[i]))
		}
		if f == ScenarioForm {
			ids[i] = rows[i].Get("name").Text
		}
		if f == ModeRowForm {
			ids[i] = rows[i].Get("component").Text + "." + ids[i]
		}
	}
	if unnamed && f == EdgeForm {
		model.NameEdges(ids, func(i int) (from, to string) { return rows[i].Get("from").Text, rows[i].Get("to").Text })
	}
	if unnamed && f == ModeForm {
		for i := range ids {
			if ids[i] == "" {
				ids[i] = DefaultModeID(i)
			}
		}
	}
	return ids
}

// fileStem returns the name of a file, or of the first in a list, less its folder and its extension.
func fileStem(files tree.Value) string {
	if len(files.Elements()) == 0 {
		return ""
	}
	name := path.Base(strings.ReplaceAll(files.Elements()[0].Text, `\`, "/"))
	return strings.TrimSuffix(name, path.Ext(name))
}

// DefaultModeID names a mode that has no id by its place, counting from 0.
func DefaultModeID(place int) string { return "mode" + strconv.Itoa(place+1) }

// CopyID names the n'th copy of a row, counting from 1.
func CopyID(id string, n int) string { return id + "-" + strconv.Itoa(n) }

// SplitCopyID undoes CopyID. The number is 0 if the id is not of that form.
func SplitCopyID(id string) (stem string, n int) {
	if at := strings.LastIndexByte(id, '-'); at >= 0 {
		if n, _ := strconv.Atoi(id[at+1:]); CopyID(id[:at], n) == id {
			return id[:at], n
		}
	}
	return id, 0
}

// CountsIn returns a function that gives the count of a row, or else of its type, and whether there is one.
func CountsIn(root tree.Value) func(row *tree.Value) (uint64, bool) {
	ofType, types := map[string]tree.Value{}, root.Get("types")
	for id, fields := range types.Fields() {
		if count := fields.Get("count"); count.Shape != tree.Absent {
			ofType[id] = count
		}
	}
	return func(row *tree.Value) (uint64, bool) {
		count := row.Get("count")
		if count.Shape == tree.Absent && len(ofType) > 0 {
			count = ofType[row.Get("type").Text]
		}
		if count.Shape == tree.Absent {
			return 0, false
		}
		n, _ := quantity.Count(count.Text) // decoding reports the problem
		return n, true
	}
}
