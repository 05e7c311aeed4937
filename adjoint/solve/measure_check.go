package solve

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// checkMeasured compares the gradient of the first stretch's loss, at its first guess, with finite differences.
func checkMeasured(ctx context.Context, d *gpu.Device, s *scene.Scene, options CheckOptions) (checks []GradientCheck, err error) {
	if options.Grids || options.Start != nil {
		return nil, refuseMeasured(s, "check it on its own grid, and with no start")
	}
	m, err := newMeasurer(ctx, d, s)
	if err != nil {
		return nil, err
	}
	fit, err := m.FirstFit(ctx)
	if err != nil {
		return nil, err
	}
	defer fit.Close()
	loss, findGradient, err := fit.Evaluate(ctx, make([]float64, fit.Len()))
	if findGradient == nil {
		return nil, errors.Join(err, errBlownUp)
	}
	gradient, err := findGradient()
	if err != nil {
		return nil, err
	}
	parts := []Part{{scene.VaryVelocity, 0, fit.Len() - 1}}
	if s.Varies(scene.VaryViscosity) {
		parts = append(parts, Part{scene.VaryViscosity, fit.Len() - 1, fit.Len()})
	}
	done := 0
	c := &checker{settled: -1, measured: func() {
		if done++; options.Progress != nil {
			options.Progress(done, len(parts)*differenceSteps)
		}
	}}
	for _, part := range parts {
		along := line{direction: make([]float64, len(gradient))}
		own := along.direction[part.From:part.To]
		if copy(own, gradient[part.From:]); part.Unknown == scene.VaryViscosity || slices.Max(own) == slices.Min(own) {
			own[0], along.side = 1, 1 // A viscosity may be at its bound of zero.
		}
		floats.Scale(1/floats.Norm(own, 2), own)
		slope := floats.Dot(along.direction, gradient)
		check := GradientCheck{Comparison: Comparison{Name: string(part.Unknown), Adjoint: slope}, Cells: s.Domain.Cells, AtStart: slope, OneSided: along.side != 0}
		if err := c.sweep(ctx, fit, &check, along, loss, 0); err != nil {
			return nil, err
		}
		checks = append(checks, check)
	}
	return checks, nil
}
