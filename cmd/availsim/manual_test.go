//go:build unix

package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// A page's fenced blocks are followed in order, in an empty folder. A comment just above a block may say
// "file: NAME" or "append: NAME" to save it, or "needs: TAG" to leave it to the tests of that build tag.
var fencedBlock = regexp.MustCompile("(?ms)^(?:<!-- (file|append|needs): (\\S+) -->\n)?```(\\w*)\n(.*?)^```")

func followManual(t *testing.T, page, tag string) {
	t.Helper()
	dir := t.TempDir()
	for _, m := range fencedBlock.FindAllStringSubmatch(readFile(t, inRepository(page)), -1) {
		switch directive, argument, language, text := m[1], m[2], m[3], m[4]; {
		case directive == "file":
			check(t, os.WriteFile(filepath.Join(dir, argument), []byte(text), 0o600))
		case directive == "append":
			check(t, os.WriteFile(filepath.Join(dir, argument), []byte(readFile(t, dir, argument)+text), 0o600))
		case directive == "needs" && argument != tag:
		case language == "console":
			followTranscript(t, dir, text)
		case language == "python":
			script := program(t, "python3", "-c", text)
			script.Dir = dir
			outputOf(t, script)
		}
	}
}

// followTranscript runs each line that starts with $. Its standard output must be the lines below it, if
// there are any; "..." stands for any text.
func followTranscript(t *testing.T, dir, transcript string) {
	t.Helper()
	for _, exchange := range strings.Split("\n"+transcript, "\n$ ")[1:] {
		line, shown, _ := strings.Cut(exchange, "\n")
		command := program(t, "sh", "-c", strings.Replace(line, "go run ./cmd/availsim", "availsim", 1))
		command.Dir = dir
		got, shown := strings.TrimSpace(outputOf(t, command)), strings.TrimSpace(shown)
		pattern := regexp.MustCompile(`\s*\\\.\\\.\\\.\s*`).ReplaceAllLiteralString(regexp.QuoteMeta(shown), ".*")
		if shown != "" && !regexp.MustCompile("(?s)^"+pattern+"$").MatchString(got) {
			t.Errorf("$ %s\n%s\n\nThe manual shows:\n%s", line, got, shown)
		}
	}
}

func manualPages(t *testing.T) []string {
	t.Helper()
	pages, err := filepath.Glob(inRepository("docs/*.md"))
	check(t, err)
	for i := range pages {
		pages[i] = "docs/" + filepath.Base(pages[i])
	}
	return append(pages, "README.md")
}

func TestTheManualsCommandsGiveWhatItShows(t *testing.T) {
	for _, page := range manualPages(t) {
		t.Run(page, func(t *testing.T) {
			t.Parallel()
			followManual(t, page, "")
		})
	}
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	link, notInAnchor := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`), regexp.MustCompile(`[^a-z0-9\n# -]`)
	for _, page := range manualPages(t) {
		for _, m := range link.FindAllStringSubmatch(readFile(t, inRepository(page)), -1) {
			target := inRepository(page)
			if m[1] != "" {
				target = filepath.Join(filepath.Dir(target), m[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if m[2] != "" && !strings.Contains(
				strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(readFile(t, target)), ""), " ", "-"), "#-"+m[2]+"\n") {
				t.Errorf("%s: %s has no heading %s", page, m[1], m[2])
			}
		}
	}
}

func TestEveryCommandHasAnExampleAndEveryFlagIsInTheManual(t *testing.T) {
	manual := readFile(t, inRepository("docs/commands.md"))
	for _, command := range new(console).rootCommand().Commands() {
		if !strings.Contains(command.Example, "availsim "+command.Name()) {
			t.Errorf("%s has no example", command.Name())
		}
		for _, flag := range flagsOf(command) {
			if !strings.Contains(manual, flag) {
				t.Errorf("docs/commands.md lacks %s %s", command.Name(), flag)
			}
		}
	}
}

func TestTheHelpOfInitDescribesEveryExample(t *testing.T) {
	help := availsim(t, "init", "--help")
	for _, name := range exampleNames() {
		if !strings.Contains(help, "\n  "+name+"  ") {
			t.Errorf("init --help lacks %s", name)
		}
	}
}
