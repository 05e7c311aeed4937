package check

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/control"
	"backdraft/adjoint/internal/problem"
)

// Evaluator is a loss of some unknowns, as [problem.Objective.Evaluate] gives it.
type Evaluator interface {
	Evaluate(ctx context.Context, x []float64) (loss float64, gradient func() ([]float64, error), err error)
}

// line is where a check takes finite differences: through x = 0, along a direction of length one.
type line struct {
	direction []float64
	side      float64 // 1 or −1 if a bound allows steps only that way along it, and otherwise 0
	grain     float64 // see control.Grainy; 0 for a smooth loss
}

// lineOf follows one unknown's part of a gradient. Of entries whose bounds allow opposite sides, it leaves out the lesser share.
func lineOf(c control.Control, part problem.Part, gradient []float64) line {
	l := line{direction: make([]float64, len(gradient))}
	own, ways := l.direction[part.From:part.To], make([]float64, c.Len())
	if bounded, ok := c.(control.Bounded); ok {
		ways = bounded.Ways()
	}
	for _, choice := range [][]float64{gradient[part.From:], ways, {1}} {
		if copy(own, choice); floats.Norm(own, 1) != 0 {
			break
		}
	}
	if allowed := floats.MulTo(make([]float64, len(own)), own, ways); slices.ContainsFunc(allowed, func(a float64) bool { return a != 0 }) {
		l.side = math.Copysign(1, floats.Sum(allowed))
		for i := range own {
			if allowed[i]*l.side < 0 {
				own[i] = 0
			}
		}
	}
	floats.Scale(1/floats.Norm(own, 2), own)
	if grainy, ok := c.(control.Grainy); ok {
		l.grain = grainy.Grain(own)
	}
	return l
}

// steps lists those of a sweep, longest first, given the step at which the loss is expected to vanish.
func (l line) steps(vanishes float64) (steps []float64) {
	if l.grain > 0 {
		return []float64{3 * l.grain, 2 * l.grain}
	}
	step := longestStep * min(vanishes, 1)
	if !(step > 0) {
		step = longestStep / stepRatio
	}
	for ; len(steps) < differenceSteps; step /= stepRatio {
		steps = append(steps, step)
	}
	return steps
}

// difference is the slope along the line to second order in the step, given the loss at x = 0.
func (l line) difference(ctx context.Context, o Evaluator, loss, step float64) (slope float64, risesBothWays bool, err error) {
	offsets := [2]float64{step, -step}
	if l.side != 0 {
		offsets = [2]float64{l.side * step, l.side * step / 2}
	}
	var rises [2]float64
	for i, offset := range offsets {
		if rises[i], _, err = o.Evaluate(ctx, floats.ScaleTo(make([]float64, len(l.direction)), offset, l.direction)); err != nil {
			return 0, false, err
		}
		rises[i] -= loss
	}
	if l.side != 0 {
		return (4*rises[1] - rises[0]) / offsets[0], false, nil
	}
	return (rises[0] - rises[1]) / (2 * step), min(rises[0], rises[1]) > 0, nil
}
