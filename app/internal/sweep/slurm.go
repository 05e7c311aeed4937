package sweep

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"backdraft/sim/scene"
)

// LogFolder is where Slurm writes each task's output, within the sweep's folder.
const LogFolder = "slurm"

// Slurm refuses longer arrays unless its MaxArraySize is raised.
const longestArray = 1000

// Job is a sweep as Slurm sees it.
type Job struct {
	Dir     string // the sweep's folder, absolute
	WorkDir string // where Program runs, so that relative paths keep their meaning
	Program string
	Args    []string // of its sweep command, which solves one task when --task=N is added
	Options []string // the user's own, for sbatch
}

// name is the same for every submission to one folder, so that Queued can find them.
func (j Job) name() string {
	hash := sha256.Sum256([]byte(j.Dir))
	return fmt.Sprintf("backdraft-%x", hash[:4])
}

// Check returns an InputError if the job cannot be submitted from here.
func (j Job) Check() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return scene.Inputf("--slurm needs the program sbatch; run this on the cluster's login node, or leave out --slurm to solve here")
	}
	if strings.Contains(j.Dir, `\`) {
		return scene.Inputf("Slurm cannot write logs under %s, which has a backslash; choose another folder", j.Dir)
	}
	return nil
}

// Queued lists the jobs that are still waiting or running for this folder.
func (j Job) Queued(ctx context.Context) ([]string, error) {
	if _, err := os.Stat(filepath.Join(j.Dir, LogFolder)); err != nil {
		return nil, nil // Nothing was ever submitted.
	}
	out, err := call(exec.CommandContext(ctx, "squeue", "--noheader", "--format=%F", "--name="+j.name()))
	if errors.Is(err, exec.ErrNotFound) {
		return nil, nil
	}
	ids := strings.Fields(out)
	slices.Sort(ids)
	return slices.Compact(ids), err
}

// Submit hands the numbered tasks to sbatch as job arrays, and returns the ids of those accepted.
func (j Job) Submit(ctx context.Context, tasks []int) (ids []string, err error) {
	if err := os.MkdirAll(filepath.Join(j.Dir, LogFolder), 0o777); err != nil {
		return nil, err
	}
	// Slurm expands each % of the whole path, even of the part that a relative one leaves out.
	log := filepath.Join(strings.ReplaceAll(j.Dir, "%", "%%"), LogFolder, "%A_%a.log")
	for chunk := range slices.Chunk(tasks, longestArray) {
		sbatch := exec.CommandContext(ctx, "sbatch", append([]string{
			"--parsable", "--job-name=" + j.name(), fmt.Sprintf("--array=0-%d", len(chunk)-1), "--requeue",
			"--chdir=" + j.Dir, "--output=" + log, "--open-mode=append",
		}, j.Options...)...)
		sbatch.Stdin = strings.NewReader(j.script(chunk))
		out, err := call(sbatch)
		if id, _, _ := strings.Cut(strings.TrimSpace(out), ";"); id != "" {
			ids = append(ids, id)
		}
		if err != nil {
			return ids, err
		}
	}
	return ids, nil
}

// script has no #SBATCH lines, where a user's text could not be quoted.
func (j Job) script(tasks []int) string {
	numbers := make([]string, len(tasks))
	for i, task := range tasks {
		numbers[i] = strconv.Itoa(task)
	}
	return fmt.Sprintf(`#!/bin/sh
set -eu
cd %s
set -- %s
shift "$SLURM_ARRAY_TASK_ID"
exec %s sweep --task="$1" %s
`, quote(j.WorkDir), strings.Join(numbers, " "), quote(j.Program), quote(j.Args...))
}

// quote spells words for sh. A carriage return is kept apart from a following line feed,
// since sbatch refuses a script that seems to have DOS line ends.
func quote(words ...string) string {
	escapes := strings.NewReplacer("'", `'\''`, "\r", "\r''")
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = "'" + escapes.Replace(word) + "'"
	}
	return strings.Join(quoted, " ")
}

// call runs one of Slurm's programs, and puts its complaint in the error.
func call(cmd *exec.Cmd) (string, error) {
	var complaint bytes.Buffer
	cmd.Stderr = &complaint
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s failed (%w): %s", cmd.Args[0], err, strings.TrimSpace(complaint.String()))
	}
	return string(out), err
}
