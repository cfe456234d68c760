package batch

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/availsim/availsim/internal/base/atomicfile"
	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/loader"
	"github.com/availsim/availsim/output"
)

// Folder is the path of a result folder.
type Folder string

// Path returns the path of something in the folder.
func (f Folder) Path(name ...string) string {
	return filepath.Join(append([]string{string(f)}, name...)...)
}

func (f Folder) tablePath(table string) string { return f.Path(table + ".parquet") }

// Manifest reads the folder's manifest. The error wraps fs.ErrNotExist if there is none.
func (f Folder) Manifest() (output.Manifest, error) {
	opened, err := output.Open(string(f))
	if err != nil {
		return output.Manifest{}, err
	}
	return opened.Manifest, nil
}

// writeManifest replaces the manifest.
func (f Folder) writeManifest(m output.Manifest) error {
	return atomicfile.Write(f.Path(output.ManifestFile), m.String())
}

// conflict returns why the work that wanted describes cannot go on in a folder that holds m, or nil.
func (f Folder) conflict(m, wanted output.Manifest) error {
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

// claim makes the folder ready for the work that wanted describes, and returns the manifest that it then has.
// Several processes may claim a folder for the same work at once. Force discards the results of other work.
func (f Folder) claim(wanted output.Manifest, inputs loader.Frozen, force bool) (output.Manifest, error) {
	if err := f.checkWritable(); err != nil {
		return wanted, err
	}
	held, err := f.Manifest()
	if err == nil {
		err = f.conflict(held, wanted)
	} else if errors.Is(err, fs.ErrNotExist) {
		err = f.checkUnused()
	}
	if err != nil && force {
		err = f.removeResults()
	}
	if err != nil {
		return held, err
	}
	if err := atomicfile.WriteIfAbsent(f.Path(output.ManifestFile), wanted.String()); err != nil {
		return held, err
	}
	if held, err = f.Manifest(); err != nil {
		return held, err
	}
	if err := f.conflict(held, wanted); err != nil {
		return held, err
	}
	for name, content := range inputs.Files {
		if err := atomicfile.WriteIfAbsent(f.Path(name), content); err != nil {
			return held, err
		}
	}
	return held, atomicfile.WriteIfAbsent(f.Path(output.StudyFile), inputs.Study)
}

// requireTables returns an error unless every table that a manifest lists is there.
func (f Folder) requireTables(m output.Manifest) error {
	for _, table := range m.Tables {
		if _, err := os.Stat(f.tablePath(table)); err != nil {
			return diag.Usage("%s is missing; give the %s command again", f.tablePath(table), m.Command)
		}
	}
	return nil
}

// checkWritable creates the folder and tries it, so that hours of work are not lost to a bad path.
func (f Folder) checkWritable() error {
	probe, err := atomicfile.Create(f.Path(output.ManifestFile))
	if err != nil {
		return diag.Usage("cannot write to the output folder %s: %v; choose another with -o", f, errors.Unwrap(err))
	}
	probe.Discard()
	return nil
}

func (f Folder) resultFiles() []string {
	paths := []string{f.Path(output.ReportFile), f.Path(output.StudyFile), f.Path(AnswerFile(SizeCommand)), f.Path(AnswerFile(OptimiseCommand))}
	for _, table := range output.Tables() {
		paths = append(paths, f.tablePath(table))
	}
	return paths
}

func (f Folder) checkUnused() error {
	for _, path := range f.resultFiles() {
		if _, err := os.Lstat(path); err == nil {
			if _, err := os.Stat(f.Path(output.ManifestFile)); err == nil {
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
		if err := f.writeManifest(held); err != nil {
			return err
		}
	}
	copies := f.matching(inputsFolder, "????????????????????????-*")
	return errors.Join(f.removeParts(), remove(slices.Concat(f.resultFiles(), copies, []string{f.Path(OutcomeFile), f.Path(output.ManifestFile)})))
}

const (
	inputsFolder = "inputs"
	partsFolder  = "parts"
	partPattern  = "*.part"
	planFile     = "plan.json"
)

// partFiles returns the paths of the part files.
func (f Folder) partFiles() []string { return f.matching(partsFolder, partPattern) }

// removeParts removes the unmerged parts, and the unfinished files that killed processes left.
func (f Folder) removeParts() error {
	err := remove(slices.Concat(f.partFiles(), f.matching(partsFolder, planFile),
		f.matching(partsFolder, atomicfile.Pattern), f.matching(inputsFolder, atomicfile.Pattern), f.matching(".", atomicfile.Pattern)))
	_ = os.Remove(f.Path(partsFolder)) // stays if it holds anything else
	return err
}

// tidy removes what a process that was killed, or that outlasted the merge, left in a complete folder. No shard needs any of it.
func (f Folder) tidy() {
	_ = f.removeParts() // the results are whole, even in a folder that may only be read
}

// isComplete reports whether the folder now holds all the results of the work that wanted describes.
func (f Folder) isComplete(wanted output.Manifest) bool {
	held, err := f.Manifest()
	return err == nil && held.Complete && f.conflict(held, wanted) == nil && f.requireTables(held) == nil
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
