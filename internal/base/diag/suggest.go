package diag

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// A search among millions of ids is cut short, so that reporting errors stays quick.
const (
	mostCompared = 50_000
	longestName  = 100
	mostOffered  = 12
)

// Nearest returns the known name most like a misspelt one, and how many edits apart they are.
func Nearest(name string, known iter.Seq[string]) (nearest string, edits int) {
	name, edits = strings.ToLower(name), longestName
	compared := 0
	for candidate := range known {
		compared++
		if compared > mostCompared || len(name) > longestName {
			break
		}
		if gap := len(candidate) - len(name); gap >= edits || -gap >= edits {
			continue
		}
		if d := levenshtein.ComputeDistance(name, strings.ToLower(candidate)); d < edits {
			nearest, edits = candidate, d
		}
	}
	return nearest, edits
}

// Suggest returns a remedy for an unknown name: the nearest known one, or else the choices.
func Suggest(name string, known iter.Seq[string]) string {
	nearest, edits := Nearest(name, known)
	if nearest == "" {
		return "none is defined"
	}
	var few []string
	for candidate := range known {
		if candidate != "" {
			few = append(few, candidate)
		}
		if len(few) > mostOffered {
			break
		}
	}
	if edits <= max(utf8.RuneCountInString(name), utf8.RuneCountInString(nearest))/2 {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	if len(few) > mostOffered {
		return fmt.Sprintf("nothing is much like it; the nearest is %q", nearest)
	}
	return "choose from " + strings.Join(few, ", ")
}

// SuggestFrom is Suggest for a list.
func SuggestFrom(name string, known []string) string { return Suggest(name, slices.Values(known)) }
