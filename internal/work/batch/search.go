package batch

import (
	"crypto/sha256"
	"errors"
	"fmt"

	"github.com/availsim/availsim/internal/input/loader"
	"github.com/availsim/availsim/internal/work/parts"
	"github.com/availsim/availsim/output"
)

// A search holds a folder under its own command until it knows which designs to simulate in full. The folder then becomes their sweep's.
const (
	SizeCommand     = "size"
	OptimiseCommand = "optimise"
	// OutcomeFile says what the search found, so that it is not repeated.
	OutcomeFile = "search.bin"
)

// AnswerFile names the file that holds what a search's command prints with --json.
func AnswerFile(command string) string { return command + ".json" }

// Search is the claim of a search on a folder.
type Search struct {
	folder   Folder
	inputs   loader.Frozen
	manifest output.Manifest
}

// NewSearch identifies a search by its document, the files that some changes to it name, and the rest of its question.
func NewSearch(f Folder, command, question string, d *loader.Document, changes []loader.Override) *Search {
	b := &Batch{command: command, document: d}
	for _, change := range changes {
		b.scenarios = append(b.scenarios, loader.Scenario{Overrides: []loader.Override{change}})
	}
	s := &Search{folder: f, inputs: b.freeze()}
	s.manifest = b.wanted(s.inputs)
	s.manifest.Scenarios, s.manifest.InputsHash = 0, fmt.Sprintf("sha256:%x", sha256.Sum256([]byte(s.inputs.Hash+question)))
	return s
}

// Origin is what its stored work must match.
func (s *Search) Origin() parts.Origin {
	return parts.Origin{InputsHash: s.manifest.InputsHash, ProgramVersion: s.manifest.ProgramVersion}
}

// Claim takes the folder, and returns what is stored there and where to store more.
func (s *Search) Claim(force bool) (*parts.Index, *parts.Writer, error) {
	if _, err := s.folder.claim(s.manifest, s.inputs, force); err != nil {
		return nil, nil, err
	}
	stored, err := parts.Scan(s.folder.partFiles(), s.Origin())
	return stored, parts.NewWriter(s.folder.Path(partsFolder), s.Origin(), ""), err
}

// Release leaves the folder free for a sweep, unless one has it already.
func (s *Search) Release() error {
	if held, err := s.folder.Manifest(); err != nil || held.Command != s.manifest.Command {
		return nil //nolint:nilerr // the sweep's claim judges the folder
	}
	return errors.Join(s.folder.removeParts(), remove([]string{s.folder.Path(output.StudyFile), s.folder.Path(output.ManifestFile)}))
}
