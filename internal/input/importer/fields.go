package importer

import (
	"cmp"
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/datafile"
	"github.com/availsim/availsim/internal/input/loader"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
)

// sheet is a table, with its header as the first row.
type sheet [][]string

func (s sheet) fills(heading string) bool {
	column := slices.Index(s[0], heading)
	return column >= 0 && slices.ContainsFunc(s[1:], func(row []string) bool { return row[column] != "" })
}

// with returns a copy whose empty cells under the field's heading, which is added if need be, have its values.
func (s sheet) with(f field) sheet {
	column := slices.Index(s[0], f.heading)
	filled := make(sheet, len(s))
	for i, value := range append([]string{f.heading}, f.values...) {
		filled[i] = slices.Clone(s[i])
		if column < 0 {
			filled[i] = append(filled[i], value)
		} else {
			filled[i][column] = cmp.Or(s[i][column], value)
		}
	}
	return filled
}

// field is an attribute that bears the name of a study's field, with a value for each node or edge.
type field struct {
	file, heading string
	values        []string
}

func (f field) String() string { return strings.TrimSuffix(f.file, "s.csv") + " " + f.heading }

// structural are the fields that import fills by rules of its own.
var structural = map[string][]string{
	nodesFile: {"id", "label", "x", "y"},
	edgesFile: {"id", "from", "to", "capacity", "directed"},
}

func fieldsOf(file string, count int, attributes func(i int) []attribute, defaults []attribute) (fields []field) {
	spellings := map[string]bool{}
	for i := range count {
		for _, a := range attributes(i) {
			spellings[a.name] = true
		}
	}
	for _, a := range defaults {
		spellings[a.name] = true
	}
	headings := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(spellings)) {
		if key, unit := table.SplitHeading(name); datafile.IsField(strings.TrimSuffix(file, ".csv"), name) && !slices.Contains(structural[file], key) {
			headings[table.Key(name)] = name
			if unit == "" && !strings.Contains(name, ".") {
				headings[table.Key(name)] = key
			}
		}
	}
	for _, heading := range slices.Sorted(maps.Values(headings)) {
		f := field{file, heading, make([]string, count)}
		for i := range count {
			f.values[i] = lookUp(heading, attributes(i), defaults)
		}
		if slices.ContainsFunc(f.values, func(value string) bool { return value != "" }) {
			fields = append(fields, f)
		}
	}
	return fields
}

// suppliesFromDemands follows NetworkX, in which a negative demand is a supply.
func (n *network) suppliesFromDemands(fields []field) []field {
	at := slices.IndexFunc(fields, func(f field) bool { return f.heading == "demand" })
	if at < 0 || slices.ContainsFunc(fields, func(f field) bool { return f.heading == "supply" }) {
		return fields
	}
	supplies, found := make([]string, len(n.nodes)), false
	for i, demand := range fields[at].values {
		if size, negative := strings.CutPrefix(demand, "-"); negative && size != "" {
			supplies[i], fields[at].values[i], found = size, "", true
		}
	}
	if !found {
		return fields
	}
	n.remarkf("Negative demands were read as supplies, as in NetworkX.")
	return append(fields, field{nodesFile, "supply", supplies})
}

// commaInNumber would make the table reader take the whole table's commas for decimal marks.
var commaInNumber = regexp.MustCompile(`^[-+\d.' ]*\d,\d`)

// guard makes the values safe in a spreadsheet, and returns why the field cannot be carried over, if that is plain.
func (f field) guard() string {
	if f.heading == "type" {
		return "a study's types hold failure data"
	}
	for i, value := range f.values {
		if commaInNumber.MatchString(value) {
			return "a number has a comma"
		}
		if quantity.IsUnlimited(value) {
			value = strings.TrimPrefix(value, "+")
		}
		if number, rest := quantity.Split(value); number == "" || rest != "" {
			f.values[i] = table.Guard(value)
		}
	}
	return ""
}

// carryFields adds a column for each attribute that bears a field's name. One that the study would
// refuse, such as a priority of "high" or a crew that is not defined, is left behind and named.
func (n *network) carryFields(tables map[string]sheet, o Options) error {
	fields := n.suppliesFromDemands(fieldsOf(nodesFile, len(n.nodes), func(i int) []attribute { return n.nodes[i].attributes }, n.nodeDefaults))
	fields = append(fields, fieldsOf(edgesFile, len(n.edges), func(i int) []attribute { return n.edges[i].attributes }, n.edgeDefaults)...)
	var left, carried []string
	leave := func(why func(field) string) (some bool) {
		before := len(fields)
		fields = slices.DeleteFunc(fields, func(f field) bool {
			reason := why(f)
			if reason != "" {
				left = append(left, f.String()+" ("+reason+")")
			}
			return reason != ""
		})
		return len(fields) < before
	}
	leave(field.guard)
	for len(fields) > 0 {
		tried := maps.Clone(tables)
		for _, f := range fields {
			tried[f.file] = tried[f.file].with(f)
		}
		files, err := n.files(tried, o)
		if err != nil {
			return err
		}
		problem := firstProblem(files)
		if problem == nil || !leave(reasonsAgainst(problem, true)) && !leave(reasonsAgainst(problem, false)) {
			maps.Copy(tables, tried)
			break
		}
	}
	for _, f := range fields {
		carried = append(carried, f.String())
	}
	if carried != nil {
		n.remarkf("These attributes were carried over, with any bare time in hours: %s.", strings.Join(carried, ", "))
	}
	if left != nil {
		n.remarkf("These attributes were not carried over; add them to the tables if they matter: %s.", strings.Join(left, ", "))
	}
	return nil
}

func firstProblem(files map[string]string) *diag.Problem {
	d, err := loader.Parse(StudyFile, files[StudyFile], func(name string) (string, string, error) { return files[name], name, nil })
	if err == nil {
		_, err = d.Network()
	}
	var problem *diag.Problem
	if !errors.As(err, &problem) || problem.Pos.Source == nil {
		return nil
	}
	return problem
}

// reasonsAgainst returns the reason against each field that a problem points to or, if not narrowly, against all but the plainest of its table.
func reasonsAgainst(p *diag.Problem, narrowly bool) func(field) string {
	reason, _, _ := strings.Cut(p.Message, ";")
	return func(f field) string {
		column, row := int(p.Pos.Column)-1, int(p.Pos.Line)-2
		switch {
		case f.file != p.Pos.File:
		case narrowly && column >= 0 && column < len(p.Pos.Columns) && p.Pos.Columns[column] == f.heading,
			narrowly && column < 0 && row >= 0 && row < len(f.values) && f.values[row] != "" && strings.Contains(p.Message, f.heading),
			!narrowly && !slices.Contains([]string{"supply", "demand", "capacity", "label"}, f.heading):
			return reason
		}
		return ""
	}
}
