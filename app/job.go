package app

import (
	"context"
	"errors"
	"fmt"
	"time"

	"backdraft/adjoint/solve"
	"backdraft/render/export"
	"backdraft/render/export/report"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// job is one command's work on one scene, from the checks before it to the report after it.
type job struct {
	*console
	started time.Time
	scene   *scene.Scene
	largest *scene.Scene // what must fit on the device: the scene, or a finer one
	report  *report.Report

	output *export.Options // nil when nothing is replayed
	files  []string        // what it writes besides frames and the report

	dev     *gpu.Device
	folder  *export.Folder // nil without an output folder
	changed bool           // the folder's old report no longer tells what is in it
}

func newJob(c *console, flags sceneFlags) (*job, error) {
	j := &job{console: c, started: time.Now(), report: report.New()}
	var err error
	if j.scene, err = scene.Open(flags.Scene, flags.Set...); err != nil {
		return nil, err
	}
	j.largest = j.scene
	j.report.SetScene(j.scene)
	return j, nil
}

func (j *job) planOutput(flags outputFlags) error {
	named, _ := j.scene.Camera(flags.Camera)
	if named != nil { // Its name may look like angles.
		flags.Camera = ""
	}
	o, err := flags.options()
	if err != nil {
		return err
	}
	if named != nil {
		o.Through = named.Name
	}
	o.Warn = j.warn
	o.Progress = func(stage string, done, total int) {
		j.Show(fmt.Sprintf("%s: %d of %d", stage, done, total), float64(done)/float64(max(total, 1)))
	}
	j.output = &o
	return o.Check(j.scene, nil)
}

func (j *job) advise() error {
	warnings, err := solve.Advise(j.scene)
	j.warnAll(warnings)
	return err
}

func (j *job) warnAll(warnings []string) {
	for _, warning := range warnings {
		j.warn(warning)
	}
}

func (c *console) warn(text string) { c.Say("warning: %s", text) }

// perform opens the device and the folder, does the work, and reports how it ended.
// Bad input leaves the folder as it was.
func (j *job) perform(device string, dir *string, work func() error) error {
	dev, closeDevice, err := openDevice(device)
	if err == nil {
		defer closeDevice()
		j.dev = dev
		if err = solve.Fits(dev, j.largest); err == nil {
			j.warnAll(solve.FitWarnings(dev, j.largest))
		}
	}
	if scene.IsInput(err) {
		return err
	}
	if dir != nil {
		if err := j.openFolder(*dir); err != nil {
			return err
		}
	}
	if err == nil {
		err = work()
	}
	if j.folder == nil {
		return err
	}
	if j.changed || !scene.IsInput(err) {
		err = worse(err, j.writeReport(err))
	}
	return worse(err, j.folder.Close())
}

func (j *job) openFolder(dir string) error {
	folder, err := export.OpenFolder(dir)
	if err != nil {
		return err
	}
	err = folder.Check(append(j.files, report.Name)...)
	if err == nil && j.output != nil {
		err = j.output.Check(j.scene, folder)
	}
	if err != nil {
		return worse(err, folder.Close())
	}
	j.folder = folder
	return nil
}

// replay writes the frames of a scene, and takes its figures.
func (j *job) replay(ctx context.Context, s *scene.Scene) error {
	return j.replaySolved(ctx, &solve.Result{Scene: s})
}

func (j *job) replaySolved(ctx context.Context, result *solve.Result) error {
	summary, err := export.WriteSolved(ctx, j.dev, result, j.folder, *j.output)
	j.Clear()
	if err == nil {
		j.report.SetSummary(summary)
	}
	return err
}

func (j *job) writeReport(outcome error) error {
	j.report.SetOutcome(outcome)
	j.report.Seconds = report.Figure(time.Since(j.started).Seconds())
	if j.dev != nil {
		j.report.Renderer, j.report.DeviceBytes = new(j.dev.Renderer()), new(j.dev.PeakBytes())
	}
	return j.folder.Write(report.Name, j.report.Write)
}

// summarize tells a person the figures that matter, and where the rest is.
func (j *job) summarize() {
	for _, line := range j.report.Highlights() {
		j.Say("%s", line)
	}
	j.warnAll(j.report.Warnings)
	j.Say("wrote %s in %.1f s", j.folder.Path(""), j.report.Seconds)
}

// worse returns the first error, unless that is only a stop: a failure to save must not hide behind one.
func worse(first, second error) error {
	if first == nil || second != nil && errors.Is(first, context.Canceled) {
		return second
	}
	return first
}
