//go:build unix

package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestTablesAreTheSameForAnyNumberOfWorkers(t *testing.T) {
	dir := t.TempDir()
	for _, workers := range []string{"1", "2", "8"} {
		availsim(t, "run", inRepository("configs/offshore.yaml"), "--replications", "700", "--reruns", "2", "--trace", "2",
			"--workers", workers, "-o", filepath.Join(dir, workers))
	}
	wantSameTables(t, filepath.Join(dir, "2"), filepath.Join(dir, "1"))
	wantSameTables(t, filepath.Join(dir, "8"), filepath.Join(dir, "1"))
}

func designSweep(folder string, flags ...string) []string {
	return append([]string{"sweep", inRepository("configs/design.yaml"), "--reruns", "1", "-o", folder}, flags...)
}

func partsOf(folder string) []string {
	paths, _ := filepath.Glob(filepath.Join(folder, "parts", "*.part")) // the pattern is valid
	return paths
}

func timed(work func()) time.Duration {
	began := time.Now()
	work()
	return time.Since(began)
}

// The clock only spreads the kills over a shard's life. Any moment must give the same tables.
func TestShardsKilledAtRandomMomentsLoseNothing(t *testing.T) {
	const kills, killsPerSweep, shards = 50, 10, 2
	whole, r := t.TempDir(), rand.New(rand.NewPCG(1, 1))
	life := timed(func() { availsim(t, designSweep(whole, "--workers", "1")...) }) / shards
	for killed := 0; killed < kills && !t.Failed(); life = life * 9 / 10 {
		folder := t.TempDir()
		shard := func(k int) *exec.Cmd {
			return program(t, "availsim", designSweep(folder, "--workers", "1", "--shard", fmt.Sprintf("%d/%d", k%shards, shards))...)
		}
		for range killsPerSweep {
			victim := shard(r.IntN(shards))
			check(t, victim.Start())
			time.Sleep(time.Duration(r.Int64N(int64(life / 2))))
			_ = victim.Process.Kill() // it may have ended, which its status shows
			if _ = victim.Wait(); !victim.ProcessState.Exited() {
				killed++
			} else if !victim.ProcessState.Success() {
				t.Fatalf("a shard could not resume: %s", outputOf(t, shard(0)))
			}
		}
		twice := []*exec.Cmd{shard(0), shard(0), shard(1), shard(1)}
		for _, c := range twice {
			check(t, c.Start())
		}
		for _, c := range twice {
			check(t, c.Wait())
		}
		availsim(t, "merge", folder)
		wantSameTables(t, folder, whole)
	}
}

func waitFor(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !happened(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func TestAnInterruptedRunKeepsItsWorkAndResumes(t *testing.T) {
	whole, folder := t.TempDir(), t.TempDir()
	run := func(folder string) *exec.Cmd {
		return program(t, "availsim", "run", "--replications", "20000", "--workers", "1", "-o", folder)
	}
	for _, signal := range []os.Signal{os.Kill, os.Interrupt} {
		var stdout strings.Builder
		stopped, before := run(folder), len(partsOf(folder))
		stopped.Stdout = &stdout
		check(t, stopped.Start())
		waitFor(t, "a part", func() bool { return len(partsOf(folder)) > before })
		check(t, stopped.Process.Signal(signal))
		if err := stopped.Wait(); signal == os.Interrupt && (stopped.ProcessState.ExitCode() != 130 || !strings.Contains(stdout.String(), "INCOMPLETE")) {
			t.Fatalf("%v\n%s", err, &stdout)
		}
	}
	if manifest := readFile(t, folder, "manifest.json"); !strings.Contains(manifest, `"complete": false`) || !strings.Contains(manifest, `"summary"`) {
		t.Errorf("after Ctrl-C: %s", manifest)
	}
	if outputOf(t, run(folder)) != outputOf(t, run(whole)) {
		t.Error("the resumed run prints other figures")
	}
	wantSameTables(t, folder, whole)
	wantNoLeftovers(t, folder)
}

func wantNoLeftovers(t *testing.T, folder string) {
	t.Helper()
	for _, pattern := range []string{"parts", ".unfinished-*", "*/.unfinished-*"} {
		if left, _ := filepath.Glob(filepath.Join(folder, pattern)); len(left) > 0 {
			t.Errorf("left behind: %v", left)
		}
	}
}

// A kill after the manifest is written leaves a complete folder, with the parts and perhaps half a report.
func TestAResumeClearsWhatAKillLeft(t *testing.T) {
	design := inRepository("configs/design.yaml")
	sweep := []string{"sweep", design, "--replications", "4", "-o"}
	run := []string{"run", design, "--replications", "4", "-o"}
	size := []string{"size", design, "--replications", "20", "--vary", "types.compressor.repair.mean", "--between", "10h,60h",
		"--metric", "availability", "--target", "96.5%", "-o"}
	for _, c := range [][2][]string{{sweep, sweep}, {sweep, {"merge"}}, {run, run}, {size, size}} {
		folder := t.TempDir()
		availsim(t, append(c[0], folder)...)
		for _, name := range []string{".unfinished-A", "inputs/.unfinished-B", "parts/.unfinished-C", "parts/D.part", "parts/plan.json"} {
			path := filepath.Join(folder, name)
			check(t, errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, nil, 0o600)))
		}
		availsim(t, append(c[1], folder)...)
		wantNoLeftovers(t, folder)
	}
}

