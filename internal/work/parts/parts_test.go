package parts_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/work/parts"
)

const blocks = 3

var origin = parts.Origin{InputsHash: "sha256:0", ProgramVersion: "1"}

// written returns the path and the bytes of a part whose block i holds the one value i.
func written(t testing.TB) (string, []byte) {
	t.Helper()
	dir := t.TempDir()
	w := parts.NewWriter(dir, origin, "0/1")
	var err error
	for i := range blocks {
		err = errors.Join(err, w.Append(0, &engine.Block{Span: engine.Span{First: i, Count: 1}, Values: []float64{float64(i)}}))
	}
	paths, _ := filepath.Glob(filepath.Join(dir, "*"))
	if err = errors.Join(err, w.Close()); err != nil || len(paths) != 1 {
		t.Fatal(paths, err)
	}
	data, err := os.ReadFile(paths[0])
	if err != nil {
		t.Fatal(err)
	}
	return paths[0], data
}

// sound counts the blocks that data yields, and fails if any is wrong.
func sound(t *testing.T, path string, data []byte) (count int) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	index, err := parts.Scan([]string{path}, origin)
	if err != nil {
		t.Fatal(err)
	}
	for i := range blocks {
		if b := index.Load(parts.Key{First: i, Count: 1}); b != nil {
			if count++; !slices.Equal(b.Values, []float64{float64(i)}) {
				t.Fatalf("block %d holds %v", i, b.Values)
			}
		}
	}
	return count
}

func TestDamageCostsOnlyTheRecordThatItHits(t *testing.T) {
	path, data := written(t)
	before := 0
	for at := range data {
		flipped := slices.Clone(data)
		flipped[at] ^= 0x10
		if got := sound(t, path, flipped); got != blocks-1 {
			t.Fatalf("a flip at %d leaves %d blocks", at, got)
		}
		got := sound(t, path, data[:at])
		if got < before || got == blocks {
			t.Fatalf("a cut at %d leaves %d blocks", at, got)
		}
		before = got
	}
	if before != blocks-1 || sound(t, path, data) != blocks {
		t.Error("sound records were lost")
	}
}

func TestAPartOfAnotherVersionIsRefusedByName(t *testing.T) {
	path, _ := written(t)
	_, err := parts.Scan([]string{path}, parts.Origin{InputsHash: origin.InputsHash, ProgramVersion: "2"})
	if !diag.IsInput(err) || !strings.Contains(err.Error(), path+": this part comes from program version 1, not 2") {
		t.Error(err)
	}
}

func FuzzPart(f *testing.F) {
	path, data := written(f)
	f.Add(data)
	f.Fuzz(func(t *testing.T, data []byte) { sound(t, path, data) })
}
