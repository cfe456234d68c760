package loader

import "strconv"

// rowIDs returns the id by which a path names each row.
func rowIDs(rows []value, f *form) []string {
	ids := make([]string, len(rows))
	unnamed := false
	for i := range rows {
		ids[i] = rows[i].get("id").text
		unnamed = unnamed || ids[i] == ""
		if f == modeRowForm {
			ids[i] = rows[i].get("component").text + "." + ids[i]
		}
	}
	if unnamed && f == edgeForm {
		nameEdges(rows, ids)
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

func defaultModeID(place int) string { return "mode" + strconv.Itoa(place+1) }

// nameEdges fills the empty ids with from-to, then from-to-2 and so on, avoiding those in use.
func nameEdges(rows []value, ids []string) {
	// last is, for each id in use, the last number tried after it.
	last := make(map[string]int, len(rows))
	for _, id := range ids {
		last[id] = 1
	}
	for i := range rows {
		if ids[i] != "" {
			continue
		}
		stem := rows[i].get("from").text + "-" + rows[i].get("to").text
		for ids[i] = stem; last[ids[i]] > 0; ids[i] = stem + "-" + strconv.Itoa(last[stem]) {
			last[stem]++
		}
		last[ids[i]] = 1
	}
}
