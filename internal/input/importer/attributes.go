package importer

import (
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
)

type attribute struct{ name, value string }

// drawnLabel is the attribute that holds the text of a node in a drawing.
const drawnLabel = "graphics.text"

// lookUp returns the first value under a name. Writers tell Capacity from capacity,
// so other spellings count only if the exact one is not there.
func lookUp(name string, own, defaults []attribute) string {
	for _, exactly := range []bool{true, false} {
		found := false
		for _, attributes := range [][]attribute{own, defaults} {
			for _, a := range attributes {
				if a.name == name || !exactly && table.Key(a.name) == table.Key(name) {
					found = true
					if !isMissing(a.value) {
						return a.value
					}
				}
			}
		}
		if found {
			break
		}
	}
	return ""
}

func isMissing(value string) bool {
	return value == "" || value == "None" || strings.EqualFold(value, "nan") || strings.EqualFold(value, "n/a")
}

// take removes an attribute that belongs to the graph's structure, and returns its value.
func take(attributes *[]attribute, name string) string {
	i := slices.IndexFunc(*attributes, func(a attribute) bool { return a.name == name })
	if i < 0 {
		i = slices.IndexFunc(*attributes, func(a attribute) bool { return strings.EqualFold(a.name, name) })
	}
	if i < 0 {
		return ""
	}
	value := (*attributes)[i].value
	*attributes = slices.Delete(*attributes, i, i+1)
	return value
}

func isList(value string) bool { return strings.HasPrefix(value, "[") && strings.HasSuffix(value, "]") }

func (e *edge) takeEnds(directed bool) {
	e.from, e.to, e.id = take(&e.attributes, "source"), take(&e.attributes, "target"), take(&e.attributes, "id")
	e.directed = directed
	e.heedDirection(nil)
}

// heedDirection lets an edge's own attribute overrule the graph.
func (e *edge) heedDirection(defaults []attribute) {
	if written := lookUp("directed", e.attributes, defaults); written != "" {
		if directed, err := quantity.Bool(written); err == nil {
			e.directed = directed
		}
	}
}

// rename changes the ends of every edge.
func (n *network) rename(to map[string]string) {
	for i, e := range n.edges {
		n.edges[i].from, n.edges[i].to = to[e.from], to[e.to]
	}
}

// describeNodes finds labels and places among the attributes.
func (n *network) describeNodes() {
	for i := range n.nodes {
		v := &n.nodes[i]
		first := func(found string, names ...string) string {
			for j := 0; found == "" && j < len(names); j++ {
				found = lookUp(names[j], v.attributes, n.nodeDefaults)
			}
			return found
		}
		v.label = first(v.label, "label", "name", drawnLabel)
		v.x, v.y = first(v.x, "longitude", "lon", "lng", "x", "graphics.x"), first(v.y, "latitude", "lat", "y", "graphics.y")
	}
}
