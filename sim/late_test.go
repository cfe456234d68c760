package sim_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/availsim/availsim/sim"
	"github.com/availsim/availsim/study"
)

// atStart is a monitor that acts once, as the work begins.
type atStart struct{ act func() }

func (*atStart) Warn(string) {}

func (m *atStart) Progress(done, _ int) {
	if done == 0 {
		m.act()
	}
}

func TestAShardThatOutlastsTheMergeLeavesNoParts(t *testing.T) {
	s, err := study.Example("design")
	if err == nil {
		s, err = s.With(study.Change{Path: "replications", Value: "4"})
	}
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	overtake := &atStart{func() {
		if _, err := sim.Sweep(t.Context(), s, sim.Options{Folder: folder}); err != nil {
			t.Error(err)
		}
	}}
	if err := sim.SweepShard(t.Context(), s, 0, 2, sim.Options{Folder: folder, Monitor: overtake}); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(filepath.Join(folder, "parts")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("parts: %v", err)
	}
}
