package study_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"

	"github.com/availsim/availsim/study"
)

func TestAStudyAndItsFilesEachNameTheirEncoding(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"study.yaml": "name: Северная сеть\nhorizon: 1\nseries: [{file: load.csv, step: 1, encoding: cp1251}]\n" +
			"nodes: [{id: станция, supply: 1}, {id: город, demand: 1}]\nedges: {file: edges.csv, encoding: windows-1251}",
		"edges.csv": "from,to\nстанция,город", "load.csv": "город\n0.5",
	} {
		encoded, _ := charmap.Windows1251.NewEncoder().String(text)
		if err := os.WriteFile(filepath.Join(dir, name), []byte(encoded), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s, err := study.OpenEncoded(filepath.Join(dir, "study.yaml"), "windows-1251")
	if err != nil || s.Name() != "Северная сеть" || len(s.Warnings()) > 0 {
		t.Fatal(err, s.Warnings())
	}
	if s, err = s.With(study.Change{Path: "series.load.encoding", Value: "latin1"}); err != nil || !strings.Contains(strings.Join(s.Warnings(), ""), "no row uses") {
		t.Error("a series in the wrong encoding still finds its node", err)
	}
}
