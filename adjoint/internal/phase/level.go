package phase

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"backdraft/adjoint/internal/problem"
	"backdraft/sim/scene"
)

// Level descends on a simpler form of the problem, which leads the way for the next: fewer cells, a blurred loss, or only the first goals.
type Level struct {
	Fidelity   problem.Fidelity
	Shaping    problem.Shaping
	Iterations int // the most in one lap
	// Laps, if over 1, lets it start afresh from its own result for as long as that gains. An outline can move only so far in one.
	Laps int
	// Finish, unless nil, may change the scene that it hands on, given the objective that it ended with.
	Finish func(*scene.Scene, *problem.Objective)

	enough float64 // see Stop
	shares int     // of what the limits leave: one for itself, one for each later level, and one for what follows them
}

const (
	levelGain = 0.015 // of the loss in five iterations, below which the next level will do better
	// outlineRipple is how much a force wavers as an outline crosses the cells, times the cells across its obstacle.
	outlineRipple = 0.15
	usefulRepeat  = 0.004 // the share of the loss that a lap must gain
)

// Ladder returns levels as phases that share the limits among them.
func Ladder(levels ...Level) (phases []Phase) {
	for i, l := range levels {
		l.shares = len(levels) - i + 1
		phases = append(phases, l)
	}
	return phases
}

// Run implements Phase.
func (l Level) Run(ctx context.Context, v *Solver) error {
	if v.Detailed {
		return nil
	}
	for v.Lap < max(l.Laps, 1) {
		each := lap{fidelity: l.Fidelity, shaping: l.Shaping, finish: l.Finish, stop: Stop{Span: 5, Gain: levelGain, Enough: l.enough}}
		each.allowed = l.allowance(v)
		if l.Laps > 0 {
			each.ripple = outlineRipple * v.Scene.Domain.Width / float64(l.Fidelity.Cells[0]) / leastDesigned(v.Scene)
			each.stop = Stop{Span: l.Iterations}
		}
		losses, err := each.run(ctx, v)
		if err != nil {
			return err
		}
		if len(losses) < 2 {
			break
		}
		// The later half's mean is steadier than the last loss, which ripples.
		from, reached := *cmp.Or(v.Reached, &losses[0]), stat.Mean(losses[len(losses)/2:], nil)
		v.Lap, v.Reached = v.Lap+1, &reached
		if !v.gained(from, reached, usefulRepeat) {
			break
		}
	}
	return l.tryIfPromising(ctx, v)
}

// allowance gives a lap its share of the iterations and the seconds that are left, and ends it once it may have met solve.residual.
func (l Level) allowance(v *Solver) func() bool {
	const headStart = 1.5 // Early levels gain most.
	iterations, seconds := l.Iterations, math.Inf(1)
	if limit := v.Scene.Solve.Iterations; limit != nil {
		left := *limit - len(v.Iterations) + max(len(v.Losses)-1, 0)
		iterations = min(iterations, max(left/l.shares, 1))
	}
	if limit := v.Scene.Solve.Seconds; limit != nil {
		seconds = v.elapsed() + (*limit-v.elapsed())*headStart/float64(l.shares)
	}
	return func() bool {
		return len(v.Losses) <= iterations && v.elapsed() < seconds && (len(v.Losses) == 1 || !v.promising())
	}
}

// promising reports whether the latest residual, on a coarse grid, is so far within solve.residual that the scene's own may be too.
func (v *Solver) promising() bool {
	const margin = 0.85
	limit, n := v.Scene.Solve.Residual, len(v.Iterations)
	return limit != nil && n > 1 && len(v.Scene.Forces) == 0 && v.Unproven &&
		v.Iterations[n-1].Loss*max(v.Optimism, 1) < margin**limit*v.Iterations[0].Loss
}

// tryIfPromising spends a pass on the scene's own grid if that may end the solve, and otherwise learns how far out the level was.
func (l Level) tryIfPromising(ctx context.Context, v *Solver) error {
	const longestCarry = 4 // times a level's cells a side, beyond which its result does not survive on the scene's
	isLast := l.shares == 2
	if !v.promising() || !isLast && slices.Max(l.Fidelity.Cells)*longestCarry < slices.Max(v.Scene.Domain.Cells) {
		return nil
	}
	claimed := v.Iterations[len(v.Iterations)-1].Loss / v.Iterations[0].Loss
	o, err := v.prove(ctx, true)
	if o != nil && claimed > 0 {
		v.Optimism = math.Sqrt(min(v.Best.Residual/claimed, math.MaxFloat32)) // The next level is nearer the truth.
	}
	return err
}
