package loader

import (
	"strings"

	"github.com/availsim/availsim/internal/input/model"
)

func (d *decoder) answerSettings(top *record) {
	d.study.Sharing = map[string]model.Sharing{"proportional": model.Proportional, "local": model.Local}[top.choice("sharing", "none", "proportional", "local")]
	// A program that reads YAML 1.1 takes off for false, and writes it back so.
	if e := top.find("losses"); e != nil && strings.EqualFold(e.text, "false") {
		e.text = "off"
	}
	d.study.Losses = map[string]model.Accounting{"exact": model.ExactLosses, "off": model.NoLosses}[top.choice("losses", "auto", "exact", "off")]
}

func (d *decoder) checkSharing(top *record) {
	s, pos := d.study, top.posOf("sharing")
	d.warnOfIdleCustomers()
	switch {
	case s.Sharing == model.NoSharing:
	case s.HasMinimums():
		top.failf(pos, "sharing cannot be used together with min_flow; remove one of them")
	case !s.FiniteDemand():
		top.failf(pos, "sharing cannot be used with an unlimited demand, which has no share; give a number in its place")
	case s.Sharing == model.Local && len(s.Priorities()) > 1:
		top.failf(pos, "sharing: local cannot be used together with priority classes; write proportional, or remove priority")
	case s.Sharing == model.Local:
		for v := range s.Nodes {
			if n := &s.Nodes[v]; n.Region == "" {
				d.recordOf(n).failf(n.Pos, "sharing: local needs a region on every node; add `region`, or `at` a node that has one")
			}
		}
	}
}

func (d *decoder) recordOf(n *model.Node) *record {
	return &record{problems: &d.problems, noun: nodeForm.noun, id: n.ID}
}

func (d *decoder) warnOfIdleCustomers() {
	for v := range d.study.Nodes {
		switch n := &d.study.Nodes[v]; {
		case n.Customers == 0:
		case d.study.Sharing == model.NoSharing:
			d.warnf(d.recordOf(n), n.Pos, "customers has no effect without sharing; add `sharing: proportional`")
		case n.Demand == 0:
			d.warnf(d.recordOf(n), n.Pos, "its customers are not counted, since it has no demand")
		}
	}
}
