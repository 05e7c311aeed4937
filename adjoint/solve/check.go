package solve

import (
	"context"
	"slices"

	"backdraft/adjoint/internal/check"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Check compares each unknown's adjoint gradient with finite differences of the loss, on the scene's own grid.
// Both are slopes along the direction in which a solve would change that unknown. Winds that the scene
// lacks are taken as calm. Where they blow, their centres are checked too.
//
// It shrinks the difference step only until two slopes in a row are within 1%. [CheckGradients] tells more.
func Check(ctx context.Context, d *gpu.Device, s *scene.Scene) ([]Comparison, error) {
	checks, err := kindOf(s).Check(ctx, d, s, check.Request{Brief: true})
	var comparisons []Comparison
	for _, each := range checks {
		comparisons = append(comparisons, each.Comparison)
	}
	return comparisons, err
}

// CheckGradients is [Check] with a sweep of the difference step, and with what is needed to judge a disagreement.
// The checks are in the order of their grids, coarsest first, and then of the unknowns.
func CheckGradients(ctx context.Context, d *gpu.Device, s *scene.Scene, options CheckOptions) ([]GradientCheck, error) {
	return kindOf(s).Check(ctx, d, s, check.Request{CheckOptions: options})
}

// Convergence says what one unknown's checks on ever finer grids show, and returns the order at which the error falls.
// That is NaN where the finite differences are too unsure to tell.
func Convergence(checks []GradientCheck) (order float64, meaning string) {
	return check.Convergence(checks)
}

// ChecksOf picks one unknown's checks.
func ChecksOf(name string, checks []GradientCheck) []GradientCheck {
	return slices.DeleteFunc(slices.Clone(checks), func(c GradientCheck) bool { return c.Name != name })
}
