package main

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/availsim/availsim/output"
)

// Lines may be added to promisesFile, but none may ever change or go.
const promisesFile = "testdata/promises.txt"

var publicPackages = []string{"configs", "flow", "flow/maxflow", "nodesplit", "output", "reopt", "sim", "sim/events", "sim/reliability", "study"}

func flagsOf(command *cobra.Command) (flags []string) {
	command.Flags().VisitAll(func(f *pflag.Flag) {
		if flags = append(flags, "--"+f.Name); f.Shorthand != "" {
			flags = append(flags, "-"+f.Shorthand)
		}
	})
	return flags
}

func exportedIn(t *testing.T, dir string) (names []string) {
	t.Helper()
	paths, err := filepath.Glob(inRepository(dir + "/*.go"))
	check(t, err)
	for _, path := range slices.DeleteFunc(paths, func(p string) bool { return strings.HasSuffix(p, "_test.go") }) {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		check(t, err)
		ast.FileExports(file)
		ast.Inspect(file, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.FuncDecl:
				receiver := ""
				if n.Recv != nil {
					receiver = strings.TrimPrefix(types.ExprString(n.Recv.List[0].Type), "*") + "."
				}
				if receiver == "" || ast.IsExported(receiver) {
					names = append(names, receiver+n.Name.Name+" "+types.ExprString(n.Type))
				}
			case *ast.TypeSpec:
				names = append(names, append(fieldsOf(n), n.Name.Name)...)
			case *ast.ValueSpec:
				for _, name := range n.Names {
					names = append(names, name.Name)
				}
			default:
				return true
			}
			return false
		})
	}
	return names
}

func fieldsOf(spec *ast.TypeSpec) (fields []string) {
	if s, ok := spec.Type.(*ast.StructType); ok {
		for _, field := range s.Fields.List {
			for _, name := range field.Names {
				fields = append(fields, fmt.Sprintf("%s.%s %s", spec.Name, name, types.ExprString(field.Type)))
			}
		}
	}
	return fields
}

// keysIn lists the paths of the keys in some JSON. Name gives a key's part of a path, or "" for none.
func keysIn(t *testing.T, text string, name func(parent, key string) string) (paths []string) {
	t.Helper()
	var walk func(value any, parent, path string)
	walk = func(value any, parent, path string) {
		items, _ := value.([]any)
		for _, item := range items {
			walk(item, parent, path)
		}
		object, _ := value.(map[string]any)
		for key, inner := range object {
			longer := strings.Trim(path+"."+name(parent, key), ".")
			paths = append(paths, longer)
			walk(inner, key, longer)
		}
	}
	var document any
	check(t, json.Unmarshal([]byte(text), &document))
	walk(document, "", "")
	return paths
}

func surface(t *testing.T) map[string][]string {
	t.Helper()
	all, folder, stored := map[string][]string{}, t.TempDir(), filepath.Join(version1, "study.yaml")
	for _, dir := range publicPackages {
		all["go "+dir] = exportedIn(t, dir)
	}
	for _, command := range new(console).rootCommand().Commands() {
		all["command "+command.Name()] = append(flagsOf(command), "--help")
	}
	all["study"] = keysIn(t, availsim(t, "schema"), func(parent, key string) string {
		return map[string]string{"properties": key, "definitions": "(" + key + ")"}[parent]
	})
	availsim(t, "sweep", stored, "--trace", "1", "--set", "price=1", "-o", folder)
	gas := inRepository("configs/gas.yaml")
	for name, text := range map[string]string{
		"run": availsim(t, "run", gas, "--replications", "2", "--set", "sharing=proportional", "--json"), "steady": availsim(t, "steady", gas, "--json"),
		"flow":     availsim(t, "flow", gas, "--objective", "feasible", "--fail", "trunk", "--json"),
		"size":     availsim(t, "size", gas, "--replications", "2", "--vary", "types.compressor.mttf", "--between", "100h,1y", "--metric", "unserved", "--match", "seed=1", "--json"),
		"optimise": availsim(t, "optimise", gas, "--replications", "2", "--set", "optimise={choices: {horizon: [1y]}, maximise: availability}", "--json"),
		"manifest": readFile(t, folder, output.ManifestFile),
	} {
		all["json "+name] = keysIn(t, text, func(parent, key string) string {
			return map[bool]string{false: key, true: "*"}[name != "steady" && (parent == "best" || parent == "choices" || parent == "metrics" || parent == "demands" || parent == "components" || strings.HasPrefix(parent, "by_"))]
		})
	}
	f, err := output.Open(folder)
	check(t, err)
	for _, table := range f.Manifest.Tables {
		content := strings.NewReader(readFile(t, folder, table+".parquet"))
		file, err := parquet.OpenFile(content, content.Size())
		check(t, err)
		for _, column := range file.Schema().Fields() {
			all["table "+table] = append(all["table "+table], column.Name())
		}
	}
	return all
}

func TestEveryPromiseIsKeptAndNoneIsMadeByAccident(t *testing.T) {
	promised := map[string]bool{}
	for line := range strings.Lines(readFile(t, promisesFile)) {
		promised[strings.TrimSpace(line)] = true
	}
	today := map[string]bool{}
	for kind, names := range surface(t) {
		for _, name := range slices.DeleteFunc(names, func(name string) bool { return name == "" }) {
			today[kind+": "+name] = true
		}
	}
	for line := range promised {
		if !today[line] {
			t.Errorf("broken promise: %s", line)
		}
	}
	if maps.DeleteFunc(today, func(line string, _ bool) bool { return promised[line] }); len(today) > 0 {
		t.Errorf("hide these, or add them to %s for good:\n%s", promisesFile, strings.Join(slices.Sorted(maps.Keys(today)), "\n"))
	}
}

// The runnable examples are copied into a module of their own, which cannot reach internal packages.
func TestTheGoExamplesWorkFromAnotherModule(t *testing.T) {
	dir := t.TempDir()
	files := map[string]string{
		"go.mod": strings.Replace(readFile(t, inRepository("go.mod")), "module github.com/availsim/availsim", "module example.com/user", 1) +
			fmt.Sprintf("require github.com/availsim/availsim v0.0.0\nreplace github.com/availsim/availsim => %q\n", repository),
	}
	for _, name := range []string{"go.sum", "configs/gas.yaml"} {
		files[name] = readFile(t, inRepository(name))
	}
	for _, dir := range publicPackages[1:] {
		files[dir+"/example_test.go"] = readFile(t, inRepository(dir+"/example_test.go"))
	}
	for name, content := range files {
		check(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777))
		check(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	command := program(t, "go", "test", "./...")
	if command.Dir = dir; strings.Count(outputOf(t, command), "ok ") != len(publicPackages)-1 {
		t.Error("not every package's examples ran")
	}
}
