package loader

import (
	"encoding/json"
)

// schema is the part of JSON Schema, draft 7, that describes a study.
type schema struct {
	Dialect     string             `json:"$schema,omitempty"`
	Title       string             `json:"title,omitempty"`
	Description string             `json:"description,omitempty"`
	Ref         string             `json:"$ref,omitempty"`
	AnyOf       []*schema          `json:"anyOf,omitempty"`
	Type        []string           `json:"type,omitempty"`
	Enum        []string           `json:"enum,omitempty"`
	Pattern     string             `json:"pattern,omitempty"`
	Minimum     *int               `json:"minimum,omitempty"`
	Maximum     *int               `json:"maximum,omitempty"`
	Items       *schema            `json:"items,omitempty"`
	Required    []string           `json:"required,omitempty"`
	Properties  map[string]*schema `json:"properties,omitempty"`
	// Others is false, or the schema of a mapping's values.
	Others      json.RawMessage    `json:"additionalProperties,omitempty"`
	Definitions map[string]*schema `json:"definitions,omitempty"`
}

func ofType(types ...string) *schema   { return &schema{Type: types} }
func anyOf(options ...*schema) *schema { return &schema{AnyOf: options} }
func refTo(name string) *schema        { return &schema{Ref: "#/definitions/" + name} }
func listOf(item *schema) *schema      { return &schema{Type: []string{"array"}, Items: item} }

// oneOrMore is a list, or its only item with no list round it.
func oneOrMore(item *schema) *schema { return anyOf(listOf(item), item) }

func mapOf(values *schema) *schema {
	encoded, _ := json.Marshal(values) // plain fields cannot fail
	return &schema{Type: []string{"object"}, Others: encoded}
}

var lawAsText = &schema{Type: []string{"string"}, Pattern: `\(.*\)$`}

var kindNames = map[kind]string{
	textKind: "text", nameKind: "text", namesKind: "names", flagKind: "flag", countKind: "count", flowKind: "flow", volumeKind: "flow",
	durationKind: "duration", rateKind: "rate", shareKind: "share", numberKind: "number", coordinateKind: "text", lawKind: "law",
	lengthKind: "length", moneyKind: "number", logarithmKind: "text",
}

// JSONSchema describes studies for editors. It is made from the forms that the loader itself follows.
// It wants keys in lower case, though the loader does not.
func JSONSchema() string {
	zero, one := 0, 1
	quantity := func(suffix string, most *int) *schema {
		return &schema{Type: []string{"number", "string"}, Minimum: &zero, Maximum: most, Pattern: `^\s*(\+?[0-9.]+([eE][-+]?[0-9]+)?\s*` + suffix + `)\s*$`}
	}
	root := formSchema(studyForm)
	root.Dialect, root.Title = "http://json-schema.org/draft-07/schema#", "availsim study"
	root.Properties["$schema"] = &schema{Description: "Where an editor finds this schema.", Type: []string{"string"}}
	root.Definitions = map[string]*schema{
		"text": ofType("string", "number", "boolean"), "names": anyOf(listOf(refTo("text")), refTo("text")),
		"flag": ofType("boolean", "string", "integer"), "count": quantity("", nil), "number": quantity("%?", nil), "share": quantity("%?", &one),
		"flow": quantity("|unlimited|inf", nil), "duration": quantity("[a-zA-Z]*|unlimited|inf", nil), "rate": quantity("(/.+|per .+|(FIT|fit).*)?", nil),
		"length": quantity("[a-zA-Z]*", nil),
		"law":    anyOf(refTo("duration"), lawAsText, formSchema(lawForm)),
		"table":  anyOf(ofType("string"), formSchema(tableForm)),
		"mode":   formSchema(modeForm),
	}
	encoded, _ := json.MarshalIndent(root, "", " ")
	return string(encoded) + "\n"
}

func formSchema(f *form) *schema {
	s := &schema{Type: []string{"object"}, Required: f.required, Properties: map[string]*schema{}, Others: json.RawMessage("false")}
	for _, field := range f.fields {
		options := []*schema{fieldSchema(field)}
		if field.pattern != "" {
			options = append(options, &schema{Type: []string{"string"}, Pattern: field.pattern})
		}
		s.Properties[field.key] = &schema{Description: field.help, AnyOf: options}
	}
	return s
}

func fieldSchema(f field) *schema {
	switch {
	case f.choices != nil:
		return &schema{Enum: f.choices}
	case f.inner == modeForm:
		return oneOrMore(refTo("mode"))
	case f.inner == seriesForm:
		return oneOrMore(anyOf(formSchema(seriesForm), ofType("string")))
	case f.inner == storageForm:
		return anyOf(formSchema(storageForm), refTo("flow"))
	case f.inner == rampForm:
		return anyOf(formSchema(rampForm), refTo("duration"), lawAsText)
	}
	switch f.kind {
	case nestedKind:
		return ofType("object")
	case valuesKind:
		return anyOf(listOf(ofType("number", "string")), ofType("string"))
	case blockKind:
		return formSchema(f.inner)
	case namedKind:
		return mapOf(formSchema(f.inner))
	case rowsKind:
		return oneOrMore(formSchema(f.inner))
	case sectionKind:
		return anyOf(listOf(anyOf(formSchema(f.inner), refTo("table"))), refTo("table"))
	}
	return refTo(kindNames[f.kind])
}

// These tell editors of the words and dates that some durations may be.
const (
	calendarPattern = `^(month|year)$`
	datePattern     = `^(month|year|[0-9]{4}-[0-9]{2}-[0-9]{2}.*)$`
)
