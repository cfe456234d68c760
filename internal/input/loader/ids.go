package loader

import (
	"path"
	"strconv"
	"strings"

	"github.com/availsim/availsim/internal/input/model"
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

func defaultModeID(place int) string { return "mode" + strconv.Itoa(place+1) }
