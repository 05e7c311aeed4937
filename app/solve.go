package app

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"time"

	"backdraft/adjoint/goal"
	"backdraft/adjoint/solve"
	"backdraft/app/internal/progress"
	"backdraft/render/export/report"
	"backdraft/sim/scene"
)

const (
	solvedName     = "solved.toml"
	checkpointName = "checkpoint.bin"

	// A stopped solve is carried to its own grid and replayed only if that is quick. Slurm kills a job 30 s after it asks.
	stoppedCarryTime  = 15 * time.Second
	stoppedReplayTime = 10 * time.Second
)

type solveCommand struct {
	sceneFlags
	Out    string `required:"" placeholder:"DIR" help:"The folder for solved.toml, report.json and the frames."`
	Resume bool   `help:"Go on from the checkpoint in DIR."`
	outputFlags

	// restart starts afresh where the checkpoint is refused.
	restart bool
	// orRun runs a scene that has no goal, in place of refusing it.
	orRun bool
}

func (*solveCommand) Help() string {
	return `A checkpoint is saved every few seconds. Ctrl+C or SIGTERM saves the best result so far.

Examples:

	backdraft solve morph --out out/morph
	backdraft solve morph --out out/morph --resume
	backdraft solve shot.toml --out out/shot --set solve.seconds=60 --format mp4,vdb`
}

func (cmd *solveCommand) Run(c *console) error {
	return interruptible(func(s *signals) error { return cmd.run(c, s) })
}

func (cmd *solveCommand) run(c *console, s *signals) error {
	j, err := cmd.prepare(c)
	if err != nil {
		return err
	}
	work := func() error { return cmd.solve(j, s) }
	if cmd.onlyRuns(j) {
		j.warnAll(solve.Warnings(j.scene))
		work = func() error { return j.replay(s.first, &solve.Result{Scene: j.scene}) }
	} else if !cmd.Loop {
		if err := j.advise(); err != nil {
			return err
		}
	}
	if err := j.perform(cmd.Device, &cmd.Out, work); err != nil {
		return err
	}
	j.summarize()
	return nil
}

func (cmd *solveCommand) onlyRuns(j *job) bool { return cmd.orRun && !goal.Any(j.scene) }

func (cmd *solveCommand) prepare(c *console) (*job, error) {
	j, err := newJob(c, cmd.sceneFlags)
	if err != nil {
		return nil, err
	}
	if err := j.planOutput(cmd.outputFlags); err != nil {
		return nil, err
	}
	j.files = []string{solvedName, checkpointName}
	request, err := json.Marshal(struct {
		Problem scene.Fingerprint
		Solve   scene.Solve
		Look    scene.Look
		Output  outputFlags
		Cameras []scene.Camera `json:",omitempty"`
	}{j.scene.Fingerprint(), j.scene.Solve, j.scene.Look, cmd.outputFlags, j.scene.Cameras})
	j.Report.Request = fmt.Sprintf("%.16x", sha256.Sum256(request))
	return j, err
}

func (cmd *solveCommand) solve(j *job, s *signals) error {
	if cmd.Loop {
		if err := j.closeLoop(s.first); err != nil {
			return err
		}
	}
	result, err := cmd.search(s.first, j)
	j.Clear()
	if result == nil || len(result.Iterations) == 0 && err != nil && !errors.Is(err, context.Canceled) {
		return err // Nothing was found that should replace an earlier result.
	}
	j.Report.SetResult(result)
	if saveErr := j.Folder.SaveScene(solvedName, result.Scene); saveErr != nil {
		return worse(err, saveErr)
	}
	j.changed = true
	if err == nil {
		err = j.Folder.Remove(report.Name)
	}
	if err == nil {
		err = j.replay(s.first, result)
	} else if errors.Is(err, context.Canceled) {
		err = worse(err, replayStopped(s.second, j, result))
	}
	if err != nil {
		// Frames of an earlier result must not pass for those of this one.
		err = worse(err, j.Folder.RemoveStale())
	}
	return err
}

