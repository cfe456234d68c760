package loader

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
)

// A row with a count stays one row until it is decoded, so a path to it reaches every copy. A path to
// one copy adds a row that is marked as an exception, which the decoder takes in place of that copy.

// copyRange is where the copies of one row lie among the nodes or the edges.
type copyRange struct{ first, count int }

func copyID(id string, n int) string { return id + "-" + strconv.Itoa(n) }

// splitCopyID undoes copyID. The number is 0 if the id is not of that form.
func splitCopyID(id string) (stem string, n int) {
	if at := strings.LastIndexByte(id, '-'); at >= 0 {
		if n, _ = strconv.Atoi(id[at+1:]); copyID(id[:at], n) == id {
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

func usesCounts(root value) bool {
	countOf := countsIn(root)
	return slices.ContainsFunc([]value{root.get("nodes"), root.get("edges")}, func(section value) bool {
		return slices.ContainsFunc(section.elements(), func(row value) bool { _, counted := countOf(&row); return counted })
	})
}

// checkSize applies the limit on edges before any copy is made. Each copy of a node brings an edge.
func (d *decoder) checkSize(root value) bool {
	countOf, edges := countsIn(root), uint64(0)
	for _, key := range []string{"nodes", "edges"} {
		section := root.get(key)
		rows := section.elements()
		for i := range rows {
			n, counted := countOf(&rows[i])
			if !counted && key == "edges" {
				n = 1
			}
			if !rows[i].isException {
				edges += min(n, table.MaxRows+1)
			}
			if edges > table.MaxRows {
				d.problems.Addf(rows[i].pos, tooManyEdges)
				return false
			}
		}
	}
	return true
}

// eachComponent opens every node or edge, with the fields of its type, and each copy of one that has a count.
// The record keeps the id of its row. It is valid only during the visit, and sound is false if its type is unusable.
func (d *decoder) eachComponent(section value, f *form, visit func(r *record, id string, sound bool)) *model.Names {
	rows := section.elements()
	names, ids, exceptions := model.NewNames(f.noun, len(rows)), rowIDs(rows, f), map[string]*value{}
	for i := range rows {
		if rows[i].isException {
			exceptions[ids[i]] = &rows[i]
		}
	}
	total := 0
	add := func(r *record, id string, sound bool) {
		if first, fresh := names.Add(id); !fresh && id != "" {
			d.reportTwin(r, f, id, first)
		}
		total++
		visit(r, id, sound)
	}
	r := &record{problems: &d.problems}
	for i, id := range ids {
		if rows[i].isException {
			continue
		}
		before := d.problems.Len()
		r.open(&rows[i], f, id)
		r.text("id")
		sound := d.inherit(r, f)
		if r.find("count") == nil {
			add(r, id, sound)
			continue
		}
		first, count := total, r.count("count", 0, table.MaxRows, 1)
		for n := 1; n <= count; n++ {
			if own := exceptions[copyID(id, n)]; own == nil {
				add(r, copyID(id, n), sound && (n == 1 || d.problems.Len() == before))
			} else if e := openRecord(&d.problems, *own, f, id); e.count("count", 0, 1, 1) == 1 {
				add(e, copyID(id, n), d.inherit(e, f))
			}
		}
		if _, taken := d.copies[f][id]; taken {
			r.failf(r.posOf("id"), "another row with a count has this id; rename one of them")
		}
		if d.copies[f][id] = (copyRange{first, total - first}); count == 0 {
			d.excuseColumns(r)
			d.noteMoney(r)
		}
	}
	return names
}

func (d *decoder) reportTwin(r *record, f *form, id string, first int) {
	if f == edgeForm {
		first += len(d.study.Nodes)
	}
	pos := d.study.Part(model.Owner(first)).Pos
	if stem, _ := splitCopyID(id); id != r.id || d.copies[f][stem].count > 0 {
		r.failf(r.posOf("id"), "count names its copies ID-1, ID-2 and so on, and %q is also used at %v; give one of the rows another id", id, pos)
	} else {
		r.failf(r.posOf("id"), "the id is already used at %v; rename one of them", pos)
	}
}

// components returns the node or the edge that a reference names, or else all the copies of a row, which may be none.
func (d *decoder) components(ref string) (owners []model.Owner, counted bool, err error) {
	one, err := d.index.Component(ref)
	meanings := 0
	if err == nil {
		owners, meanings = []model.Owner{one}, 1
	}
	for f, offset := range map[*form]int{nodeForm: 0, edgeForm: len(d.study.Nodes)} {
		if copies, ok := d.copies[f][strings.TrimPrefix(ref, f.noun+"s.")]; ok {
			counted, meanings, err = true, meanings+1, nil
			for i := range copies.count {
				owners = append(owners, model.Owner(offset+copies.first+i))
			}
		}
	}
	if meanings > 1 {
		return nil, false, fmt.Errorf("%q names both a row with a count and something else; write nodes.%[1]s or edges.%[1]s, or rename one", ref)
	}
	return owners, counted, err
}

// withException returns the rows with one more, if the path names one copy of a row and no row of its own.
func (p *patcher) withException(rows []value, ids, path []string) ([]value, []string) {
	for length := len(path); length > 0; length-- {
		id := strings.Join(path[:length], ".")
		if slices.Contains(ids, id) {
			break
		}
		stem, n := splitCopyID(id)
		if i := slices.Index(ids, stem); n > 0 && i >= 0 && !rows[i].isException {
			if count, _ := countsIn(p.root)(&rows[i]); uint64(n) <= count {
				return append(slices.Clip(rows), asException(rows[i].with("count", text("1", rows[i].pos)), id)), append(ids, id)
			}
		}
	}
	return rows, ids
}

func asException(row value, id string) value {
	row = row.with("id", text(id, row.pos))
	row.isException = true
	return row
}

// inExceptions repeats a change to a row in those of its copies that were changed alone. The rows are the caller's own.
func (p *patcher) inExceptions(rows []value, ids []string, f *form, stem string, path []string) error {
	if len(path) > 0 && table.Key(path[0]) == "count" {
		return nil
	}
	for i, id := range ids {
		if own, _ := splitCopyID(id); !rows[i].isException || own != stem {
			continue
		}
		if len(path) == 0 {
			rows[i] = asException(rows[i], "") // it now stands for no copy
			continue
		}
		again := *p
		row, err := again.inMapping(rows[i], f, path)
		if err != nil {
			return err
		}
		rows[i] = asException(row, id)
	}
	return nil
}
