package importer_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/importer"
)

const twoBuses = `function mpc = two
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0; 2 1 50 20];
mpc.gen = [1 0 0 0 0 1 100 1 100 0];
mpc.branch = [1 2 0 0.1 0 80 0 0 0 0 1];
`

const feederCode = `[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, ...
	LOAD, QD] = idx_bus;
[F_BUS, T_BUS, BR_R, BR_X] = idx_brch;
ohms = mpc.bus(1, BUS_TYPE)^2 / mpc.baseMVA; % it's [unused
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / ohms;
mpc.bus(:, [LOAD, QD]) = mpc.bus(:, [LOAD, QD]) / 1e3;
pf = 0.8;
mpc.bus(:, QD) = mpc.bus(:, LOAD) * sin(acos(pf));
mpc.bus(:, LOAD) = mpc.bus(:, LOAD) * pf;
end`

func twoBusesWith(from, to string) string { return strings.Replace(twoBuses, from, to, 1) }

func TestMATPOWERFollowsConstantsAndScaling(t *testing.T) {
	const unchanged = "50 100 80"
	for text, want := range map[string]string{
		twoBuses + feederCode: "0.04 100 80",
		twoBuses + "define_constants; mpc.bus(:, PD) = 1.5 * mpc.bus(:, PD);":                                 "75 100 80",
		twoBuses + "mpc.bus(:, 3) *= 1.5;":                                                                    "75 100 80",
		twoBuses + "mpc.bus(:, 3:4) ...\n = mpc.bus(:, 3:4) .* 1.5;":                                          "75 100 80",
		twoBuses + "mpc.gen(:, PMAX) = mpc.gen(:, PMAX) ./ mpc.baseMVA;":                                      "50 1 80",
		twoBuses + "x = 2; if x < 1, k = 1; elseif x == 2, k = 2; else k = 3; end\nmpc.branch(:, 6) *= k;":    "50 100 160",
		twoBuses + "fixed = 0;\nif fixed\n k = find(isinf(mpc.gen(:, PMAX)));\n mpc.gen(k, PMAX) = 1;\nend\n": unchanged,
		twoBuses + "if false, mpc = scale_load(2, mpc); tweak; end":                                           unchanged,
		twoBuses + "for i = 1:size(mpc.bus, 1), mpc.bus(i, QD) = f(i)'; end":                                  unchanged,
		twoBuses + "mpc.gen(end, PMIN) = g(mpc); mpc.gencost(:, 5) = 0; disp('50% done')":                     unchanged,
		twoBuses + "old = mpc.bus; old(:, 3) = old(:, 3) * 2;":                                                unchanged,
		twoBuses + "return\nmpc.bus(:, 3) *= 2;":                                                              unchanged,
		twoBuses + "%{\n %{\n %}\nmpc.bus = [1 3 0; 2 1 7];\n%}\n":                                            unchanged,
		twoBusesWith("0.1", "0.1 + 0.1"):                                                                      unchanged,
		twoBusesWith("0 0.1", "0 -0.1"):                                                                       unchanged,
		twoBusesWith("1 100 0]", "1 50/4 0]"):                                                                 "50 12.5 80",
		twoBusesWith("80", "(-2^2 + 3*sqrt(4))*2^-1"):                                                         "50 100 1",
		twoBusesWith("1 100 0]", "1 100 0; 2 -20 0 0 0 1 100 1 0 -20]"):                                       "70 100 80",
		twoBusesWith("1 100 0]", "1 100 0; 2 -20 0 0 0 1 100 1 -20 -20; 2 0 0 0 0 1 100 0 0 -9]"):             "70 100 80",
		strings.ReplaceAll(twoBusesWith("mpc =", "[baseMVA, bus, gen, branch] ="), "mpc.", ""):                unchanged,
		strings.ReplaceAll(twoBuses, "mpc", "c") + "other.bus = [1 3 0; 2 1 7];":                              unchanged,
	} {
		s, _, err := convert(text, importer.Options{})
		if err != nil {
			t.Errorf("%v\n%s", err, text)
		} else if got := fmt.Sprint(s.Nodes[1].Demand, s.Nodes[2].Supply, s.Edges[0].Capacity); got != want {
			t.Errorf("got %s, want %s\n%s", got, want, text)
		}
	}
}

func TestMATPOWERRefusesOtherCodeThatCouldTouchTheCase(t *testing.T) {
	for _, code := range []string{
		"mpc = scale_load(1.5, mpc);", "x = 1; mpc.bus(2, 3) = 75;", "[mpc, ok] = runpf(mpc);", "mpc.bus(:, PD) = mpc.bus(:, PD) + 1;",
		"for i = 1:2, mpc.bus(i, 3) = 1.5 * mpc.bus(i, 3); end", "while f(), mpc.bus(:, 3) *= 2; end", "if peak, mpc.bus(:, 3) *= 2; end",
		"if 0, else mpc.bus(:, 3) *= k; end", "if f(), return, end, mpc.bus(:, 3) *= 2;", "try, mpc.bus(:, 3) *= 2; catch e, end",
		"c = 4; for i = 1:2, mpc.bus(:, c) = 0; c = 3; end", "k = 2; if f(), k = 3; end, mpc.bus(:, 3) *= k;",
		"mpc.bus = [1 3 0; 2 1 50] .* [1 1 0.001];", "mpc.bus = [1 3 0; 2 1 50]';", "mpc.bus = [mpc.bus; 3 1 5 0];", "mpc.bus(6) = 1;",
		"mpc.branch(:, BR_R) = [];", "mpc.gen(1, :) = [];", "mpc.('bus') = f();", "mpc(1).bus(2, 3) = 1;", "mpc.dcline = f();",
		"mpc.bus(:, QD) = f(); mpc.bus(:, PD) = mpc.bus(:, QD) * 2;", "mpc.bus(:, 3) = mpc.bus(:, 3) * NaN;",
		"mpc.gen = [1 0 zeros(1, 3) 1 100 1 100 1 9 0];", "eval('mpc.bus(2, 3) = 1');", "x = evalc(s);", "load peak.mat", "tweak", "tweak();",
	} {
		if _, err := importer.Convert("net", twoBuses+code, importer.Options{}); !diag.IsInput(err) ||
			!strings.HasPrefix(err.Error(), "net:6: ") || !strings.Contains(err.Error(), "code") {
			t.Errorf("%s: got %v", code, err)
		}
	}
}

func TestBusNamesIgnoreComments(t *testing.T) {
	s, _, err := convert(twoBuses+"mpc.bus_name = { % was 'old'\n'O''Hare 5%'; % 'x'\n'B}'\n};", importer.Options{})
	if err != nil || s.Nodes[0].Label != "O'Hare 5%" || s.Nodes[1].Label != "B}" {
		t.Errorf("%v, %v", s, err)
	}
}

func FuzzMATLABCode(f *testing.F) {
	fuzz(f, "net.m", twoBuses+"if x, for i = 1:2, mpc.bus(i, QD) = f(@(y) y', {'a'}); end, else return, end\n"+feederCode)
}
