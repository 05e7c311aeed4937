// Package dye holds footage whose first frame is carried as smoke, and whose later frames are its goals.
// A scene with no such footage has no frames, and every method then answers as suits that, so callers need not ask.
package dye

import (
	"context"
	"math"

	"backdraft/adjoint/goal"
	"backdraft/adjoint/internal/figure"
	"backdraft/adjoint/internal/tape"
	"backdraft/assets/array"
	"backdraft/assets/footage"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// FootageScore says how well the smoke follows the footage. Where that is measured, each frame is
// compared with the one before it, carried by the flow, and that one stands for the first frame below.
type FootageScore struct {
	// Explained is 1 − Σ(smoke − frame)² / Σ(first frame − frame)² over the fitted frames.
	Explained *float64 `json:"explained"`
	// PredictionError is that ratio of sums over the frames that the solver never saw.
	PredictionError *float64 `json:"prediction_error"`
	// VelocityError is the relative error of the initial velocity, where the footage is of a known scene.
	VelocityError *float64 `json:"velocity_error"`
}

// Frames is a scene's footage on its own cells.
type Frames struct {
	// Fitted are the first of them, which a solve may see.
	Fitted []*array.Array
	// Clip is their file, if they have one.
	Clip *footage.Clip

	all   []*array.Array
	every int             // steps from one to the next
	truth lattice.Vectors // the initial velocity behind them, if they were filmed here
}

// Read reads a scene's footage, or films it.
func Read(ctx context.Context, d *gpu.Device, s *scene.Scene) (f *Frames, err error) {
	if s.Footage == nil {
		return &Frames{every: 1}, nil
	}
	f = &Frames{every: s.Footage.Every}
	if s.Footage.Truth == nil {
		err = f.read(ctx, s)
	} else {
		err = f.film(ctx, d, s)
	}
	f.Fitted = f.all
	if fit := s.Footage.Fit; fit > 0 {
		f.Fitted = f.all[:min(fit, len(f.all))]
	}
	return f, err
}

func (f *Frames) read(ctx context.Context, s *scene.Scene) (err error) {
	if f.all, err = s.FramesOn(ctx, s.Domain.Cells); err != nil {
		return err
	}
	if f.Clip, err = s.Clip(ctx); err != nil {
		return err
	}
	// The fit and its score end on a frame that the camera took.
	for len(f.all) > 2 && f.Clip.Missing(len(f.all)-1) {
		f.all = f.all[:len(f.all)-1]
	}
	return nil
}

// film runs the footage's scene on this one's cells and steps.
func (f *Frames) film(ctx context.Context, d *gpu.Device, s *scene.Scene) error {
	truth := s.Footage.Truth.Clone()
	truth.Domain.Cells, truth.Domain.Steps, truth.Domain.Dt = s.Domain.Cells, s.Domain.Steps, s.Domain.Dt
	truth.Keyframes, truth.Footage = nil, nil
	setup, err := sim.NewSetup(truth, truth.Domain)
	if err != nil {
		return err
	}
	g := setup.NewGrid(d)
	defer g.Close()
	_, err = tape.Play(ctx, g, truth, tape.Run{Until: truth.Domain.Steps, Look: func(flow *sim.Flow) error {
		if flow.At() == 0 {
			f.truth = g.Take(flow.Velocity())
		}
		if flow.At()%f.every == 0 {
			f.all = append(f.all, tape.TakeSmoke(g, flow.Smoke(), 1))
		}
		return nil
	}})
	return err
}

// At returns a copy of the frame that falls on a step, or nil.
func (f *Frames) At(step int) *array.Array {
	if step%f.every > 0 || step/f.every >= len(f.all) {
		return nil
	}
	return f.all[step/f.every].Clone()
}

// Unexplained is the most that any colour of the smoke differs from the footage. It is nil between frames.
func (f *Frames) Unexplained(g *sim.Grid, flow *sim.Flow) *array.Array {
	differences := array.OnCells(g.Box, 1)
	if len(f.all) == 0 {
		return differences
	}
	frame := f.At(flow.At())
	if frame == nil {
		return nil
	}
	channels := len(frame.Data) / g.Box.Count()
	for i, smoke := range tape.TakeSmoke(g, flow.Smoke(), channels).Data {
		cell := &differences.Data[i/channels]
		*cell = min(max(*cell, smoke-frame.Data[i], frame.Data[i]-smoke), 1)
	}
	return differences
}

// Tally is what a replay has found of the frames that are no goals.
type Tally struct {
	Predicted     goal.Match
	VelocityError *float64
}

// Watch sees a replay at every step.
func (f *Frames) Watch(g *sim.Grid, flow *sim.Flow, tally *Tally) {
	if flow.At() == 0 && f.truth != nil {
		miss := g.Take(flow.Velocity())
		miss.Add(-1, f.truth)
		tally.VelocityError = figure.Ratio(math.Sqrt(miss.Dot(miss)), math.Sqrt(f.truth.Dot(f.truth)))
	}
	number := flow.At() / f.every
	if number < len(f.Fitted) || f.Clip != nil && f.Clip.Missing(number) {
		return
	}
	if frame := f.At(flow.At()); frame != nil {
		match := (&goal.Smoke{Grid: g, Target: frame, Initial: f.all[0]}).Compare(flow).Match
		tally.Predicted.Miss += match.Miss
		tally.Predicted.InitialMiss += match.InitialMiss
	}
}

// Score is nil with no frames.
func (f *Frames) Score(goals []goal.Entry, verdicts []goal.Verdict, tally Tally) *FootageScore {
	if len(f.all) == 0 {
		return nil
	}
	return &FootageScore{Explained(goals, verdicts), figure.Ratio(tally.Predicted.Miss, tally.Predicted.InitialMiss), tally.VelocityError}
}

// Explained is the share of the fitted frames' change that a flow explains, or nil with none.
func Explained(goals []goal.Entry, verdicts []goal.Verdict) *float64 {
	var miss, initial float64
	for i, g := range goals {
		if m := verdicts[i].Match; m != nil && g.Table == "footage" {
			miss, initial = miss+m.Miss, initial+m.InitialMiss
		}
	}
	return figure.Ratio(initial-miss, initial)
}
