package app

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"backdraft/adjoint/solve"
	"backdraft/app/internal/sweep"
	"backdraft/render/export"
	"backdraft/render/export/report"
	"backdraft/sim/scene"
)

const tableName = "sweep.csv"

type sweepCommand struct {
	sceneFlags
	Out    string   `required:"" placeholder:"DIR" help:"The folder for sweep.csv, and for a folder of each solve."`
	Over   []string `required:"" sep:"none" placeholder:"KEY=V1,V2,..." help:"A key, and the values to try. Repeatable."`
	Slurm  bool     `help:"Submit the solves to Slurm as a job array."`
	Sbatch []string `sep:"none" placeholder:"OPTION" help:"An option for sbatch, as in --sbatch=--gres=gpu:1. Repeatable."`
	Status bool     `help:"Only print the table."`
	Resume bool     `hidden:""` // It always does.
	Task   *int     `hidden:""` // The one combination that a child process or a Slurm task solves.
	outputFlags
}

func (*sweepCommand) Help() string {
	return `Run again, it skips what is done and resumes the rest. One failure stops no other.
A scene with no goal is only run, and the table has the forces on its obstacles.

Examples:

	backdraft sweep morph --out out/seeds --over solve.seed=1,2,3
	backdraft sweep morph --out out/grids --over 'domain.cells=[64,64],[96,96]' --over method.long=5,10
	backdraft sweep shot.toml --out out/shot --over wind.count=1000,3000 --slurm --sbatch=--time=30`
}

// sweeper is one sweep under way.
type sweeper struct {
	*console
	cmd  *sweepCommand
	plan *sweep.Plan
	args []string // those after "sweep", which each task is given again
	// known overrules what is in a task's folder, which may be out of date or may have refused a report.
	known    map[string]*report.Report
	failures int
}

func (cmd *sweepCommand) Run(c *console, parsed *kong.Context) error {
	plan, err := sweep.NewPlan(cmd.Over)
	if err != nil {
		return err
	}
	if len(cmd.Sbatch) > 0 && !cmd.Slurm {
		return scene.Inputf("--sbatch needs --slurm")
	}
	w := &sweeper{console: c, cmd: cmd, plan: plan, known: map[string]*report.Report{}}
	w.args = parsed.Args[slices.Index(parsed.Args, "sweep")+1:]
	if cmd.Status {
		return w.printTable(w.table().Lines())
	}
	return interruptible(func(s *signals) error {
		if cmd.Task != nil {
			return w.solveTask(s, *cmd.Task)
		}
		return w.run(s)
	})
}

func (w *sweeper) run(s *signals) error {
	pending, refused, err := w.survey(s.first)
	if err != nil {
		return err
	}
	job, err := w.job()
	if err != nil {
		return err
	}
	if err := w.checkMeans(job, pending); err != nil {
		return err
	}
	if queued, err := job.Queued(s.first); err != nil {
		return err
	} else if len(queued) > 0 {
		w.Say("Slurm is still at work on this folder, as job %s; nothing more is started", strings.Join(queued, ", "))
		return w.printTable(w.table().Lines())
	}
	folder, err := export.OpenFolder(w.cmd.Out)
	if err != nil {
		return err
	}
	if err := w.begin(folder, pending, refused); err != nil {
		return worse(err, folder.Close())
	}
	if !w.cmd.Slurm {
		err = worse(w.solveHere(s, job, pending, folder), folder.Close())
	} else if err = folder.Close(); err == nil { // The tasks keep the table from here on.
		err = w.submit(s.first, job, pending)
	}
	err = worse(err, w.printTable(w.table().Lines()))
	if err == nil && w.failures > 0 {
		err = fmt.Errorf("%d of %d solves failed; %s says why", w.failures, len(w.plan.Tasks), folder.Path(tableName))
	}
	return err
}

// solveOf is the command that solves one combination.
func (w *sweeper) solveOf(task sweep.Task) *solveCommand {
	flags := w.cmd.sceneFlags
	flags.Set = slices.Concat(flags.Set, task.Overrides)
	return &solveCommand{sceneFlags: flags, Out: w.dirOf(task), Resume: true, outputFlags: w.cmd.outputFlags, restart: true, orRun: true}
}

