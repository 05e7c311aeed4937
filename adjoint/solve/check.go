package solve

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/control"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Check compares each unknown's adjoint gradient with finite differences of the loss, on the scene's own grid.
// Both are slopes along the direction in which a solve would change that unknown. Winds that the scene
// lacks are taken as calm. Where they blow, their centres are checked too.
func Check(ctx context.Context, d *gpu.Device, s *scene.Scene) ([]Comparison, error) {
	if s = s.Clone(); s.Varies(scene.VaryWind) && !s.Varies(scene.VaryWindCenter) && control.Blows(s.Wind.Table) {
		s.Solve.Vary = append(s.Solve.Vary, scene.VaryWindCenter)
	}
	o, err := NewObjective(ctx, d, s)
	if err != nil {
		return nil, err
	}
	defer o.Close()
	loss, findGradient, err := o.Evaluate(ctx, o.Origin())
	if err != nil {
		return nil, err
	}
	if findGradient == nil {
		return nil, o.level.blownUp(o.level.last)
	}
	gradient, err := findGradient()
	if err != nil {
		return nil, err
	}
	var comparisons []Comparison
	for _, part := range o.Parts() {
		if control.Idle(o.base, part.Unknown) != "" || part.Unknown == scene.VaryWindCenter && !control.Blows(s.Wind.Table) {
			continue
		}
		direction := o.Origin()
		copy(direction[part.From:part.To], gradient[part.From:])
		comparison := Comparison{Name: string(part.Unknown), Adjoint: floats.Norm(direction, 2)}
		if comparison.Adjoint > 0 {
			floats.Scale(1/comparison.Adjoint, direction)
		} else {
			direction[part.To-1] = 1
		}
		oneSided := part.Unknown == scene.VaryViscosity && s.Domain.Viscosity == 0
		comparison.FiniteDifference, err = o.slope(ctx, direction, loss, min(0.03*loss/comparison.Adjoint, 0.03), oneSided)
		if err != nil {
			return nil, err
		}
		comparisons = append(comparisons, comparison)
	}
	return comparisons, nil
}

// slope shrinks a central difference's step until two in a row agree. Failing that, it takes the pair that came closest.
func (o *Objective) slope(ctx context.Context, direction []float64, loss, step float64, oneSided bool) (settled float64, err error) {
	if !(step > 0) {
		step = 0.01
	}
	last, closest := math.NaN(), math.Inf(1)
	for try := 0; try < 6 && closest > 0.01; try, step = try+1, step/3 {
		var ends [2]float64
		for i, sign := range []float64{1, -1} {
			if ends[i], _, err = o.Evaluate(ctx, floats.ScaleTo(o.Origin(), sign*step, direction)); err != nil {
				return 0, err
			}
		}
		slope := (ends[0] - ends[1]) / (2 * step)
		if oneSided {
			slope *= 2 // The end below zero was held at zero.
		}
		if gap := math.Abs(slope-last) / max(math.Abs(slope), 1e-12*loss, math.SmallestNonzeroFloat64); gap < closest {
			settled, closest = slope, gap
		}
		last = slope
	}
	return settled, nil
}
