package display

import "github.com/availsim/availsim/internal/work/batch"

// Status says how far the work in a folder has got.
func Status(b *batch.Batch) string {
	var p page
	m := b.Manifest()
	if m.Complete {
		p.linef("%s: complete. %s, %s in all; tables %s.", m.Name, Counted(m.Scenarios, "scenario"), Counted(m.Replications, "replication"), List(m.Tables))
		return p.String()
	}
	s := b.Status()
	p.linef("%s: incomplete. %s of %s stored (%d%%), and %s of %s.", m.Name, Count(s.Done), Counted(s.Total, "replication"),
		100*s.Done/s.Total, Count(s.ScenariosDone), Counted(m.Scenarios, "scenario"))
	p.linef("%s", s.Remedy())
	return p.String()
}
