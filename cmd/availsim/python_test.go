//go:build python

package main

import (
	"strings"
	"testing"
)

func TestPythonReadersAgreeWithTheSummary(t *testing.T) {
	folder := t.TempDir()
	availsim(t, "sweep", inRepository("configs/design.yaml"), "--replications", "300", "--trace", "1", "-o", folder)
	outputOf(t, program(t, "python3", "testdata/readers.py", folder))
}

func TestPythonInTheManual(t *testing.T) {
	for _, page := range manualPages(t) {
		if strings.Contains(readFile(t, inRepository(page)), "<!-- needs: python -->") {
			t.Run(page, func(t *testing.T) { followManual(t, page, "python") })
		}
	}
}
