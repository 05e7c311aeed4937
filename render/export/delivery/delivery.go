// Package delivery takes a result to a folder, in the same way for the command line and the window:
// it carries the result to the scene's own grid, replays it into frames, and reports how all that ended.
package delivery

import (
	"context"
	"errors"
	"os"
	"time"

	"backdraft/adjoint/solve"
	"backdraft/render/export"
	"backdraft/render/export/report"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Delivery is one piece of work on its way to a folder.
type Delivery struct {
	Started time.Time
	Report  *report.Report
	Device  *gpu.Device     // nil if none could be opened
	Output  *export.Options // nil if nothing is replayed
	Folder  *export.Folder  // nil until Open

	reserve *os.File
}

// New begins the report of some work on a scene.
func New(s *scene.Scene) *Delivery {
	d := &Delivery{Started: time.Now(), Report: report.New()}
	d.Report.SetScene(s)
	return d
}

// Open opens the folder, if the scene's frames, the report and some other files may all be written there.
func (d *Delivery) Open(dir string, s *scene.Scene, files ...string) error {
	folder, err := export.OpenFolder(dir)
	if err != nil {
		return err
	}
	err = folder.Check(append(files, report.Name)...)
	if err == nil && d.Output != nil {
		err = d.Output.Check(s, folder)
	}
	if err != nil {
		_ = folder.Close() // Nothing has been written.
		return err
	}
	d.Folder = folder
	d.reserveRoom()
	return nil
}

// reserveBytes holds the report of some thousands of iterations.
const reserveBytes = 1 << 20

// reserveRoom takes some of the disk, so that work which fills the rest can still say so. It takes what there is, and never fails.
func (d *Delivery) reserveRoom() {
	file, err := os.CreateTemp(d.Folder.Path(""), ".reserve-")
	if err != nil {
		return
	}
	// With no name, the file goes with the process however that ends. Windows refuses, and releaseRoom removes it.
	_ = os.Remove(file.Name())
	_, _ = file.Write(make([]byte, reserveBytes))
	d.reserve = file
}

func (d *Delivery) releaseRoom() {
	if d.reserve != nil {
		_ = d.reserve.Close()
		_ = os.Remove(d.reserve.Name())
		d.reserve = nil
	}
}

// NeedsCarry reports whether a result has winds of a coarser grid. A refinement follows the flow on that grid, and needs none.
func (d *Delivery) NeedsCarry(result *solve.Result) bool {
	return solve.NeedsCarry(result.Scene) && d.Output.Refine == nil
}

// Carry gives such a result winds that make the same flow on the scene's own grid.
func (d *Delivery) Carry(ctx context.Context, result *solve.Result) error {
	if !d.NeedsCarry(result) {
		return nil
	}
	if d.Output.Progress != nil {
		d.Output.Progress("carrying the result to the scene's grid", 0, 1)
	}
	carried, err := solve.Carry(ctx, d.Device, result.Scene)
	if err == nil {
		result.Scene = carried
	}
	return err
}

// Replay writes a result's frames, and takes its figures.
func (d *Delivery) Replay(ctx context.Context, result *solve.Result) error {
	summary, err := export.WriteSolved(ctx, d.Device, result, d.Folder, *d.Output)
	if err == nil {
		d.Report.SetSummary(summary)
	}
	return err
}

// WriteReport says how the work has ended, or would if it were killed now.
func (d *Delivery) WriteReport(outcome error) error {
	d.Report.SetOutcome(outcome)
	d.Report.Seconds = report.Figure(time.Since(d.Started).Seconds())
	if d.Device != nil {
		d.Report.Renderer, d.Report.DeviceBytes = new(d.Device.Renderer()), new(d.Device.PeakBytes())
	}
	d.releaseRoom()
	defer d.reserveRoom()
	return d.Folder.Write(report.Name, d.Report.Write)
}

// Close releases the folder.
func (d *Delivery) Close() error {
	d.releaseRoom()
	return d.Folder.Close()
}

// Deliver carries a result, replays it, reports, and closes the folder.
func (d *Delivery) Deliver(ctx context.Context, result *solve.Result) error {
	err := d.Carry(ctx, result)
	if err == nil {
		err = d.Replay(ctx, result)
	}
	return errors.Join(err, d.WriteReport(err), d.Close())
}
