// Package slurm submits a sweep as a job array and a merge that depends on it. Slurm does all the scheduling.
package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/output"
)

// LogFolder is where, within a result folder, the jobs write their logs.
const LogFolder = "logs"

// Options are passed on to sbatch. Empty ones are left to the cluster's defaults.
type Options struct {
	CPUs                     int
	Time, Partition, Account string
	Extra                    []string
}

// Submission is the work to hand over.
type Submission struct {
	Options
	// Program and Folder are absolute paths that the nodes can reach.
	Program string
	Folder  string
	// Shards lists those still to run, in order, out of Tasks.
	Shards []int
	Tasks  int
	// Flags are added to each shard's command.
	Flags []string
}

// Job is one call of sbatch, which reads the script from its standard input.
type Job struct {
	Arguments []string
	Script    string
}

// String returns the job as a shell command.
func (j Job) String() string {
	return "sbatch " + quoteAll(j.Arguments) + " <<'END-OF-JOB'\n" + j.Script + "END-OF-JOB\n"
}

var plainWord = regexp.MustCompile(`^[\w./=:,@%+-]+$`)

func quoteAll(words []string) string {
	quoted := slices.Clone(words)
	for i, word := range words {
		if !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// NewSubmission finds the absolute paths that jobs need.
func NewSubmission(folder string, o Options) (*Submission, error) {
	program, noProgram := os.Executable()
	dir, noDir := filepath.Abs(folder)
	switch {
	case noProgram != nil || noDir != nil:
		return nil, errors.Join(noProgram, noDir)
	case strings.Contains(program, "go-build"):
		return nil, diag.Usage("--slurm needs an installed program, since `go run` deletes its own; use `go install ./cmd/availsim`")
	case strings.ContainsAny(dir, "\\\n"):
		return nil, diag.Usage("Slurm cannot write logs to a path with a backslash or a line break; choose another folder with -o")
	}
	return &Submission{Options: o, Program: program, Folder: dir}, nil
}

// job appends to its log, since a requeued job would otherwise wipe out the reason for it.
func (s *Submission) job(name, log, command string, own ...string) Job {
	arguments := []string{
		"--parsable", "--job-name=availsim-" + name, "--open-mode=append", "--nodes=1", "--ntasks=1", "--cpus-per-task=" + strconv.Itoa(s.CPUs),
		"--output=" + filepath.Join(strings.ReplaceAll(filepath.Join(s.Folder, LogFolder), "%", "%%"), log),
	}
	for _, option := range [][2]string{{"--time=", s.Time}, {"--partition=", s.Partition}, {"--account=", s.Account}} {
		if option[1] != "" {
			arguments = append(arguments, option[0]+option[1])
		}
	}
	return Job{slices.Concat(arguments, s.Extra, own), "#!/bin/sh\nexec " + command + "\n"}
}

// Array returns the job that runs the missing shards, from the inputs frozen in the folder.
func (s *Submission) Array() Job {
	words := append([]string{s.Program, "sweep", filepath.Join(s.Folder, output.StudyFile), "-o", s.Folder}, s.Flags...)
	command := fmt.Sprintf(`%s --shard "$SLURM_ARRAY_TASK_ID/%d"`, quoteAll(words), s.Tasks)
	return s.job("sweep", "shard-%a.log", command, "--array="+ranges(s.Shards))
}

// Merge returns the job that follows the array however it ends; after a failed task, afterok would wait for ever.
// The merge itself then says what is missing.
func (s *Submission) Merge(arrayID string) Job {
	var dependency []string
	if len(s.Shards) > 0 {
		dependency = []string{"--dependency=afterany:" + arrayID}
	}
	return s.job("merge", "merge.log", quoteAll([]string{s.Program, "merge", s.Folder}), dependency...)
}

// DryRun returns the commands that Submit would give.
func (s *Submission) DryRun() string {
	if len(s.Shards) == 0 {
		return s.Merge("").String()
	}
	return s.Array().String() + s.Merge("ARRAY_JOB_ID").String()
}

// ranges writes sorted numbers as 0-3,7.
func ranges(numbers []int) string {
	var runs []string
	for start, i := 0, 0; i < len(numbers); i++ {
		if i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			continue
		}
		run := strconv.Itoa(numbers[start])
		if i > start {
			run += "-" + strconv.Itoa(numbers[i])
		}
		runs, start = append(runs, run), i+1
	}
	return strings.Join(runs, ",")
}

// Submit returns the ids of the jobs, the merge last.
func (s *Submission) Submit(ctx context.Context) ([]string, error) {
	if err := os.MkdirAll(filepath.Join(s.Folder, LogFolder), 0o777); err != nil {
		return nil, err
	}
	var ids []string
	arrayID := ""
	if len(s.Shards) > 0 {
		var err error
		if arrayID, err = submit(ctx, s.Array()); err != nil {
			return nil, err
		}
		ids = append(ids, arrayID)
	}
	mergeID, err := submit(ctx, s.Merge(arrayID))
	if err != nil && arrayID != "" {
		err = fmt.Errorf("%w; the array is queued as job %s, so run `availsim merge` when it has ended", err, arrayID)
	}
	return append(ids, mergeID), err
}

var jobID = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)

