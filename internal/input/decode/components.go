package decode

import (
	"fmt"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/table"
	"github.com/availsim/availsim/internal/input/tree"
)

// A row with a count stays one row until it is decoded, so an override of it reaches every copy.
// An override of one copy adds a row marked IsException, which is read in place of that copy.

// componentIndex expands rows into nodes and edges, and finds those again by the ids that other sections use.
type componentIndex struct {
	draft
	types *typeTable
	ids   model.Index
	// copies holds, for nodes and for edges, the rows that have a count.
	copies map[*schema.Form]map[string]copyRange
}

func newComponentIndex(d draft, types *typeTable) *componentIndex {
	return &componentIndex{draft: d, types: types, copies: map[*schema.Form]map[string]copyRange{schema.NodeForm: {}, schema.EdgeForm: {}}}
}

// copyRange is where the copies of one row lie among the nodes or the edges.
type copyRange struct{ first, count int }

// checkSize applies the limit on edges before any copy is made. Each copy of a node brings an edge.
func checkSize(root tree.Value, problems *diag.List) bool {
	countOf, edges := schema.CountsIn(root), uint64(0)
	for _, key := range []string{"nodes", "edges"} {
		section := root.Get(key)
		rows := section.Elements()
		for i := range rows {
			n, counted := countOf(&rows[i])
			if !counted && key == "edges" {
				n = 1
			}
			if !rows[i].IsException {
				edges += min(n, table.MaxRows+1)
			}
			if edges > table.MaxRows {
				problems.Addf(rows[i].Pos, schema.TooManyEdges)
				return false
			}
		}
	}
	return true
}

// expand opens every node or edge, with the fields of its type, and each copy of one that has a count.
// The record keeps the id of its row. It lasts only for the visit. valid is false if its type is unusable.
func (ix *componentIndex) expand(section tree.Value, f *schema.Form, noCopies func(r *schema.Record), visit func(r *schema.Record, id string, valid bool)) {
	rows := section.Elements()
	names, ids, exceptions := model.NewNames(f.Noun, len(rows)), schema.RowIDs(rows, f), map[string]*tree.Value{}
	for i := range rows {
		if rows[i].IsException {
			exceptions[ids[i]] = &rows[i]
		}
	}
	total := 0
	add := func(r *schema.Record, id string, valid bool) {
		first, fresh := names.Add(id)
		if !fresh && id != "" {
			ix.reportDuplicate(r, f, id, first)
		}
		total++
		visit(r, id, valid)
	}
	r := ix.named(f.Noun, "")
	for i, id := range ids {
		if rows[i].IsException {
			continue
		}
		before := ix.problems.Len()
		r.Reopen(&rows[i], f, id)
		r.Text("id")
		valid := ix.types.inherit(r, f)
		if r.Find("count") == nil {
			add(r, id, valid)
			continue
		}
		first, count := total, r.Count("count", 0, table.MaxRows, 1)
		plain := model.Copies{ID: id}
		for n := 1; n <= count; n++ {
			own := exceptions[schema.CopyID(id, n)]
			if own == nil {
				plain.Members = append(plain.Members, ix.owner(f, total))
				add(r, schema.CopyID(id, n), valid && (n == 1 || ix.problems.Len() == before))
				continue
			}
			e := schema.Open(ix.problems, *own, f, id)
			if e.Count("count", 0, 1, 1) == 1 { // 0 if an override removed this copy
				add(e, schema.CopyID(id, n), ix.types.inherit(e, f))
			}
		}
		if _, taken := ix.copies[f][id]; taken {
			r.Failf(r.PosOf("id"), "another row with a count has this id; rename one of them")
		}
		ix.copies[f][id] = copyRange{first, total - first}
		ix.study.Copies = append(ix.study.Copies, plain)
		if count == 0 {
			noCopies(r)
		}
	}
	if f == schema.NodeForm {
		ix.ids.Nodes = names
	} else {
		ix.ids.Edges = names
	}
}

// owner returns the number of the i'th node or edge.
func (ix *componentIndex) owner(f *schema.Form, i int) model.Owner {
	if f == schema.EdgeForm {
		return ix.study.EdgeOwner(i)
	}
	return model.Owner(i)
}

func (ix *componentIndex) reportDuplicate(r *schema.Record, f *schema.Form, id string, first int) {
	pos := ix.study.Part(ix.owner(f, first)).Pos
	if stem, _ := schema.SplitCopyID(id); id != r.ID || ix.copies[f][stem].count > 0 {
		r.Failf(r.PosOf("id"), "count names its copies ID-1, ID-2 and so on, and %q is also used at %v; give one of the rows another id", id, pos)
	} else {
		r.Failf(r.PosOf("id"), "the id is already used at %v; rename one of them", pos)
	}
}

// find returns the node or the edge that a reference names, or else all the copies of a row, which may be none.
func (ix *componentIndex) find(ref string) (owners []model.Owner, counted bool, err error) {
	one, err := ix.ids.Component(ref)
	matches := 0
	if err == nil {
		owners, matches = []model.Owner{one}, 1
	}
	for _, f := range []*schema.Form{schema.NodeForm, schema.EdgeForm} {
		if copies, ok := ix.copies[f][strings.TrimPrefix(ref, f.Noun+"s.")]; ok {
			counted, matches, err = true, matches+1, nil
			for i := range copies.count {
				owners = append(owners, ix.owner(f, copies.first+i))
			}
		}
	}
	if matches > 1 {
		return nil, false, fmt.Errorf("%q names both a row with a count and something else; write nodes.%[1]s or edges.%[1]s, or rename one", ref)
	}
	return owners, counted, err
}

// newEdgeID takes an id for one more edge, with primes added until it is unique.
func (ix *componentIndex) newEdgeID(id string) string {
	if _, taken := ix.ids.Edges.Lookup(id); taken {
		return ix.newEdgeID(id + "'")
	}
	ix.ids.Edges.Add(id)
	return id
}

// findNode finds one node, and so not a row with a count.
func (ix *componentIndex) findNode(id string) (int, error) {
	v, err := ix.ids.Nodes.Find(id)
	if _, counted := ix.copies[schema.NodeForm][id]; err != nil && counted {
		err = fmt.Errorf("%q has a count, so it is not one node; name the node that it is at, or a copy such as %s", id, schema.CopyID(id, 1))
	}
	return v, err
}

// members also reports whether a count decides how many there are, which may then be none.
func (ix *componentIndex) members(r *schema.Record) (members []model.Owner, counted bool) {
	return ix.findAll(r, "members", r.References("members", ix.has))
}

func (ix *componentIndex) has(ref string) bool {
	_, _, err := ix.find(ref)
	return err == nil
}

func (ix *componentIndex) findAll(r *schema.Record, key string, refs []tree.Value) (members []model.Owner, counted bool) {
	seen := map[model.Owner]bool{}
	for _, ref := range refs {
		for _, c := range schema.ReadItem(r, key, ref, func(ref string) ([]model.Owner, error) {
			owners, byCount, err := ix.find(ref)
			counted = counted || byCount
			return owners, err
		}, nil) {
			if seen[c] {
				r.Failf(ref.Pos, "%q is listed twice under %s; remove one", ref.Text, key)
				break
			}
			seen[c], members = true, append(members, c)
		}
	}
	return members, counted
}
