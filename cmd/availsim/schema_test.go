package main

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	"github.com/availsim/availsim/study"
)

const schemaFile = "docs/study.schema.json"

func schemaVerdict(t *testing.T, schema *jsonschema.Schema, text string) error {
	t.Helper()
	var document any
	check(t, yaml.Unmarshal([]byte(text), &document))
	encoded, err := json.Marshal(document)
	check(t, err)
	document, err = jsonschema.UnmarshalJSON(bytes.NewReader(encoded))
	check(t, err)
	return schema.Validate(document)
}

func TestTheSchemaAgreesWithTheLoader(t *testing.T) {
	if availsim(t, "schema") != readFile(t, inRepository(schemaFile)) {
		t.Fatalf("run: availsim schema > %s", schemaFile)
	}
	schema, err := jsonschema.NewCompiler().Compile(inRepository(schemaFile))
	check(t, err)
	for _, name := range exampleNames() {
		check(t, schemaVerdict(t, schema, readFile(t, inRepository("configs"), name+".yaml")))
	}
	for _, stored := range []string{"study.yaml", "run/study.resolved.yaml"} {
		check(t, schemaVerdict(t, schema, readFile(t, version1, stored)))
	}
	offshore := readFile(t, inRepository("configs/offshore.yaml"))
	for _, c := range []struct {
		from, to string
		sound    bool
	}{
		{"12y", "12 years", true}, {"12y", "1e5", true}, {"1.5/y", "500 FIT", true}, {"1.5/y", "12/1e6h", true},
		{"{volume: 8000}", "8000", true}, {"capacity: 11000", "capacity: unlimited", true}, {"70%", "0.7", true},
		{"45d", "{dist: empirical, values: [30d, 1000]}", true}, {"renews: true", "renews: yes", true},
		{"supply: 4200", "supply: 4200, ramp_up: 4h", true}, {"supply: 4200", `supply: 4200, ramp_up: "uniform(1h, 4h)"`, true},
		{"supply: 4200", "supply: 4200, ramp_up: soon", false}, {"supply: 4200", "supply: 4200, modes: {id: sand, mttf: 1y, mttr: 1d}", true},
		{"warmup: 90d", "sweep: {scenarios: {name: today}}", true},
		{"horizon: 12y", "", false}, {"horizon", "horizn", false}, {"supply: 4200", "supply: -1", false}, {"70%", "1.5", false},
		{"mttr: 8h", "mttr: soon", false}, {"stock: 1, ", "", false}, {"warmup: 90d", "start: old", false},
		{"45d", "{dist: cauchy}", false}, {"{volume: 8000}", "{size: 8000}", false}, {"size: 1", "size: [1]", false},
	} {
		text := strings.Replace(offshore, c.from, c.to, 1)
		_, loaderErr := study.Parse("offshore.yaml", []byte(text))
		if schemaErr := schemaVerdict(t, schema, text); text == offshore || (loaderErr == nil) != c.sound || (schemaErr == nil) != c.sound {
			t.Errorf("%q for %q: the loader says %v, and the schema %v", c.to, c.from, loaderErr, schemaErr)
		}
	}
}
