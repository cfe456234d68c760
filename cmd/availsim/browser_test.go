//go:build browser

package main

import (
	"encoding/json"
	"html"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func chromium(t *testing.T, page string, flags ...string) string {
	t.Helper()
	flags = append(flags, "--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--window-size=1060,800", "--user-data-dir="+t.TempDir())
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox")
	}
	return outputOf(t, program(t, "chromium", append(flags, "file://"+page)...))
}

// rendering is what the browser made of a report.
type rendering struct {
	Text, Title      string
	Headings, Faults []string
}

// inspection replaces the page's ban on scripts, so anything that a user's text smuggled in would run too.
const inspection = `<script>addEventListener("load", () => {
	const all = (selector, from = document) => [...from.querySelectorAll(selector)], faults = [];
	if (document.documentElement.scrollWidth > innerWidth) faults.push("the page is wider than the window");
	for (const e of all("body script, body img, [src], [href], [onerror]")) faults.push("active element " + e.outerHTML);
	for (const svg of all("svg")) {
		const box = svg.getBoundingClientRect();
		if (box.height < 50 || !svg.querySelector("path") || svg.outerHTML.includes("NaN")) faults.push("a drawing is empty or broken");
		for (const text of all("text", svg)) {
			const r = text.getBoundingClientRect();
			if (r.left < box.left - 4 || r.right > box.right + 4) faults.push("cut off: " + text.textContent);
		}
	}
	document.body.style.maxWidth = "780px";
	for (const cell of all(".metrics td + td")) {
		const range = document.createRange();
		range.selectNodeContents(cell);
		if (!cell.textContent.includes(" ") && range.getClientRects().length > 1) faults.push("broken over two lines: " + cell.textContent);
	}
	document.body.textContent = "RESULT" + JSON.stringify(
		{text: document.body.innerText, title: document.title, headings: all("h2, h3").map(h => h.textContent), faults}) + "RESULT";
})</script>`

func render(t *testing.T, folder string) (r rendering) {
	t.Helper()
	policy, page := regexp.MustCompile(`<meta http-equiv[^>]*>`), filepath.Join(folder, "inspected.html")
	check(t, os.WriteFile(page, []byte(policy.ReplaceAllLiteralString(readFile(t, folder, "report.html"), inspection)), 0o600))
	pieces := strings.Split(chromium(t, page, "--dump-dom"), "RESULT")
	check(t, json.Unmarshal([]byte(html.UnescapeString(pieces[len(pieces)-2])), &r))
	for _, fault := range r.Faults {
		t.Error(fault)
	}
	return r
}

func TestBrowserShowsAndPrintsEveryExample(t *testing.T) {
	for _, name := range exampleNames() {
		t.Run(name, func(t *testing.T) {
			folder, command := t.TempDir(), "run"
			wanted := []string{"Exceedance", "Availability by period", "Spread over replications", "Convergence", "What to fix first", "The network", "One history", "Inputs"}
			if name == "design" {
				command, wanted = "sweep", append(wanted, "Differences from the reference", "Response to crews.site.size")
			}
			wanted = append(append(wanted, "Where the volume goes", "How long shortfalls last"), map[string][]string{
				"grid": {"Who loses", "When it falls short"}, "fpso": {"When it falls short"}, "telecom": {"Who loses"}, "rts79": {"Who loses"},
			}[name]...)
			printed := availsim(t, command, inRepository("configs/"+name+".yaml"), "--replications", "500", "--trace", "1", "-o", folder)
			r := render(t, folder)
			for _, heading := range wanted {
				if !slices.Contains(r.Headings, heading) {
					t.Errorf("%q is not among %q", heading, r.Headings)
				}
			}
			if headline := regexp.MustCompile(`[\d.]+% ± [\d.]+%`).FindString(printed); headline == "" || !strings.Contains(r.Text, headline) {
				t.Errorf("the page lacks the printed availability, %q", headline)
			}
			chromium(t, filepath.Join(folder, "report.html"), "--print-to-pdf="+filepath.Join(folder, "report.pdf"))
			if pages := strings.Count(readFile(t, folder, "report.pdf"), "/Type /Page\n"); pages < 2 || pages > 10 {
				t.Errorf("it prints on %d pages", pages)
			}
		})
	}
}

func TestBrowserShowsUsersTextAsText(t *testing.T) {
	const markup = `</text></svg></title><img src=x onerror="document.title=1">`
	folder, study := t.TempDir(), filepath.Join(t.TempDir(), "study.yaml")
	check(t, os.WriteFile(study, []byte(strings.ReplaceAll(`{name: X, flow_unit: '<img src=x>', horizon: 1y, sharing: proportional,
		nodes: [{id: X, supply: 1, demand: 0.5, region: X, system: X, mttf: 90, mttr: 10}, {id: t, demand: 0.5, region: r}], edges: [{id: X, from: X, to: t, mttf: 90, mttr: 10}],
		sweep: {scenarios: [{name: X}, {name: other, set: {nodes.t.label: X}}]}}`, "X", "'"+markup+"'")), 0o600))
	availsim(t, "sweep", study, "-o", folder, "--trace", "1")
	if r := render(t, folder); !strings.HasPrefix(r.Title, markup) || !strings.Contains(r.Text, "node "+markup) {
		t.Errorf("title %q, text %s", r.Title, r.Text)
	}
}
