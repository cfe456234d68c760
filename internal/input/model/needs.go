package model

import "slices"

// Need holds its members at a share while too few of the things that it depends on are working.
type Need struct {
	ID      string
	Members []Owner
	// It depends on the components Of, and on the needs OfNeeds.
	Of        []Owner
	OfNeeds   []int
	AtLeast   int
	Remaining float64
}

// Link is a need, or else a standby set, by its index: something that follows the state of components and acts on them.
type Link struct {
	IsNeed bool
	Index  int
	// Depth is above that of every link that it depends on.
	Depth int
}

// Links returns the needs and standby sets in the order of their dependence. If there is a loop, it returns that instead,
// each link depending on the next, and the last on the first.
func (s *Study) Links() (order, loop []Link) {
	acting := map[Owner][]int{}
	links := make([]Link, 0, len(s.Needs)+len(s.Standby))
	add := func(l Link, members []Owner) {
		for _, c := range members {
			acting[c] = append(acting[c], len(links))
		}
		links = append(links, l)
	}
	for i := range s.Needs {
		add(Link{IsNeed: true, Index: i}, s.Needs[i].Members)
	}
	for i := range s.Standby {
		add(Link{Index: i}, s.Standby[i].Members)
	}
	var path []int
	done := make([]bool, len(links))
	var visit func(at int) bool
	visit = func(at int) bool {
		if done[at] {
			return true
		}
		if links[at].Depth < 0 { // it is on the path
			for _, each := range path[slices.Index(path, at):] {
				loop = append(loop, links[each])
			}
			return false
		}
		depth := 0
		path, links[at].Depth = append(path, at), -1
		for _, earlier := range s.dependencies(links[at], acting) {
			if !visit(earlier) {
				return false
			}
			depth = max(depth, links[earlier].Depth+1)
		}
		path, links[at].Depth, done[at] = path[:len(path)-1], depth, true
		return true
	}
	for at := range links {
		if !visit(at) {
			return nil, loop
		}
	}
	slices.SortStableFunc(links, func(a, b Link) int { return a.Depth - b.Depth })
	return links, nil
}

// dependencies numbers the needs, then the standby sets. Acting lists those that act on each component.
func (s *Study) dependencies(l Link, acting map[Owner][]int) (earlier []int) {
	if l.IsNeed {
		for _, c := range s.Needs[l.Index].Of {
			earlier = append(earlier, acting[c]...)
		}
		return append(earlier, s.Needs[l.Index].OfNeeds...)
	}
	for _, c := range s.Standby[l.Index].Members {
		earlier = append(earlier, acting[c]...)
	}
	return slices.DeleteFunc(earlier, func(at int) bool { return at == len(s.Needs)+l.Index })
}

// IsMet reports whether enough of what a need depends on is working. Met holds the state of each earlier need.
func (n *Need) IsMet(shares []float64, met []bool) bool {
	working := 0
	for _, c := range n.Of {
		if shares[c] > 0 {
			working++
		}
	}
	for _, other := range n.OfNeeds {
		if met[other] {
			working++
		}
	}
	return working >= n.AtLeast
}
