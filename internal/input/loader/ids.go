package loader

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
)

// rowIDs returns the id by which a path names each row.
func rowIDs(rows []value, f *form) []string {
	ids := make([]string, len(rows))
	unnamed := false
	for i := range rows {
		ids[i] = rows[i].get("id").text
		unnamed = unnamed || ids[i] == ""
		if f == seriesForm && ids[i] == "" {
			ids[i] = fileStem(fileOf(rows[i]))
		}
		if f == scenarioForm {
			ids[i] = rows[i].get("name").text
		}
		if f == modeRowForm {
			ids[i] = rows[i].get("component").text + "." + ids[i]
		}
	}
	if unnamed && f == edgeForm {
		model.NameEdges(ids, func(i int) (from, to string) { return rows[i].get("from").text, rows[i].get("to").text })
	}
	if unnamed && f == modeForm {
		for i := range ids {
			if ids[i] == "" {
				ids[i] = defaultModeID(i)
			}
		}
	}
	return ids
}

// fileStem returns the name of a file, or of the first in a list, less its folder and its extension.
func fileStem(files value) string {
	if len(files.elements()) == 0 {
		return ""
	}
	name := path.Base(strings.ReplaceAll(files.elements()[0].text, `\`, "/"))
	return strings.TrimSuffix(name, path.Ext(name))
}

// defaultModeID names a mode that has no id by its place, counting from 0.
func defaultModeID(place int) string { return "mode" + strconv.Itoa(place+1) }

// copyID names the n'th copy of a row, counting from 1.
func copyID(id string, n int) string { return id + "-" + strconv.Itoa(n) }

// splitCopyID undoes copyID. The number is 0 if the id is not of that form.
func splitCopyID(id string) (stem string, n int) {
	if at := strings.LastIndexByte(id, '-'); at >= 0 {
		if n, _ := strconv.Atoi(id[at+1:]); copyID(id[:at], n) == id {
			return id[:at], n
		}
	}
	return id, 0
}

// countsIn returns a function that gives the count of a row, or else of its type, and whether there is one.
func countsIn(root value) func(row *value) (uint64, bool) {
	ofType, types := map[string]value{}, root.get("types")
	for id, fields := range types.fields() {
		if count := fields.get("count"); count.shape != absent {
			ofType[id] = count
		}
	}
	return func(row *value) (uint64, bool) {
		count := row.get("count")
		if count.shape == absent && len(ofType) > 0 {
			count = ofType[row.get("type").text]
		}
		if count.shape == absent {
			return 0, false
		}
		n, _ := quantity.Count(count.text) // decoding reports the problem
		return n, true
	}
}

// choose finds the longest id at the start of path, since an id may itself have dots.
func choose(ids []string, f *form, path []string) (index int, rest []string, err error) {
	for n := len(path); n > 0; n-- {
		if i := slices.Index(ids, strings.Join(path[:n], ".")); i >= 0 {
			return i, path[n:], nil
		}
	}
	return 0, nil, fmt.Errorf("there is no %s %q; %s", f.noun, path[0], diag.SuggestFrom(path[0], ids))
}
