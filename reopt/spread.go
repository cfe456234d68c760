package reopt

import "github.com/availsim/availsim/internal/base/residual"

// boundless is more than all the edges of a graph can carry together, so a link of that range never fills, and no cut parts its ends.
const boundless = 3 << 60

// spread turns each node with more links than slots into a balanced tree of nodes, joined by boundless links, which it appends.
// The new nodes are numbered after the others, and it returns the host of each.
func spread(nodes int, links []residual.Link) (all []residual.Link, hosts []int32) {
	degree := make([]int32, nodes)
	for _, l := range links {
		degree[l.From]++
		degree[l.To]++
	}
	// An end is twice a link's index, plus 1 for its head.
	crowded := map[int32][]int{}
	for i, l := range links {
		for end, v := range [2]int32{l.From, l.To} {
			if degree[v] > slots {
				crowded[v] = append(crowded[v], 2*i+end)
			}
		}
	}
	for v := range int32(nodes) {
		if degree[v] <= slots {
			continue
		}
		for ends := crowded[v]; len(ends) > slots; ends = append(ends[slots-1:], 2*(len(links)-1)) {
			added := int32(nodes + len(hosts))
			for _, end := range ends[:slots-1] {
				if l := &links[end/2]; end%2 == 0 {
					l.From = added
				} else {
					l.To = added
				}
			}
			hosts, links = append(hosts, v), append(links, residual.Link{From: v, To: added, Low: -boundless, High: boundless})
		}
	}
	return links, hosts
}
