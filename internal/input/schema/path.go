package schema

import (
	"fmt"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/table"
)

// Path leads to a value in a study, as edges.p1.capacity does. It has at least one segment when parsed.
type Path []Segment

// Segment is a key or an id. Unless it is quoted, it may be one piece of an id that has dots.
type Segment struct {
	Text   string
	Quoted bool
}

// Key returns the segment as a key, whatever its case.
func (s Segment) Key() string { return table.Key(s.Text) }

// Field returns the one name that its key shares with its synonyms.
func (s Segment) Field() string { return Canonical(s.Key()) }

// ParsePath splits a path at the dots outside quotes.
func ParsePath(text string) Path {
	var path Path
	for more := true; more; {
		var s Segment
		s.Text, text, s.Quoted = cutQuotedSegment(text)
		if s.Quoted {
			text, more = strings.CutPrefix(text, ".")
			if !more {
				s.Text += text
			}
		} else {
			s.Text, text, more = strings.Cut(text, ".")
		}
		path = append(path, s)
	}
	return path
}

// CutAssignment splits PATH=VALUE at the first = outside the quotes of the path.
func CutAssignment(text string) (path, value string, found bool) {
	for rest := text; ; {
		_, rest, _ = cutQuotedSegment(rest)
		at := strings.IndexAny(rest, ".=")
		if at < 0 {
			return text, "", false
		}
		if rest[at] == '=' {
			return text[:len(text)-len(rest)+at], rest[at+1:], true
		}
		rest = rest[at+1:]
	}
}

// cutQuotedSegment is CutQuoted where the quotes enclose a whole segment.
func cutQuotedSegment(text string) (name, rest string, found bool) {
	name, rest, found = CutQuoted(text)
	if !found || rest != "" && rest[0] != '.' && rest[0] != '=' {
		return "", text, false
	}
	return name, rest, true
}

// CutQuoted takes a name in single or double quotes from the start of text. Within it, a doubled quote stands for one.
func CutQuoted(text string) (name, rest string, found bool) {
	if text == "" || text[0] != '"' && text[0] != '\'' {
		return "", text, false
	}
	quote := text[:1]
	for i := 1; i < len(text); i++ {
		if text[i] != quote[0] {
			continue
		}
		if !strings.HasPrefix(text[i+1:], quote) {
			return strings.ReplaceAll(text[1:i], quote+quote, quote), text[i+1:], true
		}
		i++
	}
	return "", text, false
}

// Quote undoes CutQuoted.
func Quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// LeadingID is an id that a path may begin with, and the path after it.
type LeadingID struct {
	ID   string
	Rest Path
}

// LeadingIDs lists them from the longest, since an id may itself have dots.
func (p Path) LeadingIDs(f *Form) []LeadingID {
	const mostDots = 64
	var ids []LeadingID
	for i, s := range p[:min(len(p), mostDots)] {
		id := s.Text
		if i > 0 {
			if (s.Quoted || p[0].Quoted) && f != ModeRowForm { // that id is a component's and a mode's, joined
				break
			}
			id = ids[i-1].ID + "." + id
		}
		ids = append(ids, LeadingID{id, p[i+1:]})
	}
	slices.Reverse(ids)
	return ids
}

// UnknownID is the error for a path that begins with none of the ids. It seeks a suggestion only when printed.
type UnknownID struct {
	Form *Form
	ID   string
	// Known may hold empty ids, which are passed over.
	Known []string
}

func (e UnknownID) Error() string {
	remedy := diag.SuggestFrom(e.ID, e.Known)
	if i := slices.IndexFunc(e.Known, func(id string) bool { return strings.HasPrefix(id, e.ID+"=") }); i >= 0 {
		remedy = "an id with = needs quotes in a path, as in " + Quote(e.Known[i])
	}
	return fmt.Sprintf("there is no %s %q; %s", e.Form.Noun, e.ID, remedy)
}
