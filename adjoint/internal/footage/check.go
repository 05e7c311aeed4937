package footage

import (
	"context"
	"errors"

	"backdraft/adjoint/internal/check"
	"backdraft/adjoint/internal/measure"
	"backdraft/adjoint/internal/problem"
	"backdraft/adjoint/internal/tape"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// checkMeasured compares the gradient of the first stretch's loss, at its first guess, with finite differences.
func checkMeasured(
	ctx context.Context, d *gpu.Device, s *scene.Scene, options check.CheckOptions,
) (checks []check.GradientCheck, err error) {
	if options.Grids || options.Start != nil {
		return nil, Kind{}.Simulated(s, "check it on its own grid, and with no start")
	}
	if err := problem.CheckOn(d, s); err != nil {
		return nil, err
	}
	m, err := measure.New(ctx, d, s)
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
		return nil, errors.Join(err, tape.ErrBlownUp)
	}
	gradient, err := findGradient()
	if err != nil {
		return nil, err
	}
	parts := []problem.Part{{Unknown: scene.VaryVelocity, To: fit.Len() - 1}}
	if s.Varies(scene.VaryViscosity) {
		parts = append(parts, problem.Part{Unknown: scene.VaryViscosity, From: fit.Len() - 1, To: fit.Len()})
	}
	measured := check.Counter(options, len(parts))
	for _, part := range parts {
		// A viscosity may be at its bound of zero.
		found, err := check.Along(ctx, fit, loss, gradient, part, part.Unknown == scene.VaryViscosity, measured)
		if err != nil {
			return nil, err
		}
		found.Cells = s.Domain.Cells
		checks = append(checks, found)
	}
	return checks, nil
}
