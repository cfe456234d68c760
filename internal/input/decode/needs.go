package decode

import (
	"fmt"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/tree"
)

// NeverMet ends the message for a need that asks for more than it lists.
const NeverMet = "so it could never be met; lower it, or list more"

func (pr plantReader) readNeeds(section tree.Value) {
	s, rows := pr.study, section.Elements()
	needs := model.NewNames(schema.NeedForm.Noun, len(rows))
	for _, id := range schema.RowIDs(rows, schema.NeedForm) {
		needs.Add(id)
	}
	pr.eachRow(section, schema.NeedForm, func(r *schema.Record) { s.Needs = append(s.Needs, pr.need(r, needs)) })
	if len(rows) == 0 || pr.problems.Len() > 0 {
		return
	}
	if _, loop := s.Links(); loop != nil {
		first := slices.IndexFunc(loop, func(l model.Link) bool { return l.IsNeed })
		var names []string
		for _, l := range slices.Concat(loop[first:], loop[:first+1]) {
			if l.IsNeed {
				names = append(names, fmt.Sprintf("need %q", s.Needs[l.Index].ID))
			} else {
				names = append(names, fmt.Sprintf("standby %q", s.Standby[l.Index].ID))
			}
		}
		pr.problems.Addf(rows[loop[first].Index].Pos, "the needs form a loop, in which each depends on the next: %s; "+
			"break it, as a real plant does with a battery or a black-start unit", strings.Join(names, " -> "))
		return
	}
	pr.warnOfIdleNeeds(rows)
}

func (pr plantReader) need(r *schema.Record, needs *model.Names) model.Need {
	n := model.Need{ID: r.ID, Remaining: schema.Read(r, "remaining", quantity.Share, 0)}
	n.Members, _ = pr.components.members(r)
	asNeed := func(ref string) (int, bool) {
		if i, known := needs.Lookup(ref); known {
			return i, true
		}
		return needs.Lookup(strings.TrimPrefix(ref, "needs."))
	}
	before := pr.problems.Len()
	components := slices.DeleteFunc(slices.Clone(r.References("of", func(ref string) bool {
		_, isNeed := asNeed(ref)
		return isNeed || pr.components.has(ref)
	})), func(ref tree.Value) bool {
		i, isNeed := asNeed(ref.Text)
		switch {
		case !isNeed:
		case pr.components.has(ref.Text):
			r.Failf(ref.Pos, "%q is both a need and a node or edge; write needs.%[1]s, nodes.%[1]s or edges.%[1]s", ref.Text)
		case slices.Contains(n.OfNeeds, i):
			r.Failf(ref.Pos, "%q is listed twice under of; remove one", ref.Text)
		default:
			n.OfNeeds = append(n.OfNeeds, i)
		}
		return isNeed
	})
	n.Of, _ = pr.components.findAll(r, "of", components)
	listed := len(n.Of) + len(n.OfNeeds)
	n.AtLeast = r.Count("at_least", 0, maxCount, listed)
	if n.AtLeast > listed && pr.problems.Len() == before {
		r.Failf(r.PosOf("at_least"), "at_least is %d, but `of` lists only %d, %s", n.AtLeast, listed, NeverMet)
	}
	checkShareOf(pr.study, r, n.Members, n.Remaining)
	warnOfNeed(pr.draft, r, &n)
	return n
}

func (pr plantReader) warnOfIdleNeeds(rows []tree.Value) {
	s, used := pr.study, map[int]bool{}
	for _, n := range s.Needs {
		for _, other := range n.OfNeeds {
			used[other] = true
		}
	}
	intact := s.NewCascade()
	for i, n := range s.Needs {
		switch r := pr.named(schema.NeedForm.Noun, n.ID); {
		case rows[i].Get("members").Shape == tree.Absent && !used[i]:
			pr.warnf(r, rows[i].Pos, "it has no members and no other need lists it, so it has no effect; add `members`")
		case !intact.Meets(i):
			pr.warnf(r, rows[i].Pos, "it is not met even with nothing failed, since a unit on standby is not working; lower at_least, or raise duty")
		}
	}
}
