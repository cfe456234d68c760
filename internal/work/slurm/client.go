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
)

// Submit returns the jobs, the merge last. It passes on to say what sbatch has to tell, such as a site's change to a time limit.
func (s *Submission) Submit(ctx context.Context, say func(message string)) ([]Queued, error) {
	if err := os.MkdirAll(filepath.Join(s.Folder, LogFolder), 0o777); err != nil {
		return nil, err
	}
	var jobs []Queued
	var array Queued
	if len(s.Shards) > 0 {
		var err error
		if array, err = submit(ctx, s.Array(), say); err != nil {
			return nil, err
		}
		jobs = append(jobs, array)
	}
	merge, err := submit(ctx, s.Merge(array), say)
	if err != nil && array.ID != "" {
		err = fmt.Errorf("%w; the array is queued as job %s, so run `availsim merge` when it has ended", err, array)
	}
	return append(jobs, merge), err
}

var jobID = regexp.MustCompile(`(?m)^(\d+)(?:;(\S*))?$`)

func submit(ctx context.Context, j Job, say func(string)) (Queued, error) {
	out, messages, err := call(ctx, j.Script, "sbatch", j.Arguments...)
	if err != nil {
		return Queued{}, err
	}
	for line := range strings.Lines(messages) {
		say(strings.TrimSpace(line))
	}
	m := jobID.FindStringSubmatch(out)
	if m == nil {
		return Queued{}, fmt.Errorf("sbatch gave no job id: %q", out)
	}
	return Queued{m[1], m[2]}, nil
}

// call leaves out the user's filters for squeue, which would hide a job, and a default array, which would multiply the merge.
func call(ctx context.Context, input, program string, arguments ...string) (out, messages string, err error) {
	var stdout, stderr strings.Builder
	command := exec.CommandContext(ctx, program, arguments...)
	command.Stdin, command.Stdout, command.Stderr = strings.NewReader(input), &stdout, &stderr
	command.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return program == "squeue" && strings.HasPrefix(setting, "SQUEUE_") || strings.HasPrefix(setting, "SBATCH_ARRAY_INX=")
	})
	err = command.Run()
	var exit *exec.ExitError
	messages = strings.TrimSpace(stderr.String())
	switch {
	case ctx.Err() != nil:
		return "", "", ctx.Err()
	case errors.As(err, &exit):
		return "", "", fmt.Errorf("%s failed: %s", program, messages)
	case err != nil:
		return "", "", fmt.Errorf("%w; --slurm works on a machine that can submit to Slurm, and --shard works anywhere", err)
	}
	return stdout.String(), messages, nil
}

// clusterHeading is what squeue may print above another cluster's jobs, even with no header.
var clusterHeading = regexp.MustCompile(`(?m)^CLUSTER:.*$`)

// Wait returns when the jobs have left the queue. It asks squeue, since accounting may be off.
// That says nothing of how they ended: the folder does.
func Wait(ctx context.Context, jobs []Queued) error {
	const longestPause, mostFailures = 30 * time.Second, 10
	pause, failures := time.Second/2, 0
	for len(jobs) > 0 {
		switch out, _, err := call(ctx, "", "squeue", onCluster(jobs[0].Cluster, "--noheader", "--format=%i", "--jobs="+jobs[0].ID)...); {
		case err == nil && strings.TrimSpace(clusterHeading.ReplaceAllString(out, "")) == "", err != nil && strings.Contains(err.Error(), "Invalid job id"):
			jobs = jobs[1:]
			continue
		case err == nil:
			failures = 0
		default:
			failures++
			if failures == mostFailures {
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

var arrayLimit = regexp.MustCompile(`(?i)\b(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)`)

// MaxTasks returns the size of the largest array that the clusters take, or Slurm's default if they do not say.
func (o Options) MaxTasks(ctx context.Context) int {
	const slurmDefault = 1001
	var limits []int
	for name := range strings.SplitSeq(o.clusters(), ",") {
		out, _, _ := call(ctx, "", "scontrol", onCluster(name, "show", "config")...) // sbatch will report a cluster that is down
		for _, m := range arrayLimit.FindAllStringSubmatch(out, -1) {
			if size, err := strconv.Atoi(m[1]); err == nil && size > 0 {
				limits = append(limits, size)
			}
		}
	}
	if limits == nil {
		return slurmDefault
	}
	return slices.Min(limits)
}
