package output

import (
	"reflect"
	"strings"

	"github.com/parquet-go/parquet-go"
)

// field is a field of a type of row. A slice of cells has no column of its own.
type field struct {
	column, unit string
	kind         reflect.Kind
	index        []int
}

func fieldsOf(row reflect.Type) (fields []field) {
	for _, f := range reflect.VisibleFields(row) {
		if column, unit, _ := strings.Cut(f.Tag.Get("column"), ","); !f.Anonymous {
			fields = append(fields, field{column, unit, f.Type.Kind(), f.Index})
		}
	}
	return fields
}

func cellsIn(v reflect.Value) []Cell {
	cells, _ := reflect.TypeAssert[[]Cell](v)
	return cells
}

// schema keeps columns in the order given, where parquet.Group would sort them.
type schema struct {
	parquet.Group
	order []string
	units map[string]string
}

func (s *schema) add(column, unit string, node parquet.Node) {
	s.Group[column], s.order = node, append(s.order, column)
	if unit != "" {
		s.units[column] = unit
	}
}

func (s *schema) Fields() []parquet.Field {
	byName := map[string]parquet.Field{}
	for _, f := range s.Group.Fields() {
		byName[f.Name()] = f
	}
	fields := make([]parquet.Field, len(s.order))
	for i, column := range s.order {
		fields[i] = byName[column]
	}
	return fields
}

// schemaOf takes the columns of cells from the row given. Units holds what "flow" and "volume" stand for.
func schemaOf(row reflect.Value, fields []field, units map[string]string) *schema {
	text := parquet.Encoded(parquet.String(), &parquet.RLEDictionary)
	number := parquet.Optional(parquet.Leaf(parquet.DoubleType))
	nodes := map[reflect.Kind]parquet.Node{
		reflect.String: text, reflect.Float64: number, reflect.Int: parquet.Int(64), reflect.Bool: parquet.Leaf(parquet.BooleanType),
	}
	s := &schema{Group: parquet.Group{}, units: map[string]string{}}
	for _, f := range fields {
		if unit, own := units[f.unit]; own {
			f.unit = unit
		}
		if f.kind != reflect.Slice {
			s.add(f.column, f.unit, nodes[f.kind])
			continue
		}
		for _, c := range cellsIn(row.FieldByIndex(f.index)) {
			switch {
			case c.IsText:
				s.add(c.Column, c.Unit, parquet.Optional(text))
			case c.IsWhole:
				s.add(c.Column, c.Unit, parquet.Optional(parquet.Int(64)))
			default:
				s.add(c.Column, c.Unit, number)
			}
		}
	}
	return s
}
