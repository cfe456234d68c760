package decode

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/schema"
)

// warnings collects what is legal but seldom meant.
type warnings struct {
	list diag.List
	// repeated has the first warning of each format. These follow the list.
	repeated []*repeatedWarning
}

type repeatedWarning struct {
	diag.Problem
	format string
	more   int
}

// warnAt gives a warning that is never folded into another.
func (w *warnings) warnAt(pos diag.Pos, format string, args ...any) {
	w.list.Addf(pos, format, args...)
}

func (w *warnings) addWarnings(given []diag.Problem) {
	for _, p := range given {
		w.warnAt(p.Pos, "%s", p.Message)
	}
}

// warnf warns about a record. Later warnings with the same format are only counted.
func (w *warnings) warnf(r *schema.Record, pos diag.Pos, format string, args ...any) {
	for _, first := range w.repeated {
		if first.format == format {
			if first.Pos != pos {
				first.more++
			}
			return
		}
	}
	message := r.Name() + ": " + fmt.Sprintf(format, args...)
	w.repeated = append(w.repeated, &repeatedWarning{Problem: diag.Problem{Pos: pos, Message: message}, format: format})
}

func (w *warnings) lines() []string {
	for _, first := range w.repeated {
		if first.more > 0 {
			first.Message += fmt.Sprintf(" (and %d more like it)", first.more)
		}
		w.warnAt(first.Pos, "%s", first.Message)
	}
	return w.list.Lines()
}

var bareLognormal = regexp.MustCompile(`^(?i:log[ -]?normal)\s*\(\s*[0-9.]+\s*[,;]\s*[0-9.]+\s*\)$`)

// warnOfBareLaws warns of a lognormal law with neither names nor units, which most tools would read as mu and sigma.
func (w *warnings) warnOfBareLaws(r *schema.Record) {
	for i := range r.Entries {
		if e := &r.Entries[i]; strings.HasSuffix(e.Text, ")") && e.Key != "id" && e.Key != "label" && bareLognormal.MatchString(e.Text) {
			w.warnf(r, e.Pos, "%s is read as the mean and sd in hours; name them, or write lognormal(mu=..., sigma=...) if they are those of ln(hours)", e.Text)
		}
	}
}

func (w *warnings) warnUnused(r *schema.Record, pos diag.Pos) {
	w.warnf(r, pos, "nothing names this "+r.Noun+", so it has no effect; add `"+r.Noun+": %s` where it applies", r.ID)
}