func TestAShardLeavesTheFilesOfOthersAlone(t *testing.T) {
	folder := t.TempDir()
	availsim(t, designSweep(folder, "--replications", "4", "--shard", "0/2")...)
	others := append(partsOf(folder), filepath.Join(folder, ".unfinished-A"))
	check(t, os.WriteFile(others[len(others)-1], nil, 0o600))
	availsim(t, designSweep(folder, "--replications", "4", "--shard", "1/2")...)
	for _, path := range others {
		_, err := os.Stat(path)
		check(t, err)
	}
	availsim(t, "merge", folder)
	wantNoLeftovers(t, folder)
}

func wantFailure(t *testing.T, command *exec.Cmd, status int, phrases ...string) {
	t.Helper()
	out, err := command.CombinedOutput()
	for _, phrase := range phrases {
		if command.ProcessState.ExitCode() != status || !strings.Contains(string(out), phrase) {
			t.Errorf("%v: %s\nwant status %d and %q", err, out, status, phrase)
		}
	}
}

func TestDamagedAndForeignPartsAreRefusedByName(t *testing.T) {
	whole, folder, other := t.TempDir(), t.TempDir(), t.TempDir()
	availsim(t, designSweep(whole)...)
	availsim(t, designSweep(folder, "--shard", "0/1")...)
	availsim(t, designSweep(other, "--shard", "0/20", "--seed", "2")...)

	manifest := strings.Replace(readFile(t, other, "manifest.json"), `"program_version": "`, `"program_version": "0.`, 1)
	check(t, os.WriteFile(filepath.Join(other, "manifest.json"), []byte(manifest), 0o600))
	wantFailure(t, program(t, "availsim", designSweep(other, "--seed", "2")...), 2, "results of program version 0.")

	part, foreign := partsOf(folder)[0], filepath.Join(folder, "parts", "foreign.part")
	check(t, os.Rename(partsOf(other)[0], foreign))
	wantFailure(t, program(t, "availsim", "merge", folder), 2, "foreign.part", "other inputs")

	data := []byte(readFile(t, part))
	data[len(data)/2] ^= 1
	check(t, errors.Join(os.Remove(foreign), os.WriteFile(part, data[:len(data)-1], 0o600)))
	wantFailure(t, program(t, "availsim", "merge", folder), 2, filepath.Base(part), "--shard 0/1")

	availsim(t, designSweep(folder)...)
	wantSameTables(t, folder, whole)
}

func TestASweepResumesAfterTheDiskFills(t *testing.T) {
	whole, folder := t.TempDir(), t.TempDir()
	availsim(t, designSweep(whole)...)
	limited := append([]string{"-c", `trap "" XFSZ; ulimit -f 4000; exec availsim "$@"`, "sh"}, designSweep(folder)...)
	wantFailure(t, program(t, "sh", limited...), 1, "file too large")
	if status := availsim(t, "status", folder); !strings.Contains(status, "incomplete") || strings.Contains(status, " 0 of 18,000") {
		t.Errorf("status: %s", status)
	}
	availsim(t, designSweep(folder)...)
	wantSameTables(t, folder, whole)
}
