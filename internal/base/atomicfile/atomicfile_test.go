package atomicfile

import (
	"os"
	"path/filepath"
	"testing"
)

func TestAWriteSurvivesTheRemovalOfItsTemporaryFile(t *testing.T) {
	path, removed := filepath.Join(t.TempDir(), "file"), false
	err := write(path, "whole", func(from, to string) error {
		if !removed {
			removed = os.Remove(from) == nil
		}
		return os.Rename(from, to)
	})
	if data, _ := os.ReadFile(path); err != nil || !removed || string(data) != "whole" {
		t.Errorf("got %q, %v; removed: %v", data, err, removed)
	}
}
