package decode

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/sim/reliability"
)

// protectionReader gathers breakers, switches and ties, and the times that switching takes.
type protectionReader struct {
	draft
	found                   model.Protection
	breakerCost, switchCost float64
	// devices has the edges that have any. firstBreaker is where the first of those is written.
	devices      map[int]model.Devices
	firstBreaker *diag.Pos
}

func newProtectionReader(d draft, top *schema.Record, costs *costReader) *protectionReader {
	return &protectionReader{
		draft: d, devices: map[int]model.Devices{}, breakerCost: costs.sum(top, "breaker_cost"), switchCost: costs.sum(top, "switch_cost"),
		found: model.Protection{SwitchTime: top.DurationLaw("switch_time"), SwitchTimes: map[model.Owner]reliability.Law{}},
	}
}

func parseEnds(text string) (model.Ends, error) {
	if ends := slices.Index(schema.Ends, strings.ToLower(text)); ends >= 0 {
		return model.Ends(ends), nil
	}
	return 0, fmt.Errorf("%q is not an end of the edge; write from, to or both, for where it stands", text)
}

func readDevices(r *schema.Record) model.Devices {
	return model.Devices{
		Breaker: schema.Read(r, "breaker", parseEnds, 0), Switch: schema.Read(r, "switch", parseEnds, 0),
		NormallyOpen: schema.Read(r, "normally_open", quantity.Bool, false),
	}
}

func (pr *protectionReader) readSwitchTime(r *schema.Record, c model.Owner) {
	if own := r.DurationLaw("switch_time"); own != nil {
		pr.found.SwitchTimes[c] = own
	}
}

// readEdge returns what its devices cost.
func (pr *protectionReader) readEdge(r *schema.Record, edge int) float64 {
	pr.readSwitchTime(r, pr.study.EdgeOwner(edge))
	d := readDevices(r)
	if d == (model.Devices{}) {
		return 0
	}
	pr.devices[edge] = d
	if d.Breaker != 0 && pr.firstBreaker == nil {
		pr.firstBreaker = new(r.PosOf("breaker"))
	}
	switches := bits.OnesCount8(uint8(d.Switch))
	if d.NormallyOpen {
		switches = max(switches, 1)
	}
	return pr.breakerCost*float64(bits.OnesCount8(uint8(d.Breaker))) + pr.switchCost*float64(switches)
}

// finish is for a study whose references are all valid. The edges from firstLink on are the links of nodes with at.
func (pr *protectionReader) finish(top *schema.Record, firstLink int) {
	s, p := pr.study, &pr.found
	if len(pr.devices) == 0 {
		if p.SwitchTime != nil && top.Find("optimise") == nil && top.Find("optimize") == nil && top.Find("sweep") == nil {
			pr.warnAt(top.PosOf("switch_time"), "switch_time has no effect, since no edge has a breaker, a switch or normally_open; add them, or remove it")
		}
		return
	}
	p.Devices = make([]model.Devices, len(s.Edges))
	for edge := range p.Devices {
		p.Devices[edge] = pr.devices[edge]
		if edge >= firstLink {
			p.Devices[edge] = model.Devices{Breaker: model.AtBoth, IsLink: true}
		}
	}
	p.Divide(s)
	s.Protection = p
	lacksTime := func(m model.Mode) bool { return s.IsFault(&m) && p.SwitchTimeOf(m.Owner) == nil }
	if pr.timed && pr.firstBreaker != nil && p.SwitchTime == nil && (len(p.SwitchTimes) == 0 || slices.ContainsFunc(s.Modes, lacksTime)) {
		pr.problems.Addf(*pr.firstBreaker, "a breaker stops its zone until the fault is isolated; say how long that takes with a setting such as `switch_time: 1h`")
	}
	pr.warnOfUnprotectedSupply()
}

// warnOfUnprotectedSupply passes over a fault of a supply itself, which no breaker could help.
func (pr *protectionReader) warnOfUnprotectedSupply() {
	s, zones := pr.study, map[int32]bool{}
	for v := range s.Nodes {
		if s.Nodes[v].Supply > 0 {
			zones[s.Protection.Zones.Of[v]] = true
		}
	}
	for i := 0; i < len(s.Modes) && len(zones) == 1; i++ {
		c := s.Modes[i].Owner
		if isSupply := c < s.EdgeOwner(0) && s.Nodes[c].Supply > 0; s.Trips(&s.Modes[i]) && zones[s.Protection.Zones.Of[c]] && !isSupply {
			kind, id := s.Identify(c)
			pr.warnf(pr.named(kind, id), s.Part(c).Pos, "its zone holds every supply, so its fault stops the whole network; add a breaker between it and the supply, or `contained: true`")
			return
		}
	}
}
