package output

import (
	"encoding/json"
	"errors"
	"io"
	"iter"
	"math"
	"os"
	"reflect"
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/availsim/availsim/internal/base/diag"
)

// Rows yields the rows of one table, scenario by scenario, in little memory. An error ends it.
// A table that the folder does not have has no rows, and a number that an older format lacks is NaN.
func Rows[R Row](f *Folder) iter.Seq2[R, error] {
	return func(yield func(R, error) bool) {
		var none R
		if !slices.Contains(f.Manifest.Tables, none.table()) {
			return
		}
		path := tablePath(f.Path, none.table())
		if err := scan(path, func(row R) bool { return yield(row, nil) }); err != nil {
			yield(none, diag.Errorf(diag.At(path, 0), "cannot read the table: %v; run the study again", err))
		}
	}
}

// Read returns all the rows of one table.
func Read[R Row](f *Folder) (rows []R, err error) {
	for row, err := range Rows[R](f) {
		if err != nil {
			return nil, err
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func scan[R Row](path string, visit func(R) bool) error {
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
	d, err := newDecoder(stored, reflect.TypeFor[R]())
	if err != nil {
		return err
	}
	reader := parquet.NewGenericReader[any](stored)
	defer reader.Close()
	for batch := make([]parquet.Row, rowsPerBatch); err == nil; {
		var n int
		n, err = reader.ReadRows(batch)
		for _, values := range batch[:n] {
			var row R
			d.fill(reflect.ValueOf(&row).Elem(), values)
			if !visit(row) {
				return nil
			}
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// decoder knows the place in a file of each field's column, or -1. The other columns are cells.
type decoder struct {
	fields             []field
	places, cellPlaces []int
	cells              []Cell
}

func newDecoder(stored *parquet.File, row reflect.Type) (*decoder, error) {
	var units map[string]string
	if text, ok := stored.Lookup("units"); ok {
		if err := json.Unmarshal([]byte(text), &units); err != nil {
			return nil, err
		}
	}
	d := &decoder{fields: fieldsOf(row)}
	d.places = slices.Repeat([]int{-1}, len(d.fields))
	for place, column := range stored.Schema().Fields() {
		if !column.Leaf() {
			return nil, errors.New("it has nested columns")
		}
		if i := slices.IndexFunc(d.fields, func(f field) bool { return f.column == column.Name() }); i >= 0 {
			d.places[i] = place
			continue
		}
		d.cellPlaces = append(d.cellPlaces, place)
		kind := column.Type().Kind()
		d.cells = append(d.cells, Cell{Column: column.Name(), Unit: units[column.Name()], IsText: kind == parquet.ByteArray, IsWhole: kind == parquet.Int64})
	}
	return d, nil
}

func (d *decoder) fill(row reflect.Value, values parquet.Row) {
	for i, f := range d.fields {
		v := parquet.NullValue()
		if d.places[i] >= 0 {
			v = values[d.places[i]]
		}
		switch into := row.FieldByIndex(f.index); f.kind {
		case reflect.String:
			into.SetString(textOf(v))
		case reflect.Int:
			into.SetInt(v.Int64())
		case reflect.Bool:
			into.SetBool(v.Boolean())
		case reflect.Float64:
			into.SetFloat(numberOf(v))
		default:
			cells := slices.Clone(d.cells)
			for k, place := range d.cellPlaces {
				cells[k].Number, cells[k].Text = numberOf(values[place]), textOf(values[place])
			}
			into.Set(reflect.ValueOf(cells))
		}
	}
}

func textOf(v parquet.Value) string {
	if v.IsNull() || v.Kind() != parquet.ByteArray {
		return ""
	}
	return string(v.ByteArray())
}

func numberOf(v parquet.Value) float64 {
	switch {
	case v.IsNull():
	case v.Kind() == parquet.Double:
		return v.Double()
	case v.Kind() == parquet.Int64:
		return float64(v.Int64())
	}
	return math.NaN()
}
