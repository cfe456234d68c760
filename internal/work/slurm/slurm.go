// Package slurm submits a sweep as a job array and a merge that depends on it. Slurm does all the scheduling.
package slurm

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/output"
)

// LogFolder is where, within a result folder, the jobs write their logs.
const LogFolder = "logs"

// Options are passed on to sbatch. Empty ones are left to the cluster's defaults.
type Options struct {
	// Throttle is the most array tasks that may run at once.
	CPUs, Throttle           int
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
	for _, argument := range o.Extra {
		if arrayOption.MatchString(argument) {
			return nil, diag.Usage("--sbatch-arg=%s would make an array of the merge too; set the size with --tasks, and how many run at once with --throttle", argument)
		}
	}
	o.Extra = slices.DeleteFunc(slices.Clone(o.Extra), quietOption.MatchString) // it would hide the jobs' ids
	return &Submission{Options: o, Program: program, Folder: dir}, nil
}

// sbatch takes any start of an option's name that is its alone.
var (
	arrayOption    = regexp.MustCompile(`^(-a|--ar(r|ra|ray)?(=|$))`)
	quietOption    = regexp.MustCompile(`^(-Q|--qu(i|ie|iet)?)$`)
	clustersOption = regexp.MustCompile(`^(?:-M|--clusters?(?:=|$))(.*)`)
)

// clusters returns those that sbatch is told to choose from, or "".
func (o Options) clusters() string {
	names := os.Getenv("SBATCH_CLUSTERS")
	for i, argument := range o.Extra {
		if m := clustersOption.FindStringSubmatch(argument); m != nil {
			names = m[1]
			if names == "" && i+1 < len(o.Extra) {
				names = o.Extra[i+1]
			}
		}
	}
	return names
}

// Queued is a job that Slurm has taken. Cluster is empty for the local one.
type Queued struct{ ID, Cluster string }

func (q Queued) String() string {
	if q.Cluster == "" {
		return q.ID
	}
	return q.ID + " on " + q.Cluster
}

func onCluster(name string, arguments ...string) []string {
	if name == "" {
		return arguments
	}
	return append([]string{"--clusters=" + name}, arguments...)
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
	array := "--array=" + ranges(s.Shards)
	if s.Throttle > 0 {
		array += "%" + strconv.Itoa(s.Throttle)
	}
	return s.job("sweep", "shard-%a.log", command, array)
}

// Merge returns the job that follows the array however it ends; after a failed task, afterok would wait for ever.
// The merge itself then says what is missing.
func (s *Submission) Merge(array Queued) Job {
	var dependency []string
	if len(s.Shards) > 0 {
		dependency = onCluster(array.Cluster, "--dependency=afterany:"+array.ID)
	}
	return s.job("merge", "merge.log", quoteAll([]string{s.Program, "merge", s.Folder}), dependency...)
}

// DryRun returns the commands that Submit would give.
func (s *Submission) DryRun() string {
	if len(s.Shards) == 0 {
		return s.Merge(Queued{}).String()
	}
	return s.Array().String() + s.Merge(Queued{ID: "ARRAY_JOB_ID"}).String()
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

// CPUs returns how many Slurm gave this job, or 0 outside one.
func CPUs() int {
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"} {
		if n, err := strconv.Atoi(os.Getenv(name)); err == nil && n > 0 {
			return n
		}
	}
	return 0
}
