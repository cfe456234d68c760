package model

import "slices"

// Link is a need or a standby set: something that follows the state of components, and acts on them.
type Link struct {
	IsNeed bool
	Index  int
	// Depth is above that of every link that it depends on.
	Depth int
}

// Links returns the needs and standby sets in the order of their dependence. If there is a loop, it returns that instead,
// each link depending on the next, and the last on the first.
func (s *Study) Links() (order, loop []Link) {
	const onPath = -1
	links := make([]Link, 0, len(s.Needs)+len(s.Standby))
	for i := range s.Needs {
		links = append(links, Link{IsNeed: true, Index: i})
	}
	for i := range s.Standby {
		links = append(links, Link{Index: i})
	}
	acting := map[Owner][]int{}
	for at, l := range links {
		for _, c := range s.MembersOf(l) {
			acting[c] = append(acting[c], at)
		}
	}
	var path []int
	done := make([]bool, len(links))
	var visit func(at int) bool // depth first; false if it meets a loop
	visit = func(at int) bool {
		if done[at] {
			return true
		}
		if links[at].Depth == onPath {
			for _, each := range path[slices.Index(path, at):] {
				loop = append(loop, links[each])
			}
			return false
		}
		depth := 0
		path, links[at].Depth = append(path, at), onPath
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

// MembersOf returns the components that a link acts on.
func (s *Study) MembersOf(l Link) []Owner {
	if l.IsNeed {
		return s.Needs[l.Index].Members
	}
	return s.Standby[l.Index].Members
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
