// Package footage is all that is special about solving, playing and checking a scene that has footage.
// Dye in a closed box is one simulation, fitted to ever more frames. Anything else is measured, a few frames at a time.
package footage

import (
	"context"

	"backdraft/adjoint/internal/advice"
	"backdraft/adjoint/internal/check"
	"backdraft/adjoint/internal/phase"
	"backdraft/adjoint/internal/problem"
	"backdraft/adjoint/internal/replay"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Kind is the kind of scene that has footage.
type Kind struct{}

// Suits reports whether a scene has footage.
func (Kind) Suits(s *scene.Scene) bool { return s.Footage != nil }

// Phases poses a scene, and lists the phases of its solve.
func (Kind) Phases(ctx context.Context, d *gpu.Device, s *scene.Scene) (*problem.Problem, []phase.Phase, error) {
	if s.Measured() || isClosedPair(ctx, s) {
		return &problem.Problem{Device: d, Scene: s}, []phase.Phase{measuring{}}, problem.CheckOn(d, s)
	}
	p, err := problem.New(ctx, d, s)
	if err != nil {
		return nil, nil, err
	}
	return p, dyePhases(p), nil
}

// Replay plays a scene.
func (Kind) Replay(ctx context.Context, d *gpu.Device, s *scene.Scene, options replay.ReplayOptions) (*replay.Summary, error) {
	if s.Measured() {
		return replayMeasured(ctx, d, s, options)
	}
	return replay.Replay(ctx, d, s, options)
}

// Check compares a scene's gradients with finite differences.
func (k Kind) Check(ctx context.Context, d *gpu.Device, s *scene.Scene, request check.Request) ([]check.GradientCheck, error) {
	if s.Measured() {
		return checkMeasured(ctx, d, s, request.CheckOptions)
	}
	return check.Gradients(ctx, d, s, request)
}

// Goals returns what a solve cannot achieve, and an InputError if there is nothing for it to do.
func (Kind) Goals(s *scene.Scene) ([]string, error) {
	if s.Measured() {
		return unknownsNotMeasured(s), advice.Basics(s)
	}
	return advice.Goals(s)
}

// Doubts warns of what the first frames show, and the scene does not allow for.
func (Kind) Doubts(s *scene.Scene) []string { return adviseFootage(s) }

// Simulated refuses a scene that is not one simulation of its own box.
func (Kind) Simulated(s *scene.Scene, cure string) error {
	if !s.Measured() {
		return nil
	}
	return s.Errorf("footage", "this flow is measured in stretches, frame against frame, and is not one simulation; %s", cure)
}
