//go:build slurm

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// startSlurm starts a private cluster of two nodes with one CPU each, and puts its clients on the PATH.
func startSlurm(t *testing.T) (home string) {
	t.Helper()
	home, err := os.MkdirTemp("", "slurm") //nolint:usetesting // munge wants a short path that all may enter
	check(t, err)
	script := inRepository(".ci/slurm-local.sh")
	t.Setenv("CPUS", "1")
	t.Setenv("MAX_ARRAY_SIZE", "6")
	outputOf(t, program(t, script, "start", home))
	t.Cleanup(func() {
		outputOf(t, exec.Command(script, "stop", home))
		check(t, os.RemoveAll(home))
	})
	t.Setenv("PATH", filepath.Join(home, "bin")+":"+os.Getenv("PATH"))
	return home
}

func TestSlurmSweepSurvivesAKilledTask(t *testing.T) {
	home, local := startSlurm(t), t.TempDir()
	folder, study := filepath.Join(t.TempDir(), "it's 100%j of $(the) results"), filepath.Join(t.TempDir(), "my study.yaml")
	text := strings.Replace(readFile(t, inRepository("configs/design.yaml")), "name: today", "name: 'today; `false` $HOME \"'", 1)
	check(t, os.WriteFile(study, []byte(text), 0o600))
	sweep := func(folder string, flags ...string) []string {
		return append([]string{"sweep", study, "--replications", "20000", "-o", folder}, flags...)
	}
	ranking := availsim(t, sweep(local)...)
	cluster := sweep(folder, "--slurm", "--tasks", "9", "--time", "10", "--partition", "main")

	if dry := availsim(t, append(cluster, "--dry-run")...); !strings.Contains(dry, "--array=0-5") {
		t.Errorf("the array is not cut to the cluster's limit:\n%s", dry)
	}
	if _, err := os.Stat(folder); err == nil {
		t.Error("a dry run wrote the folder")
	}

	availsim(t, cluster...)
	check(t, os.Remove(study)) // the jobs read the frozen inputs
	queue := func(flags ...string) string {
		return outputOf(t, program(t, "squeue", append(flags, "--noheader", "--array")...))
	}
	var running []string
	waitFor(t, "both nodes to work", func() bool {
		running = strings.Fields(queue("--states=R", "--format=%N %i"))
		return slices.Contains(running, "n1") && slices.Contains(running, "n2") && len(partsOf(folder)) >= 2
	})
	outputOf(t, program(t, "scancel", "--signal=KILL", "--batch", running[1]))
	waitFor(t, "the queue to empty", func() bool { return queue() == "" })
	_, task, _ := strings.Cut(running[1], "_")
	if log := readFile(t, folder, "logs", "merge.log"); !strings.Contains(log, "--shard "+task+"/6 (") {
		t.Fatalf("the merge does not ask for just task %s: %s", task, log)
	}
	if log := readFile(t, folder, "logs", "shard-5.log"); !strings.Contains(log, "on 1 worker.") {
		t.Errorf("workers do not follow the CPUs given: %s", log)
	}

	check(t, os.WriteFile(study, []byte(text), 0o600))
	if dry := availsim(t, append(cluster, "--dry-run")...); !strings.Contains(dry, "--array="+task+" ") {
		t.Errorf("more than task %s would run again:\n%s", task, dry)
	}
	if got := availsim(t, append(cluster, "--wait")...); got != ranking {
		t.Errorf("got\n%s\nwant\n%s\n%s", got, ranking, readFile(t, home, "log", "slurmctld.log"))
	}
	wantSameTables(t, folder, local)
}

func TestSlurmWaitFailsIfTheJobsAreCancelledWhilePending(t *testing.T) {
	startSlurm(t)
	waiting := program(t, "availsim", designSweep(t.TempDir(), "--slurm", "--wait", "--sbatch-arg=--hold")...)
	check(t, waiting.Start())
	waitFor(t, "the merge job", func() bool {
		return strings.Contains(outputOf(t, program(t, "squeue", "--format=%j")), "availsim-merge")
	})
	outputOf(t, program(t, "scancel", "--partition=main"))
	if err := waiting.Wait(); waiting.ProcessState.ExitCode() != exitFailed {
		t.Errorf("got %v, want status 1", err)
	}
	wantFailure(t, program(t, "availsim", designSweep(t.TempDir(), "--slurm", "--partition", "nonesuch")...), exitFailed, "sbatch failed", "nonesuch")
}

func TestSlurmInTheManual(t *testing.T) {
	startSlurm(t)
	followManual(t, "docs/sweeps.md", "slurm")
}
