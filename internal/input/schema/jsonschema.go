package schema

import (
	"encoding/json"
)

// jsonSchema is the part of JSON Schema, draft 7, that describes a study.
type jsonSchema struct {
	Dialect     string                 `json:"$schema,omitempty"`
	Title       string                 `json:"title,omitempty"`
	Description string                 `json:"description,omitempty"`
	Ref         string                 `json:"$ref,omitempty"`
	AnyOf       []*jsonSchema          `json:"anyOf,omitempty"`
	Type        []string               `json:"type,omitempty"`
	Enum        []string               `json:"enum,omitempty"`
	Pattern     string                 `json:"pattern,omitempty"`
	Minimum     *int                   `json:"minimum,omitempty"`
	Maximum     *int                   `json:"maximum,omitempty"`
	Items       *jsonSchema            `json:"items,omitempty"`
	Required    []string               `json:"required,omitempty"`
	Properties  map[string]*jsonSchema `json:"properties,omitempty"`
	// Others is false, or the schema of a mapping's values.
	Others      json.RawMessage        `json:"additionalProperties,omitempty"`
	Definitions map[string]*jsonSchema `json:"definitions,omitempty"`
}

func ofType(types ...string) *jsonSchema       { return &jsonSchema{Type: types} }
func anyOf(options ...*jsonSchema) *jsonSchema { return &jsonSchema{AnyOf: options} }
func refTo(name string) *jsonSchema            { return &jsonSchema{Ref: "#/definitions/" + name} }
func listOf(item *jsonSchema) *jsonSchema      { return &jsonSchema{Type: []string{"array"}, Items: item} }

// oneOrMore is a list, or its only item with no list round it.
func oneOrMore(item *jsonSchema) *jsonSchema { return anyOf(listOf(item), item) }

func mapOf(values *jsonSchema) *jsonSchema {
	encoded, _ := json.Marshal(values) // plain fields cannot fail
	return &jsonSchema{Type: []string{"object"}, Others: encoded}
}

var lawAsText = &jsonSchema{Type: []string{"string"}, Pattern: `\(.*\)$`}

var kindNames = map[Kind]string{
	TextKind: "text", NameKind: "text", NamesKind: "names", FlagKind: "flag", CountKind: "count", FlowKind: "flow", VolumeKind: "flow",
	DurationKind: "duration", RateKind: "rate", ShareKind: "share", NumberKind: "number", CoordinateKind: "text", LawKind: "law",
	LengthKind: "length", MoneyKind: "number", LogarithmKind: "text",
}

// JSONSchema describes studies for editors. It is made from the forms that the loader itself follows.
// It wants keys in lower case, though the loader does not.
func JSONSchema() string {
	zero, one := 0, 1
	quantity := func(suffix string, most *int) *jsonSchema {
		return &jsonSchema{Type: []string{"number", "string"}, Minimum: &zero, Maximum: most, Pattern: `^\s*(\+?[0-9.]+([eE][-+]?[0-9]+)?\s*` + suffix + `)\s*$`}
	}
	root := formSchema(StudyForm)
	root.Dialect, root.Title = "http://json-schema.org/draft-07/schema#", "availsim study"
	root.Properties["$schema"] = &jsonSchema{Description: "Where an editor finds this schema.", Type: []string{"string"}}
	root.Definitions = map[string]*jsonSchema{
		"text": ofType("string", "number", "boolean"), "names": anyOf(listOf(refTo("text")), refTo("text")),
		"flag": ofType("boolean", "string", "integer"), "count": quantity("", nil), "number": quantity("%?", nil), "share": quantity("%?", &one),
		"flow": quantity("|unlimited|inf", nil), "duration": quantity("[a-zA-Z]*|unlimited|inf", nil), "rate": quantity("(/.+|per .+|(FIT|fit).*)?", nil),
		"length": quantity("[a-zA-Z]*", nil),
		"law":    anyOf(refTo("duration"), lawAsText, formSchema(LawForm)),
		"table":  anyOf(ofType("string"), formSchema(TableForm)),
		"mode":   formSchema(ModeForm),
	}
	encoded, _ := json.MarshalIndent(root, "", " ")
	return string(encoded) + "\n"
}

func formSchema(f *Form) *jsonSchema {
	s := &jsonSchema{Type: []string{"object"}, Required: f.Required, Properties: map[string]*jsonSchema{}, Others: json.RawMessage("false")}
	for _, field := range f.Fields {
		options := []*jsonSchema{fieldSchema(field)}
		if field.mayRepeat {
			options = append(options, listOf(options[0]))
		}
		if field.pattern != "" {
			options = append(options, &jsonSchema{Type: []string{"string"}, Pattern: field.pattern})
		}
		s.Properties[field.Key] = &jsonSchema{Description: field.help, AnyOf: options}
	}
	return s
}

func fieldSchema(f Field) *jsonSchema {
	switch {
	case f.choices != nil:
		return &jsonSchema{Enum: f.choices}
	case f.Inner == ModeForm:
		return oneOrMore(refTo("mode"))
	case f.Inner == SeriesForm:
		return oneOrMore(anyOf(formSchema(SeriesForm), ofType("string")))
	case f.Inner == StorageForm:
		return anyOf(formSchema(StorageForm), refTo("flow"))
	case f.Inner == RampForm:
		return anyOf(formSchema(RampForm), refTo("duration"), lawAsText)
	}
	switch f.Kind {
	case NestedKind:
		return ofType("object")
	case ValuesKind:
		return anyOf(listOf(ofType("number", "string")), ofType("string"))
	case BlockKind:
		return formSchema(f.Inner)
	case NamedKind:
		return mapOf(formSchema(f.Inner))
	case RowsKind:
		return oneOrMore(formSchema(f.Inner))
	case SectionKind:
		return anyOf(listOf(anyOf(formSchema(f.Inner), refTo("table"))), refTo("table"))
	}
	return refTo(kindNames[f.Kind])
}

// These tell editors of the words and dates that some durations may be.
const (
	calendarPattern = `^(month|year)$`
	datePattern     = `^(month|year|[0-9]{4}-[0-9]{2}-[0-9]{2}.*)$`
)