func submit(ctx context.Context, j Job) (string, error) {
	out, err := call(ctx, j.Script, "sbatch", j.Arguments...)
	if err != nil {
		return "", err
	}
	m := jobID.FindStringSubmatch(out)
	if m == nil {
		return "", fmt.Errorf("sbatch gave no job id: %q", out)
	}
	return m[1], nil
}

func call(ctx context.Context, input, program string, arguments ...string) (string, error) {
	command := exec.CommandContext(ctx, program, arguments...)
	command.Stdin = strings.NewReader(input)
	out, err := command.Output()
	var exit *exec.ExitError
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case errors.As(err, &exit):
		return "", fmt.Errorf("%s failed: %s", program, strings.TrimSpace(string(exit.Stderr)))
	case err != nil:
		return "", fmt.Errorf("%w; --slurm works on a machine that can submit to Slurm, and --shard works anywhere", err)
	}
	return string(out), nil
}

// Wait returns when the jobs have left the queue. It asks squeue, since accounting may be off.
// That says nothing of how they ended: the folder does.
func Wait(ctx context.Context, ids []string) error {
	const longestPause, mostFailures = 30 * time.Second, 10
	pause, failures := time.Second/2, 0
	for len(ids) > 0 {
		switch out, err := call(ctx, "", "squeue", "--noheader", "--format=%i", "--jobs="+ids[0]); {
		case err == nil && strings.TrimSpace(out) == "", err != nil && strings.Contains(err.Error(), "Invalid job id"):
			ids = ids[1:]
			continue
		case err == nil:
			failures = 0
		default:
			if failures++; failures == mostFailures {
				return err
			}
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
			pause = min(pause+pause/8, longestPause)
		}
	}
	return nil
}

var maxArraySize = regexp.MustCompile(`MaxArraySize\s*=\s*(\d+)`)

// MaxTasks returns the size of the largest array that the cluster takes, or Slurm's default if it does not say.
func MaxTasks(ctx context.Context) int {
	const slurmDefault = 1001
	out, _ := call(ctx, "", "scontrol", "show", "config") // sbatch will report a cluster that is down
	if m := maxArraySize.FindStringSubmatch(out); m != nil {
		if size, err := strconv.Atoi(m[1]); err == nil && size > 0 {
			return size
		}
	}
	return slurmDefault
}

// CPUs returns how many Slurm gave this job, or 0 outside one.
func CPUs() int {
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"} {
		if n, err := strconv.Atoi(os.Getenv(name)); err == nil && n > 0 {
			return n
		}
	}
	return 0
}
