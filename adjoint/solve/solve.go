// Package solve varies a scene's unknowns to meet its goals, replays scenes, and checks gradients.
// Its functions run on the goroutine that owns the device, and call their callbacks there.
package solve

import (
	"context"
	"slices"
	"time"

	"backdraft/adjoint/internal/advice"
	"backdraft/adjoint/internal/footage"
	"backdraft/adjoint/internal/phase"
	"backdraft/adjoint/internal/problem"
	"backdraft/adjoint/internal/replay"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Result is the best that a solve found.
type Result struct {
	Scene           *scene.Scene // with its unknowns filled in
	Iterations      []Iteration
	BackwardSeconds *float64 // of the last backward pass on the scene's own grid
	Warnings        []string // of a solve that ended far from its goal, with what to try

	recording *replay.Recording // of the pass behind Scene, or nil
}

// Solve varies a scene's unknowns to meet its goals, until a limit of the scene's is reached or progress stops.
// If the context ends first, or the work fails, it returns the best result so far beside the error.
// It carries on from any winds that the scene has, up to the first goal that has changed since they were solved.
// A result that was stopped on a coarse level needs [Carry].
func Solve(ctx context.Context, d *gpu.Device, s *scene.Scene, options Options) (*Result, error) {
	began := time.Now()
	if _, err := kindOf(s).Goals(s); err != nil {
		return nil, err
	}
	p, phases, err := kindOf(s).Phases(ctx, d, s)
	if err != nil {
		return nil, err
	}
	v, err := phase.NewSolver(p, phases, options, began)
	if err != nil {
		return nil, err
	}
	err = v.Run(ctx, phases)
	result := &Result{Scene: v.BestScene(), Iterations: v.Iterations}
	if err == nil {
		result.Warnings, result.recording = v.Shortfalls(), v.Recording.Of(result.Scene)
	}
	if v.Backward > 0 {
		result.BackwardSeconds = &v.Backward
	}
	return result, err
}

// Advise looks a scene over before a solve, with no device. It returns Warnings and what the solve
// cannot achieve, and an InputError if there is nothing for it to do.
func Advise(s *scene.Scene) (warnings []string, err error) {
	warnings, err = kindOf(s).Goals(s)
	if err != nil {
		return Warnings(s), err
	}
	return slices.Concat(Warnings(s), warnings, kindOf(s).Doubts(s)), nil
}

// Warnings lists what may surprise whoever simulates a scene, with or without a goal. It needs no device.
func Warnings(s *scene.Scene) []string { return advice.Warnings(s) }

// SuitFootage returns a scene set up for what the first frames of its footage show. For particles, or a flow that
// crosses a side, that is one which measures the whole clip: it has unseen sides and the frames' proportions.
// Any other scene comes back as it is. It needs no device.
func SuitFootage(ctx context.Context, s *scene.Scene) (*scene.Scene, error) {
	return footage.Suit(ctx, s)
}

// Fits returns an InputError that names the largest grid that would fit, if a scene is too large for a device.
func Fits(d *gpu.Device, s *scene.Scene) error { return problem.Fits(d, s) }

// FitWarnings warns if a scene needs more video memory than a device reports. It may run even so.
func FitWarnings(d *gpu.Device, s *scene.Scene) []string { return problem.FitWarnings(d, s) }

// MatchedShares returns, for each keyframe whose size the flow decides, the share that Scene.TargetFilling takes.
func MatchedShares(ctx context.Context, d *gpu.Device, s *scene.Scene) (map[int]*float64, error) {
	p, err := problem.New(ctx, d, s)
	if err != nil {
		return nil, err
	}
	return p.Shares, nil
}

// NeedsCarry reports whether a scene's winds were solved on a coarser grid, as those of a solve that was stopped early are.
func NeedsCarry(s *scene.Scene) bool { return problem.SolvedOnFewer(s, s.Domain.Cells) }

// Carry returns a scene whose winds give, on its own grid, the flow that they gave on the coarser one where they were solved.
// That takes one forward pass. A scene that needs none is returned as it is.
func Carry(ctx context.Context, d *gpu.Device, s *scene.Scene) (*scene.Scene, error) {
	if !NeedsCarry(s) {
		return s, nil
	}
	return problem.Carry(ctx, d, s)
}
