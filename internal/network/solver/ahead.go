package solver

import "github.com/availsim/availsim/internal/input/model"

// foresight is the scratch of FetchAhead. fetched keeps its loads from being compiled away.
type foresight struct {
	arcs, nodes []int32
	fetched     int64
}

// FetchAhead loads into the processor's cache what a change to some components will need, and changes nothing.
// It takes them all through one step at a time, so that they wait for memory together.
func (f *Follower) FetchAhead(components []model.Owner) {
	const treeLevels = 3
	arcs, nodes, fetched := f.foresight.arcs[:0], f.foresight.nodes[:0], int64(0)
	for _, c := range components {
		fetched += int64(f.reader.shares[c] + f.state.Shares[c])
		if own := f.net.OfComponent(c); len(own) > 0 {
			arcs = append(arcs, own[0])
		}
	}
	for _, a := range arcs {
		fetched += int64(f.net.Arcs[a].Role)
	}
	if t := f.trees; t != nil && f.parts == nil {
		for _, a := range arcs {
			if e := &t.edges[a]; e.role != inCore && e.role != loop {
				nodes = append(nodes, e.index)
			}
		}
		for range treeLevels {
			for i, at := range nodes {
				nodes[i] = max(t.nodes[at].parent, 0)
			}
		}
	}
	f.foresight = foresight{arcs, nodes, fetched}
}
