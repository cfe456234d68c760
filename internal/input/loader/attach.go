package loader

import (
	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/series"
)

// attachment is a node's `at`, which may name a node further down.
type attachment struct {
	node int
	row  *record
	host entry
}

func (nr *networkReader) noteAttachment(r *record) {
	at := r.find("at")
	switch isTotal := r.pos.Columns != nil && series.Totals.MatchString(r.id); {
	case isTotal && (at != nil && at.pos.Column == 0 || at == nil && r.find("count") != nil):
		r.failf(r.pos, "it looks like a row of totals; remove the row")
	case at != nil:
		nr.attachments = append(nr.attachments, attachment{len(nr.study.Nodes) - 1, r.label(), *at})
	case r.find("count") != nil:
		r.failf(r.posOf("count"), "count on a node needs `at`, to say where its copies are joined; add `at: NODE`")
	}
}

// attach adds an edge NODE@HOST for each node with `at`, and passes regions on.
func (nr *networkReader) attach() {
	s, hostOf := nr.study, map[int]int{}
	for _, a := range nr.attachments {
		r := a.row
		host := readEntry(r, &a.host, nr.components.findNode, model.None)
		if host == a.node {
			r.failf(a.host.pos, "it is at itself; name another node, or leave `at` out")
		}
		if host == model.None || host == a.node {
			continue
		}
		hostOf[a.node] = host
		id := nr.components.newEdgeID(s.Nodes[a.node].ID + "@" + s.Nodes[host].ID)
		s.Edges = append(s.Edges, model.Edge{
			Part: model.Part{Pos: diag.Pos{Source: a.host.pos.Source, Line: a.host.pos.Line}, ID: id, Capacity: unlimited, Profile: model.None},
			From: a.node, To: host,
		})
	}
	for _, a := range nr.attachments {
		passRegion(s.Nodes, hostOf, a.node)
	}
}

// passRegion gives the nodes along a chain of `at` the first region on it. It deletes the links that it follows, so a loop ends.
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