// closeLoop adds a loop's goals to the scene, which may have had none to advise on before.
func (j *job) closeLoop(ctx context.Context) error {
	steered, err := j.Output.Steered(ctx, j.Device, j.scene)
	if err != nil {
		return err
	}
	j.scene = steered
	j.Report.SetScene(steered)
	return j.advise()
}

func (cmd *solveCommand) search(ctx context.Context, j *job) (*solve.Result, error) {
	view := solveView{meter: j.Meter, limits: j.scene.Solve}
	var saveErr error
	options := solve.Options{Improved: view.improved, Status: view.changed, Replay: new(j.Output.Replay(j.scene)), Save: func(checkpoint []byte) error {
		saveErr = j.Folder.Write(checkpointName, writeBytes(checkpoint))
		return saveErr
	}}
	if cmd.Resume {
		checkpoint, err := os.ReadFile(j.Folder.Path(checkpointName))
		switch {
		case err == nil:
			j.Say("resuming from %s", j.Folder.Path(checkpointName))
			options.Resume = checkpoint
		case !errors.Is(err, fs.ErrNotExist):
			return nil, scene.Inputf("cannot resume: %w", err)
		case !cmd.restart:
			j.warn(fmt.Sprintf("%s has no checkpoint, so the solve starts from the beginning", cmd.Out))
		}
	}
	j.Say("solving on %s", j.Device.Renderer())
	result, err := solve.Solve(ctx, j.Device, j.scene, options)
	if cmd.restart && options.Resume != nil && scene.IsInput(err) {
		j.warn(fmt.Sprintf("starting again: %v", err))
		options.Resume = nil
		result, err = solve.Solve(ctx, j.Device, j.scene, options)
	}
	return result, worse(err, saveErr)
}

// replayStopped makes the report safe first, and then gives it figures and frames if there is time.
func replayStopped(ctx context.Context, j *job, best *solve.Result) error {
	if err := worse(j.WriteReport(context.Canceled), j.Folder.RemoveStale()); err != nil {
		return err
	}
	if err := carryStopped(ctx, j, best); err != nil {
		return err
	}
	j.Say("saved %s; --resume goes on from here. Replaying it, which Ctrl+C skips", j.Folder.Path(solvedName))
	ctx, cancel := context.WithTimeout(ctx, stoppedReplayTime)
	defer cancel()
	err := j.replay(ctx, best)
	if err != nil && ctx.Err() != nil {
		j.Say("the replay was cut short; backdraft run on %s writes every frame", solvedName)
		return nil
	}
	return err
}

// carryStopped replaces a saved result from a coarse level by one that gives the same flow on the scene's own grid.
func carryStopped(ctx context.Context, j *job, best *solve.Result) error {
	if !j.NeedsCarry(best) {
		return nil
	}
	j.Say("carrying the result from a coarser grid to the scene's, which Ctrl+C skips")
	ctx, cancel := context.WithTimeout(ctx, stoppedCarryTime)
	defer cancel()
	if j.Carry(ctx, best) != nil {
		j.warn(fmt.Sprintf("%s has winds for a coarser grid, since carrying them did not finish; --resume mends that", solvedName))
		return j.Device.Err()
	}
	return j.Folder.SaveScene(solvedName, best.Scene)
}

// solveView words the state of a solve for the meter.
type solveView struct {
	meter  *progress.Meter
	limits scene.Solve
	status string
	last   solve.Iteration
}

func (v *solveView) improved(it solve.Iteration, _ *scene.Scene) {
	v.last = it
	v.show()
}

func (v *solveView) changed(status string) {
	v.status = status
	v.show()
}

func (v *solveView) show() {
	var parts []string
	if v.last.Number > 0 {
		parts = append(parts, fmt.Sprintf("iteration %d, loss %.4g", v.last.Number, v.last.Loss))
	}
	if v.status != "" {
		parts = append(parts, v.status)
	}
	fraction := float64(progress.Unknown)
	if most := v.limits.Iterations; most != nil && *most > 0 {
		fraction = float64(v.last.Number) / float64(*most)
	}
	if most := v.limits.Seconds; most != nil && *most > 0 {
		fraction = max(fraction, v.last.Seconds / *most)
	}
	v.meter.Show(strings.Join(parts, ": "), fraction)
}
