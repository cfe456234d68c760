package display

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/availsim/availsim/internal/base/diag"
)

const lineWidth = 100

// page builds text, with users' words made safe for a terminal.
type page struct{ strings.Builder }

func (p *page) linef(format string, args ...any) {
	p.WriteString(diag.Printable(fmt.Sprintf(format, args...)) + "\n")
}

// paragraph writes wrapped text after an empty line.
func (p *page) paragraph(text string) {
	line := ""
	p.linef("")
	for word := range strings.FieldsSeq(text) {
		if line != "" && len(line)+len(word) >= lineWidth {
			p.linef("%s", line)
			line = ""
		}
		line = strings.TrimLeft(line+" "+word, " ")
	}
	p.linef("%s", line)
}

// table writes indented, aligned rows.
func (p *page) table(rows [][]string) {
	var aligned strings.Builder
	w := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for _, cell := range row {
			fmt.Fprint(w, "\t", diag.Printable(cell))
		}
		fmt.Fprintln(w)
	}
	_ = w.Flush() // a builder cannot fail
	for line := range strings.Lines(aligned.String()) {
		p.linef("%s", strings.TrimRight(line, " \n"))
	}
}

// List joins names, and counts those past the first few.
func List(names []string) string {
	const mostShown = 12
	if len(names) > mostShown {
		return fmt.Sprintf("%s and %s more", strings.Join(names[:mostShown], ", "), Count(len(names)-mostShown))
	}
	return strings.Join(names, ", ")
}
