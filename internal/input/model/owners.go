package model

// Owner numbers everything that a loss can be charged to: the nodes, then the edges, then the groups,
// then the maintenance tasks. The nodes and edges are the components.
type Owner int32

// The kinds of owner, as results name them.
const (
	KindNode        = "node"
	KindEdge        = "edge"
	KindGroup       = "group"
	KindMaintenance = "maintenance"
)

// Components returns the number of nodes and edges.
func (s *Study) Components() int { return len(s.Nodes) + len(s.Edges) }

// Owners returns the number of owners.
func (s *Study) Owners() int { return int(s.MaintenanceOwner(len(s.Maintenance))) }

// EdgeOwner returns the number of edge i.
func (s *Study) EdgeOwner(i int) Owner { return Owner(len(s.Nodes) + i) }

// GroupOwner returns the number of group i.
func (s *Study) GroupOwner(i int) Owner { return Owner(s.Components() + i) }

// MaintenanceOwner returns the number of maintenance task i.
func (s *Study) MaintenanceOwner(i int) Owner { return s.GroupOwner(len(s.Groups) + i) }

// Part returns a component's common fields.
func (s *Study) Part(c Owner) *Part {
	if c < s.EdgeOwner(0) {
		return &s.Nodes[c].Part
	}
	return &s.Edges[c-s.EdgeOwner(0)].Part
}

// Identify returns an owner's kind and id.
func (s *Study) Identify(o Owner) (kind, id string) {
	switch {
	case o < s.EdgeOwner(0):
		return KindNode, s.Part(o).ID
	case o < s.GroupOwner(0):
		return KindEdge, s.Part(o).ID
	case o < s.MaintenanceOwner(0):
		return KindGroup, s.Groups[o-s.GroupOwner(0)].ID
	}
	return KindMaintenance, s.Maintenance[o-s.MaintenanceOwner(0)].ID
}

// PathOf writes an id as in a path, for where two kinds share it.
func PathOf(kind, id string) string {
	if kind == KindMaintenance {
		return kind + "." + id
	}
	return kind + "s." + id
}

// Members returns the components that an owner acts on. A component acts on itself.
// It is kept small enough to be inlined, so that the slice of one is not allocated.
func (s *Study) Members(o Owner) []Owner {
	i := int(o) - len(s.Nodes) - len(s.Edges)
	switch {
	case i < 0:
		return []Owner{o}
	case i < len(s.Groups):
		return s.Groups[i].Members
	}
	return s.Maintenance[i-len(s.Groups)].Members
}

// Items returns, in order, the owners that can cause a loss: those that can fail, and the maintenance tasks.
func (s *Study) Items() []Owner {
	var items []Owner
	for i := range s.Modes {
		if i == 0 || s.Modes[i].Owner != s.Modes[i-1].Owner {
			items = append(items, s.Modes[i].Owner)
		}
	}
	for i := range s.Maintenance {
		items = append(items, s.MaintenanceOwner(i))
	}
	return items
}

// LabelsOf returns an owner's type and system. Only a component has a type.
func (s *Study) LabelsOf(o Owner) Labels {
	switch {
	case o < s.GroupOwner(0):
		return s.Part(o).Labels
	case o < s.MaintenanceOwner(0):
		return Labels{System: s.Groups[o-s.GroupOwner(0)].System}
	}
	return Labels{System: s.Maintenance[o-s.MaintenanceOwner(0)].System}
}
