// Package output writes a result folder, and opens one as typed rows.
//
// A folder holds a manifest, the resolved study, and one Parquet file per table. Each type of [Row] is a table.
// docs/results.md gives the meaning of every column. A number that is not known is NaN in a row, and null in a file.
package output

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"

	"github.com/availsim/availsim/internal/base/diag"
)

// FormatVersion is the newest layout of a result folder that this program reads, and the one it writes.
const FormatVersion = 3

// Names within a result folder.
const (
	ManifestFile = "manifest.json"
	StudyFile    = "study.resolved.yaml"
	ReportFile   = "report.html"
)

// Manifest says what a folder holds. It is written first, and again last.
type Manifest struct {
	FormatVersion  int    `json:"format_version"`
	ProgramVersion string `json:"program_version"`
	// Command is run or sweep. It is size or optimise while such a search is under way.
	Command    string `json:"command"`
	Name       string `json:"name"`
	Seed       uint64 `json:"seed"`
	InputsHash string `json:"inputs_hash"`
	Trace      int    `json:"trace"`
	Scenarios  int    `json:"scenarios"`
	Complete   bool   `json:"complete"`
	// These describe the tables, over all scenarios, and are empty until there are some.
	Replications int      `json:"replications"`
	Events       int64    `json:"events"`
	Tables       []string `json:"tables"`
	// Notes are the cautions that go with the figures of the first scenario.
	Notes []string `json:"notes"`
}

// String returns the manifest as it is stored.
func (m Manifest) String() string {
	m.Tables, m.Notes = append([]string{}, m.Tables...), append([]string{}, m.Notes...)
	data, _ := json.MarshalIndent(m, "", "  ") // plain fields cannot fail
	return string(data) + "\n"
}

// Folder is a result folder that has been opened. It holds no file open.
type Folder struct {
	Path     string
	Manifest Manifest
}

// Open reads the manifest of a folder of any released format. The error wraps [io/fs.ErrNotExist] if there is none.
func Open(path string) (*Folder, error) {
	f, file := &Folder{Path: path}, filepath.Join(path, ManifestFile)
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", diag.Usage("%s is not a result folder; give one made by run -o or sweep -o", path), err)
	}
	err = json.Unmarshal(data, &f.Manifest)
	switch version := f.Manifest.FormatVersion; {
	case version > FormatVersion:
		return nil, diag.Errorf(diag.At(file, 0), "the results are in format version %d, but this program reads up to version %d; install a newer availsim",
			version, FormatVersion)
	case err != nil || version < 1:
		return nil, diag.Errorf(diag.At(file, 0), "this is damaged, or is not a manifest of availsim; restore it, or start again with --force")
	}
	return f, nil
}

func tablePath(folder, table string) string { return filepath.Join(folder, table+".parquet") }
