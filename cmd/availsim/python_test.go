//go:build python

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestPythonReadersAgreeWithTheSummary(t *testing.T) {
	folder := t.TempDir()
	availsim(t, "sweep", inRepository("configs/design.yaml"), "--replications", "300", "--trace", "1", "-o", folder)
	outputOf(t, program(t, "python3", "testdata/readers.py", folder))
}

func TestPythonNotebookPlotsItsAnswer(t *testing.T) {
	notebook := filepath.Join(t.TempDir(), "sweep.ipynb")
	check(t, os.WriteFile(notebook, []byte(readFile(t, inRepository("notebooks/sweep.ipynb"))), 0o600))
	outputOf(t, program(t, "jupyter", "nbconvert", "--execute", "--inplace", notebook))
	if !strings.Contains(readFile(t, notebook), `"image/png"`) {
		t.Error("the notebook drew nothing")
	}
}

func TestPythonInTheManual(t *testing.T) { followManual(t, "docs/results.md", "python") }
