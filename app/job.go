package app

import (
	"context"
	"errors"
	"fmt"
	"time"

	"backdraft/adjoint/solve"
	"backdraft/render/export/delivery"
	"backdraft/sim/scene"
)

// job is one command's work on one scene, from the checks before it to the report after it.
type job struct {
	*console
	*delivery.Delivery
	scene   *scene.Scene
	largest *scene.Scene // what must fit on the device: the scene, or a finer one
	files   []string     // what it writes besides frames and the report
	changed bool         // the folder's old report no longer tells what is in it
}

func newJob(c *console, flags sceneFlags) (*job, error) {
	started := time.Now()
	s, err := scene.Open(flags.Scene, flags.Set...)
	if err != nil {
		return nil, err
	}
	j := &job{console: c, Delivery: delivery.New(s), scene: s, largest: s}
	j.Started = started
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
	j.Output = &o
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
		j.Device = dev
		if err = solve.Fits(dev, j.largest); err == nil {
			j.warnAll(solve.FitWarnings(dev, j.largest))
		}
	}
	if scene.IsInput(err) {
		return err
	}
	if dir != nil {
		if err := j.Open(*dir, j.scene, j.files...); err != nil {
			return err
		}
	}
	if err == nil {
		err = work()
	}
	if j.Folder == nil {
		return err
	}
	if j.changed || !scene.IsInput(err) {
		err = worse(err, j.WriteReport(err))
	}
	return worse(err, j.Close())
}

// replay writes the frames of a result, and takes its figures.
func (j *job) replay(ctx context.Context, result *solve.Result) error {
	defer j.Clear()
	return j.Replay(ctx, result)
}

// summarize tells a person the figures that matter, and where the rest is.
func (j *job) summarize() {
	for _, line := range j.Report.Highlights() {
		j.Say("%s", line)
	}
	j.warnAll(j.Report.Warnings)
	j.Say("wrote %s in %.1f s", j.Folder.Path(""), j.Report.Seconds)
}

// worse returns the first error, unless that is only a stop: a failure to save must not hide behind one.
func worse(first, second error) error {
	if first == nil || second != nil && errors.Is(first, context.Canceled) {
		return second
	}
	return first
}
