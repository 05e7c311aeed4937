package app

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"backdraft/app/internal/sweep"
	"backdraft/render/export"
	"backdraft/render/export/report"
	"backdraft/sim/scene"
)

func (w *sweeper) job() (sweep.Job, error) {
	dir, dirErr := filepath.Abs(w.cmd.Out)
	workDir, workDirErr := os.Getwd()
	program, programErr := os.Executable()
	job := sweep.Job{Dir: dir, WorkDir: workDir, Program: program, Args: w.args, Options: w.cmd.Sbatch}
	return job, errors.Join(dirErr, workDirErr, programErr)
}

// solveHere gives each task a process of its own, so that not even a driver's crash stops the next.
func (w *sweeper) solveHere(s *signals, job sweep.Job, pending []int, folder *export.Folder) error {
	for n, i := range pending {
		if err := s.first.Err(); err != nil {
			return err
		}
		task := w.plan.Tasks[i]
		w.Say("[%d/%d] %s", n+1, len(pending), task.Name)
		w.handOver(task)
		child := exec.CommandContext(s.first, job.Program, append([]string{"sweep", fmt.Sprintf("--task=%d", i)}, job.Args...)...)
		child.Stderr = os.Stderr
		child.SysProcAttr = dieWithParent()
		child.Cancel = func() error { return child.Process.Signal(syscall.SIGTERM) }
		err := child.Run()
		if err != nil && s.first.Err() == nil {
			w.fail(task, fmt.Errorf("the solve ended with %w", err))
		}
		w.updateTable(folder)
	}
	return s.first.Err()
}

func (w *sweeper) submit(ctx context.Context, job sweep.Job, pending []int) error {
	removed := map[int]*report.Report{}
	for _, i := range pending {
		if old := w.handOver(w.plan.Tasks[i]); old != nil {
			removed[i] = old
		}
	}
	ids, err := job.Submit(ctx, pending)
	if len(ids) == 0 {
		for i, old := range removed {
			err = worse(err, w.putReport(w.plan.Tasks[i], old))
		}
	}
	if len(ids) > 0 {
		w.Say("submitted to Slurm as job %s; the logs go to %s", strings.Join(ids, ", "), filepath.Join(w.cmd.Out, sweep.LogFolder))
	}
	if err != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}

// solveTask is the work of one child process or Slurm task.
func (w *sweeper) solveTask(s *signals, i int) error {
	if i < 0 || i >= len(w.plan.Tasks) {
		return scene.Inputf("--task %d: this sweep has %d, counted from 0", i, len(w.plan.Tasks))
	}
	task := w.plan.Tasks[i]
	if w.cmd.Slurm {
		w.Say("%s", task.Name)
		defer w.shareTable()
	}
	err := w.solveOf(task).run(w.console, s)
	if err != nil && !errors.Is(err, context.Canceled) {
		w.fail(task, err)
	}
	return err
}

// shareTable brings the table up to date, taking turns with the other tasks.
func (w *sweeper) shareTable() {
	var err error
	for range 50 {
		if err = inFolder(w.cmd.Out, w.writeTable); err == nil {
			return
		}
		time.Sleep(200 * time.Millisecond)
	}
	w.warnOfTable(err)
}