// survey finds the tasks that are left to solve, and those that are bad input. When all are bad, so is the sweep.
func (w *sweeper) survey(ctx context.Context) (pending []int, refused map[int]error, err error) {
	defer w.Clear()
	refused = map[int]error{}
	for i, task := range w.plan.Tasks {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		if i >= 10 {
			w.Show("reading the scenes", float64(i)/float64(len(w.plan.Tasks)))
		}
		cmd := w.solveOf(task)
		j, err := cmd.prepare(w.console)
		if err == nil && len(refused) == i && !cmd.onlyRuns(j) {
			// Advice takes time, so it is sought only until one combination makes sense.
			_, err = solve.Advise(j.scene)
		}
		if err != nil {
			refused[i] = err
		} else if !isDone(cmd.Out, j.Report.Request, !cmd.onlyRuns(j)) {
			pending = append(pending, i)
		}
	}
	if len(refused) == len(w.plan.Tasks) {
		return nil, nil, refused[0]
	}
	return pending, refused, nil
}

func isDone(dir, request string, solves bool) bool {
	r, err := report.Read(dir)
	if err != nil || r.Status != report.Done || r.Request != request {
		return false
	}
	_, err = os.Stat(filepath.Join(dir, solvedName))
	return err == nil || !solves
}

// checkMeans finds a missing sbatch or a wrong --device once, before every task would.
func (w *sweeper) checkMeans(job sweep.Job, pending []int) error {
	switch {
	case len(pending) == 0:
		return nil
	case w.cmd.Slurm:
		return job.Check()
	}
	_, closeDevice, err := openDevice(w.cmd.Device)
	if err == nil {
		closeDevice()
	}
	return err
}

// begin makes the table tell how things stand before any solve.
func (w *sweeper) begin(folder *export.Folder, pending []int, refused map[int]error) error {
	if err := folder.Check(tableName); err != nil {
		return err
	}
	w.Say("%d to solve, %d done already", len(pending), len(w.plan.Tasks)-len(pending)-len(refused))
	for i, task := range w.plan.Tasks {
		if err := refused[i]; err != nil {
			w.Say("%s: %v", task.Name, err)
			w.fail(task, err)
		}
	}
	for _, i := range pending {
		if task := w.plan.Tasks[i]; w.outdated(task) != nil {
			w.known[task.Name] = sweep.Waiting()
		}
	}
	w.updateTable(folder)
	return nil
}

func (w *sweeper) dirOf(task sweep.Task) string { return filepath.Join(w.cmd.Out, task.Name) }

// outdated returns a pending task's report, if it has one that could pass for the coming outcome.
func (w *sweeper) outdated(task sweep.Task) *report.Report {
	if r, err := report.Read(w.dirOf(task)); err == nil && r.Status != report.Stopped {
		return r
	}
	return nil
}

// handOver removes and returns a task's outdated report, so that its folder speaks for it from now on.
func (w *sweeper) handOver(task sweep.Task) *report.Report {
	delete(w.known, task.Name)
	old := w.outdated(task)
	if old != nil {
		// The task itself will name any fault of its folder.
		_ = inFolder(w.dirOf(task), func(f *export.Folder) error { return f.Remove(report.Name) })
	}
	return old
}

// fail notes a failure, and sees that the task's report tells of one.
func (w *sweeper) fail(task sweep.Task, cause error) {
	r, err := report.Read(w.dirOf(task))
	if err != nil || r.Status != report.Failed || scene.IsInput(cause) {
		r = report.New()
		r.SetOutcome(cause)
		_ = w.putReport(task, r) // The table has it even so.
	}
	w.known[task.Name] = r
	w.failures++
}

func (w *sweeper) putReport(task sweep.Task, r *report.Report) error {
	return inFolder(w.dirOf(task), func(f *export.Folder) error { return f.Write(report.Name, r.Write) })
}

func (w *sweeper) table() sweep.Table { return sweep.Read(w.plan, w.cmd.Out, w.known) }

func (w *sweeper) writeTable(folder *export.Folder) error {
	return folder.Write(tableName, w.table().WriteCSV)
}

// updateTable only warns of a failure, as when a spreadsheet holds the file: each solve's own report has its results.
func (w *sweeper) updateTable(folder *export.Folder) {
	if err := w.writeTable(folder); err != nil {
		w.warnOfTable(err)
	}
}

func (w *sweeper) warnOfTable(err error) {
	w.warn(fmt.Sprintf("%s is out of date until it can be written; the same command brings it up to date: %v", tableName, err))
}

func inFolder(dir string, work func(*export.Folder) error) error {
	folder, err := export.OpenFolder(dir)
	if err != nil {
		return err
	}
	return worse(work(folder), folder.Close())
}
