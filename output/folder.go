// Package output writes and reads a result folder: its manifest, resolved study and Parquet tables.
package output

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/availsim/availsim/internal/base/atomicfile"
	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/loader"
)

// FormatVersion is the newest layout of a result folder that this program reads, and the one it writes.
const FormatVersion = 1

// Names within a result folder.
const (
	ManifestFile = "manifest.json"
	StudyFile    = "study.resolved.yaml"
	ReportFile   = "report.html"
	PartsFolder  = "parts"
)

// Manifest says what a folder holds. It is written first, and again last.
type Manifest struct {
	FormatVersion  int    `json:"format_version"`
	ProgramVersion string `json:"program_version"`
	// Command is run or sweep.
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

// Folder is the path of a result folder.
type Folder string

// Path returns the path of something in the folder.
func (f Folder) Path(name ...string) string {
	return filepath.Join(append([]string{string(f)}, name...)...)
}

func (f Folder) tablePath(table string) string { return f.Path(table + ".parquet") }

// Manifest reads the folder's manifest. The error wraps fs.ErrNotExist if there is none.
func (f Folder) Manifest() (Manifest, error) {
	var m Manifest
	path := f.Path(ManifestFile)
	data, err := os.ReadFile(path)
	if err != nil {
		return m, fmt.Errorf("%w: %w", diag.Usage("%s is not a result folder; give one made by run -o or sweep -o", f), err)
	}
	err = json.Unmarshal(data, &m)
	switch {
	case m.FormatVersion > FormatVersion:
		return m, diag.Errorf(diag.At(path, 0), "the results are in format version %d, but this program reads up to version %d; install a newer availsim",
			m.FormatVersion, FormatVersion)
	case err != nil || m.FormatVersion < 1:
		return m, diag.Errorf(diag.At(path, 0), "this is damaged, or is not a manifest of availsim; restore it, or start again with --force")
	}
	return m, nil
}

func (m Manifest) encode() string {
	m.Tables, m.Notes = append([]string{}, m.Tables...), append([]string{}, m.Notes...)
	data, _ := json.MarshalIndent(m, "", "  ") // plain fields cannot fail
	return string(data) + "\n"
}

// WriteManifest replaces the manifest.
func (f Folder) WriteManifest(m Manifest) error {
	return atomicfile.Write(f.Path(ManifestFile), m.encode())
}

// Conflict returns why the work that wanted describes cannot go on in a folder that holds m, or nil.
func (m Manifest) Conflict(f Folder, wanted Manifest) error {
	var held string
	switch {
	case m.InputsHash != wanted.InputsHash || m.Command != wanted.Command:
		held = fmt.Sprintf("results of another study, or of other inputs (%s of %q, seed %d)", m.Command, m.Name, m.Seed)
	case m.ProgramVersion != wanted.ProgramVersion:
		held = fmt.Sprintf("results of program version %s, and this is %s", m.ProgramVersion, wanted.ProgramVersion)
	case m.Trace != wanted.Trace && (!m.Complete || m.Command != "run"):
		held = fmt.Sprintf("work begun with --trace %d", m.Trace)
	default:
		return nil
	}
	return diag.Usage("%s holds %s; choose another folder, or add --force to replace them", f, held)
}

// Claim makes the folder ready for the work that wanted describes, and returns the manifest that it then has.
// Several processes may claim a folder for the same work at once. Force discards the results of other work.
func (f Folder) Claim(wanted Manifest, inputs loader.Frozen, force bool) (Manifest, error) {
	if err := f.checkWritable(); err != nil {
		return wanted, err
	}
	held, err := f.Manifest()
	if err == nil {
		err = held.Conflict(f, wanted)
	} else if errors.Is(err, fs.ErrNotExist) {
		err = f.checkUnused()
	}
	if err != nil && force {
		err = f.removeResults()
	}
	if err != nil {
		return held, err
	}
	if err := atomicfile.WriteIfAbsent(f.Path(ManifestFile), wanted.encode()); err != nil {
		return held, err
	}
	if held, err = f.Manifest(); err != nil {
		return held, err
	}
	if err := held.Conflict(f, wanted); err != nil {
		return held, err
	}
	for name, content := range inputs.Files {
		if err := atomicfile.WriteIfAbsent(f.Path(name), content); err != nil {
			return held, err
		}
	}
	return held, atomicfile.WriteIfAbsent(f.Path(StudyFile), inputs.Study)
}

// RequireTables returns an error unless every table that a manifest lists is there.
func (f Folder) RequireTables(m Manifest) error {
	for _, table := range m.Tables {
		if _, err := os.Stat(f.tablePath(table)); err != nil {
			return diag.Usage("%s is missing; give the %s command again", f.tablePath(table), m.Command)
		}
	}
	return nil
}

// checkWritable creates the folder and tries it, so that hours of work are not lost to a bad path.
func (f Folder) checkWritable() error {
	probe, err := atomicfile.Create(f.Path(ManifestFile))
	if err != nil {
		return diag.Usage("cannot write to the output folder %s: %v; choose another with -o", f, errors.Unwrap(err))
	}
	probe.Discard()
	return nil
}

func (f Folder) resultFiles() []string {
	paths := []string{f.Path(ReportFile), f.Path(StudyFile)}
	for _, table := range allTables {
		paths = append(paths, f.tablePath(table))
	}
	return paths
}

func (f Folder) checkUnused() error {
	for _, path := range f.resultFiles() {
		if _, err := os.Lstat(path); err == nil {
			if _, err := os.Stat(f.Path(ManifestFile)); err == nil {
				return nil // another process has just claimed the folder
			}
			return diag.Usage("%s is in the way, and no manifest says whose it is; choose another folder, or add --force to replace it", path)
		}
	}
	return nil
}

// removeResults removes only files that this program names. The manifest goes last,
// but is first marked incomplete, so that a half-emptied folder is never taken for whole.
func (f Folder) removeResults() error {
	if held, err := f.Manifest(); err == nil {
		held.Complete, held.Tables = false, nil
		if err := f.WriteManifest(held); err != nil {
			return err
		}
	}
	copies := f.matching("inputs", "????????????????????????-*")
	return errors.Join(f.RemoveParts(), remove(slices.Concat(f.resultFiles(), copies, []string{f.Path(ManifestFile)})))
}

// PartPattern and PlanFile name what the parts folder holds.
const (
	PartPattern = "*.part"
	PlanFile    = "plan.json"
)

// Parts returns the paths of the part files.
func (f Folder) Parts() []string { return f.matching(PartsFolder, PartPattern) }

// RemoveParts removes the unmerged parts, and the unfinished files that killed processes left.
func (f Folder) RemoveParts() error {
	err := remove(slices.Concat(f.Parts(), f.matching(PartsFolder, PlanFile),
		f.matching(PartsFolder, atomicfile.Pattern), f.matching(".", atomicfile.Pattern)))
	_ = os.Remove(f.Path(PartsFolder)) // stays if it holds anything else
	return err
}

// matching lists a subfolder, since the folder's own name may have characters that a glob would read.
func (f Folder) matching(subfolder, pattern string) []string {
	entries, _ := os.ReadDir(f.Path(subfolder)) // none if it is absent
	var paths []string
	for _, e := range entries {
		if ok, _ := filepath.Match(pattern, e.Name()); ok {
			paths = append(paths, f.Path(subfolder, e.Name()))
		}
	}
	return paths
}

func remove(paths []string) error {
	for _, path := range paths {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
