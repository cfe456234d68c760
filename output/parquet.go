package output

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/parquet-go/parquet-go"

	"github.com/availsim/availsim/internal/base/atomicfile"
	"github.com/availsim/availsim/internal/base/diag"
)

// Rows go to the library in batches of one size, so a file's bytes depend on its rows alone.
const (
	rowsPerBatch = 256
	rowsPerGroup = 1 << 18
)

type column struct {
	name, unit string
	node       parquet.Node
}

func textColumn(name string) column {
	return column{name: name, node: parquet.Encoded(parquet.String(), &parquet.RLEDictionary)}
}

func countColumn(name string) column { return column{name: name, node: parquet.Int(64)} }

// numberColumn is a double that is null where the value is not known.
func numberColumn(name, unit string) column {
	return column{name, unit, parquet.Optional(parquet.Leaf(parquet.DoubleType))}
}

// orderedGroup keeps columns in the order given, where parquet.Group would sort them.
type orderedGroup struct {
	parquet.Group
	columns []column
}

func (g orderedGroup) Fields() []parquet.Field {
	byName := map[string]parquet.Field{}
	for _, f := range g.Group.Fields() {
		byName[f.Name()] = f
	}
	fields := make([]parquet.Field, len(g.columns))
	for i, c := range g.columns {
		fields[i] = byName[c.name]
	}
	return fields
}

// tableWriter takes cells from left to right. It keeps its first error for commit.
type tableWriter struct {
	file   *atomicfile.File
	buffer *bufio.Writer
	writer *parquet.GenericWriter[any] // any, since the columns depend on the study
	width  int
	cells  []parquet.Value
	err    error
}

func newTableWriter(path string, columns []column) (*tableWriter, error) {
	file, err := atomicfile.Create(path)
	if err != nil {
		return nil, err
	}
	group, units := orderedGroup{parquet.Group{}, columns}, map[string]string{}
	for _, c := range columns {
		if group.Group[c.name] = c.node; c.unit != "" {
			units[c.name] = c.unit
		}
	}
	unitsJSON, _ := json.Marshal(units) // a map of strings cannot fail
	t := &tableWriter{file: file, buffer: bufio.NewWriter(file), width: len(columns)}
	t.writer = parquet.NewGenericWriter[any](t.buffer, parquet.NewSchema("availsim", group),
		parquet.Compression(&parquet.Zstd), parquet.MaxRowsPerRowGroup(rowsPerGroup),
		parquet.KeyValueMetadata("units", string(unitsJSON)), parquet.KeyValueMetadata("format_version", strconv.Itoa(FormatVersion)))
	return t, nil
}

func (t *tableWriter) add(v parquet.Value, definition int) *tableWriter {
	if t.cells = append(t.cells, v.Level(0, definition, len(t.cells)%t.width)); len(t.cells) == rowsPerBatch*t.width {
		t.flush()
	}
	return t
}

func (t *tableWriter) text(texts ...string) *tableWriter {
	for _, s := range texts {
		t.add(parquet.ByteArrayValue([]byte(s)), 0)
	}
	return t
}

func (t *tableWriter) count(n int) *tableWriter { return t.add(parquet.Int64Value(int64(n)), 0) }

func (t *tableWriter) number(numbers ...float64) *tableWriter {
	for _, x := range numbers {
		if math.IsNaN(x) {
			t.add(parquet.NullValue(), 0)
		} else {
			t.add(parquet.DoubleValue(x), 1)
		}
	}
	return t
}

func (t *tableWriter) flush() {
	rows := make([]parquet.Row, 0, rowsPerBatch)
	for row := range slices.Chunk(t.cells, t.width) {
		rows = append(rows, row)
	}
	if t.cells = t.cells[:0]; t.err == nil {
		_, t.err = t.writer.WriteRows(rows)
	}
}

func (t *tableWriter) close() error {
	if t.flush(); t.err != nil {
		return t.err
	}
	return errors.Join(t.writer.Close(), t.buffer.Flush())
}

// Row is a row of a stored table. It is valid only during the visit.
type Row struct {
	// Columns are the table's, in order, and Units has the unit of those that have one.
	Columns []string
	Units   map[string]string
	cells   parquet.Row
}

func (r *Row) cell(name string) parquet.Value {
	if i := slices.Index(r.Columns, name); i >= 0 {
		return r.cells[i]
	}
	return parquet.NullValue()
}

// IsText reports whether a cell holds text.
func (r *Row) IsText(name string) bool {
	v := r.cell(name)
	return !v.IsNull() && v.Kind() == parquet.ByteArray
}

// Text returns a cell of text, or "".
func (r *Row) Text(name string) string {
	if !r.IsText(name) {
		return ""
	}
	return string(r.cell(name).ByteArray())
}

// Number returns a numeric cell, or NaN.
func (r *Row) Number(name string) float64 {
	switch v := r.cell(name); {
	case v.IsNull():
	case v.Kind() == parquet.Double:
		return v.Double()
	case v.Kind() == parquet.Int64:
		return float64(v.Int64())
	}
	return math.NaN()
}

// Scan visits a table's rows until visit returns false.
func (f Folder) Scan(table string, visit func(*Row) bool) error {
	path := f.tablePath(table)
	if err := scan(path, visit); err != nil {
		return diag.Errorf(diag.At(path, 0), "cannot read the table: %v; run the study again", err)
	}
	return nil
}

func scan(path string, visit func(*Row) bool) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	stored, err := parquet.OpenFile(file, info.Size())
	if err != nil {
		return err
	}
	row := &Row{}
	for _, field := range stored.Schema().Fields() {
		row.Columns = append(row.Columns, field.Name())
	}
	if units, ok := stored.Lookup("units"); ok {
		if err := json.Unmarshal([]byte(units), &row.Units); err != nil {
			return err
		}
	}
	reader := parquet.NewGenericReader[any](stored)
	defer reader.Close()
	for batch := make([]parquet.Row, rowsPerBatch); ; {
		n, err := reader.ReadRows(batch)
		for _, row.cells = range batch[:n] {
			if !visit(row) {
				return nil
			}
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}
