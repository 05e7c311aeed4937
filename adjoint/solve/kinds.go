package solve

import (
	"context"
	"slices"

	"backdraft/adjoint/internal/advice"
	"backdraft/adjoint/internal/check"
	"backdraft/adjoint/internal/footage"
	"backdraft/adjoint/internal/phase"
	"backdraft/adjoint/internal/problem"
	"backdraft/adjoint/internal/replay"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// kind is all that differs between kinds of scene.
type kind interface {
	Suits(*scene.Scene) bool
	// Goals returns what a solve cannot achieve, and an InputError if there is nothing for it to do. Doubts may take longer.
	Goals(*scene.Scene) ([]string, error)
	Doubts(*scene.Scene) []string
	// Simulated refuses, with a cure, a scene that is not one simulation.
	Simulated(s *scene.Scene, cure string) error
	Phases(context.Context, *gpu.Device, *scene.Scene) (*problem.Problem, []phase.Phase, error)
	Replay(context.Context, *gpu.Device, *scene.Scene, ReplayOptions) (*Summary, error)
	Check(context.Context, *gpu.Device, *scene.Scene, check.Request) ([]GradientCheck, error)
}

var kinds = []kind{footage.Kind{}, plain{}}

func kindOf(s *scene.Scene) kind {
	return kinds[slices.IndexFunc(kinds, func(k kind) bool { return k.Suits(s) })]
}

// plain is any scene that no other kind suits.
type plain struct{}

func (plain) Suits(*scene.Scene) bool                { return true }
func (plain) Goals(s *scene.Scene) ([]string, error) { return advice.Goals(s) }
func (plain) Doubts(*scene.Scene) []string           { return nil }
func (plain) Simulated(*scene.Scene, string) error   { return nil }

func (plain) Phases(ctx context.Context, d *gpu.Device, s *scene.Scene) (*problem.Problem, []phase.Phase, error) {
	p, err := problem.New(ctx, d, s)
	if err != nil {
		return nil, nil, err
	}
	return p, phase.For(p), nil
}

func (plain) Replay(ctx context.Context, d *gpu.Device, s *scene.Scene, options ReplayOptions) (*Summary, error) {
	return replay.Replay(ctx, d, s, options)
}

func (plain) Check(ctx context.Context, d *gpu.Device, s *scene.Scene, request check.Request) ([]GradientCheck, error) {
	return check.Gradients(ctx, d, s, request)
}
