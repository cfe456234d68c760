package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts this program on the PATH as availsim, for every test of the package.
func TestMain(m *testing.M) {
	_ = os.Setenv("GORACE", "atexit_sleep_ms=0") // or each process lingers a second under -race
	testscript.Main(m, map[string]func(){"availsim": main})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata/script", Cmds: map[string]func(*testscript.TestScript, bool, []string){
		"refuses": refuses, "json": checkJSON,
	}})
}

// refuses runs availsim and expects the status of bad input, and nothing on standard output.
func refuses(ts *testscript.TestScript, _ bool, args []string) {
	if err := ts.Exec("availsim", args...); fmt.Sprint(err) != "exit status 2" || ts.ReadFile("stdout") != "" {
		ts.Fatalf("got %v, want exit status 2 and no output", err)
	}
}

// checkJSON takes a dotted path into the last output, the value wanted there, and perhaps a tolerance.
func checkJSON(ts *testscript.TestScript, _ bool, args []string) {
	var value any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &value))
	for key := range strings.SplitSeq(args[0], ".") {
		object, _ := value.(map[string]any)
		var found bool
		if value, found = object[key]; !found {
			ts.Fatalf("there is no key %s", key)
		}
	}
	equal := fmt.Sprint(value) == args[1]
	if got, ok := value.(float64); ok && len(args) == 3 {
		want, _ := strconv.ParseFloat(args[1], 64)
		tolerance, _ := strconv.ParseFloat(args[2], 64)
		equal = math.Abs(got-want) <= tolerance
	}
	if !equal {
		ts.Fatalf("%s is %v, want %s", args[0], value, args[1])
	}
}

// outputOf runs a command that must succeed.
func outputOf(t *testing.T, command *exec.Cmd) string {
	t.Helper()
	var stderr bytes.Buffer
	command.Stderr = &stderr
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s%s", command.Args, err, out, &stderr)
	}
	return string(out)
}

func program(t *testing.T, name string, args ...string) *exec.Cmd {
	return exec.CommandContext(t.Context(), name, args...)
}

func availsim(t *testing.T, args ...string) string {
	t.Helper()
	return outputOf(t, program(t, "availsim", args...))
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readFile(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	check(t, err)
	return string(data)
}

// inRepository returns the absolute form of a path from the repository's root.
func inRepository(path string) string { return filepath.Join(repository, path) }

var repository, _ = filepath.Abs("../..") // fails only with no working directory

// wantSameTables compares two result folders byte for byte.
func wantSameTables(t *testing.T, got, want string) {
	t.Helper()
	entries, err := os.ReadDir(want)
	check(t, err)
	compared := 0
	for _, e := range entries {
		if name := e.Name(); filepath.Ext(name) == ".parquet" {
			if compared++; readFile(t, got, name) != readFile(t, want, name) {
				t.Errorf("%s differs between %s and %s", name, got, want)
			}
		}
	}
	if compared < 5 {
		t.Errorf("%s has only %d tables", want, compared)
	}
}
