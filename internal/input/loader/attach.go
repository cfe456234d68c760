package loader

import (
	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
)

// attachment is a node's `at`, which may name a node further down.
type attachment struct {
	node  int
	rowID string
	host  entry
}

func (d *decoder) noteAttachment(r *record) {
	at := r.find("at")
	switch isTotal := r.pos.Columns != nil && summaryRow.MatchString(r.id); {
	case isTotal && (at != nil && at.pos.Column == 0 || at == nil && r.find("count") != nil):
		r.failf(r.pos, "it looks like a row of totals; remove the row")
	case at != nil:
		d.attachments = append(d.attachments, attachment{len(d.study.Nodes) - 1, r.id, *at})
	case r.find("count") != nil:
		r.failf(r.posOf("count"), "count on a node needs `at`, to say where its copies are joined; add `at: NODE`")
	}
}

// attach adds an edge NODE@HOST for each node with `at`, and passes regions on.
func (d *decoder) attach() {
	s, hostOf := d.study, map[int]int{}
	for _, a := range d.attachments {
		r := &record{problems: &d.problems, noun: nodeForm.noun, id: a.rowID}
		host := readEntry(r, &a.host, d.findNode, model.None)
		if host == a.node {
			r.failf(a.host.pos, "it is at itself; name another node, or leave `at` out")
		}
		if host == model.None || host == a.node {
			continue
		}
		hostOf[a.node] = host
		id := s.Nodes[a.node].ID + "@" + s.Nodes[host].ID
		for _, taken := d.index.Edges.Lookup(id); taken; _, taken = d.index.Edges.Lookup(id) {
			id += "'"
		}
		d.index.Edges.Add(id)
		s.Edges = append(s.Edges, model.Edge{
			Part: model.Part{Pos: diag.Pos{Source: a.host.pos.Source, Line: a.host.pos.Line}, ID: id, Capacity: unlimited, Profile: model.None},
			From: a.node, To: host,
		})
	}
	for _, a := range d.attachments {
		passRegion(s.Nodes, hostOf, a.node)
	}
}

// passRegion gives the nodes along a chain the first region met on it. It uses up the links that it follows, so a loop ends.
func passRegion(nodes []model.Node, hostOf map[int]int, v int) {
	var chain []int
	for host, linked := hostOf[v]; linked && nodes[v].Region == ""; host, linked = hostOf[v] {
		delete(hostOf, v)
		chain, v = append(chain, v), host
	}
	for _, u := range chain {
		nodes[u].Region = nodes[v].Region
	}
}
