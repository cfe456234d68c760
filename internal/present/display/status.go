package display

import (
	"github.com/availsim/availsim/internal/work/batch"
	"github.com/availsim/availsim/output"
)

// Status says how far the work in a folder has got.
func Status(m output.Manifest, s batch.Status) string {
	var p page
	if m.Complete {
		p.linef("%s: complete. %s, %s in all; tables %s.", m.Name, Counted(m.Scenarios, "scenario"), Counted(m.Replications, "replication"), List(m.Tables))
		return p.String()
	}
	p.linef("%s: incomplete. %s of %s stored (%d%%), and %s of %s.", m.Name, Count(s.Done), Counted(s.Total, "replication"),
		100*s.Done/s.Total, Count(s.ScenariosDone), Counted(m.Scenarios, "scenario"))
	p.linef("%s", s.Remedy())
	return p.String()
}
