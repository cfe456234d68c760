package output

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"

	"github.com/parquet-go/parquet-go"

	"github.com/availsim/availsim/internal/base/atomicfile"
)

// Rows go to the library in batches of one size, so a file's bytes depend on its rows alone.
const (
	rowsPerBatch = 256
	rowsPerGroup = 1 << 18
)

// Writer streams rows into the tables of a folder. Nothing there changes until Commit.
// It keeps its first error, and is not safe for concurrent use.
type Writer struct {
	folder string
	units  map[string]string
	tables map[string]*tableWriter
	err    error
}

// NewWriter returns a writer into a folder, which is made if need be. Commit or Discard must follow.
func NewWriter(folder, flowUnit, volumeUnit string) *Writer {
	return &Writer{folder: folder, units: map[string]string{"flow": flowUnit, "volume": volumeUnit}, tables: map[string]*tableWriter{}}
}

// Require makes sure that the table of a type of row is written, even if it gets no rows.
func (w *Writer) Require(like Row) { w.tableOf(like) }

// Add appends a row to its table, and returns the writer's error. The rows of a table must all have the same cells.
func (w *Writer) Add(row Row) error {
	if t := w.tableOf(row); w.err == nil {
		w.err = t.add(reflect.Indirect(reflect.ValueOf(row)))
	}
	return w.err
}

func (w *Writer) tableOf(row Row) *tableWriter {
	t := w.tables[row.table()]
	if t == nil && w.err == nil {
		if !slices.Contains(Tables(), row.table()) {
			panic("output: allTables lacks " + row.table())
		}
		t, w.err = newTableWriter(tablePath(w.folder, row.table()), reflect.Indirect(reflect.ValueOf(row)), w.units)
		if w.err == nil {
			w.tables[row.table()] = t
		}
	}
	return t
}

// Commit finishes every table before it puts any in place, and removes those of earlier work that this does not have.
// It then gives m the list of tables and today's format version, and writes it last.
func (w *Writer) Commit(m *Manifest) error {
	defer w.Discard()
	for _, t := range w.tables {
		w.err = errors.Join(w.err, t.close())
	}
	m.Tables, m.FormatVersion = nil, FormatVersion
	for _, name := range Tables() {
		if w.err != nil {
			break
		} else if t := w.tables[name]; t != nil {
			m.Tables, w.err = append(m.Tables, name), t.file.Commit()
		} else if err := os.Remove(tablePath(w.folder, name)); !errors.Is(err, fs.ErrNotExist) {
			w.err = err
		}
	}
	if w.err != nil {
		return w.err
	}
	return atomicfile.Write(filepath.Join(w.folder, ManifestFile), m.String())
}

// Discard drops whatever has not been committed.
func (w *Writer) Discard() {
	for _, t := range w.tables {
		t.file.Discard()
	}
}

type tableWriter struct {
	file   *atomicfile.File
	buffer *bufio.Writer
	writer *parquet.GenericWriter[any] // any, since the columns depend on the study
	fields []field
	width  int
	values []parquet.Value
}

func newTableWriter(path string, like reflect.Value, units map[string]string) (*tableWriter, error) {
	file, err := atomicfile.Create(path)
	if err != nil {
		return nil, err
	}
	t := &tableWriter{file: file, buffer: bufio.NewWriter(file), fields: fieldsOf(like.Type())}
	s := schemaOf(like, t.fields, units)
	unitsJSON, _ := json.Marshal(s.units) // a map of strings cannot fail
	t.width, t.writer = len(s.order), parquet.NewGenericWriter[any](t.buffer, parquet.NewSchema("availsim", s),
		parquet.Compression(&parquet.Zstd), parquet.MaxRowsPerRowGroup(rowsPerGroup),
		parquet.KeyValueMetadata("units", string(unitsJSON)), parquet.KeyValueMetadata("format_version", strconv.Itoa(FormatVersion)))
	return t, nil
}

func (t *tableWriter) add(row reflect.Value) error {
	start := len(t.values)
	required := func(v parquet.Value) { t.values = append(t.values, v.Level(0, 0, len(t.values)-start)) }
	optional := func(v parquet.Value, known bool) {
		if known {
			t.values = append(t.values, v.Level(0, 1, len(t.values)-start))
		} else {
			required(parquet.NullValue())
		}
	}
	for _, f := range t.fields {
		switch v := row.FieldByIndex(f.index); f.kind {
		case reflect.String:
			required(parquet.ByteArrayValue([]byte(v.String())))
		case reflect.Int:
			required(parquet.Int64Value(v.Int()))
		case reflect.Bool:
			required(parquet.BooleanValue(v.Bool()))
		case reflect.Float64:
			optional(parquet.DoubleValue(v.Float()), !math.IsNaN(v.Float()))
		default:
			for _, c := range cellsIn(v) {
				switch {
				case c.IsText:
					optional(parquet.ByteArrayValue([]byte(c.Text)), c.Text != "")
				case c.IsWhole:
					optional(parquet.Int64Value(int64(c.Number)), !math.IsNaN(c.Number))
				default:
					optional(parquet.DoubleValue(c.Number), !math.IsNaN(c.Number))
				}
			}
		}
	}
	if got := len(t.values) - start; got != t.width {
		t.values = t.values[:start]
		return fmt.Errorf("output: a row of %s has %d columns, and the table %d", row.Type(), got, t.width)
	}
	if len(t.values) < rowsPerBatch*t.width {
		return nil
	}
	return t.flush()
}

func (t *tableWriter) flush() error {
	rows := make([]parquet.Row, 0, rowsPerBatch)
	for row := range slices.Chunk(t.values, t.width) {
		rows = append(rows, row)
	}
	t.values = t.values[:0]
	_, err := t.writer.WriteRows(rows)
	return err
}

func (t *tableWriter) close() error {
	if err := t.flush(); err != nil {
		return err
	}
	return errors.Join(t.writer.Close(), t.buffer.Flush())
}
