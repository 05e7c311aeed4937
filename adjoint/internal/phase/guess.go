package phase

import (
	"context"
	"errors"
	"fmt"

	"backdraft/adjoint/control"
	"backdraft/adjoint/internal/advice"
	"backdraft/adjoint/internal/plan"
	"backdraft/adjoint/internal/problem"
	"backdraft/adjoint/internal/tape"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// Guess makes the winds' first guess, with tracers and no adjoint. It is one forward pass, during which each span's winds
// are chosen as it comes. A sketch is for someone who is watching, and a quick one for a loose solve.residual.
type Guess struct{ Quality plan.Quality }

// The values of solve.residual that are as a rule within reach of a full guess, and of a quick one.
const fullResidual, quickResidual = 0.015, 0.04

// Run implements Phase.
func (g Guess) Run(ctx context.Context, v *Solver) error {
	f, wanted := g.grid(v)
	if !v.Unplanned || !wanted {
		return nil
	}
	if v.spent() {
		return ErrLimit
	}
	before := v.Best.Loss
	if err := g.plan(ctx, v, f); err != nil || g.Quality != plan.Full {
		return err
	}
	if v.Late() {
		return ErrLimit // A plan that was hurried is made again by a solve that goes on.
	}
	// If the guess was no better than a poor start, the adjoint starts from that.
	failed := !control.Blows(v.Best.Values.Winds) || v.Best.Loss == before && v.Best.Residual > advice.FarShare
	v.Unplanned, v.Detailed = false, !failed
	v.Base, v.Latest, v.Unproven = &v.Best.Values, &v.Best.Values, false
	return v.save()
}

// grid is that on which the guess is made, if it is wanted.
func (g Guess) grid(v *Solver) (problem.Fidelity, bool) {
	const sketchSide = 48
	limits := v.Scene.Solve
	switch g.Quality {
	case plan.Sketch:
		f, ok := coarse(v.Problem, sketchSide)
		return f, ok && v.Options.Preview != nil && v.Planned == 0 && v.Best.Residual > advice.FarShare && limits.Iterations == nil
	case plan.Quick:
		return v.Own(), limits.Residual != nil && *limits.Residual >= quickResidual && v.Planned == 0
	}
	return v.Own(), true
}

func (g Guess) plan(ctx context.Context, v *Solver, f problem.Fidelity) error {
	l, err := v.Level(f)
	if err != nil {
		return err
	}
	defer l.Close()
	s := problem.WithOwnWinds(f.Stamp(v.Base.In(v.Scene)))
	region, err := v.WindRegion(s)
	if err != nil {
		return err
	}
	planner := plan.NewPlanner(l.Grid, s, region.Under(s), g.options(v, s))
	pass := problem.Pass{Until: l.Last, Steer: func(flow *sim.Flow) error { return planner.Steer(ctx, flow) }}
	o, err := v.watched(l, v.watch(l, previewFrames), v.IsOwn(f) && v.guessMayDo())(ctx, s, pass)
	if errors.Is(err, tape.ErrBlownUp) {
		v.Latest, v.Unproven = v.Base, true
		return nil
	}
	if err != nil {
		return err
	}
	v.reach(s)
	if v.IsOwn(f) {
		v.judge(s, o)
	}
	return v.Record(o.Loss, o.Forces(), l.Cells)
}

// options reports the planner's progress, and keeps each keyframe's winds as it finishes them.
func (g Guess) options(v *Solver, planned *scene.Scene) plan.Options {
	doing, at, of := "sketching a first guess", 0, 1
	return plan.Options{
		Skip: v.Planned, Quality: g.Quality, Target: v.TargetOn, Hurry: v.Late,
		Progress: func(part float64) {
			v.Status(fmt.Sprintf("%s: %.0f%%", doing, 100*part))
			if v.Options.Planning != nil {
				v.Options.Planning((float64(at) + part) / float64(of))
			}
		},
		Before: func(done, total int) error {
			at, of = done, total
			if g.Quality == plan.Full {
				doing = fmt.Sprintf("planning the way to keyframe %d of %d", done+1, total)
			}
			v.Status(doing)
			if g.Quality == plan.Full && done > v.Planned && !v.Late() {
				v.Base, v.Planned = new(control.ValuesOf(problem.WithOwnWinds(planned.Clone()))), done
				if v.Options.Preview == nil { // For someone who is watching, the result stays the one that they last saw.
					v.Latest, v.Unproven = v.Base, true
				}
			}
			return v.SaveIfDue()
		},
	}
}

// guessMayDo reports whether the limits are likely to end the solve after its first guess.
func (v *Solver) guessMayDo() bool {
	limits := v.Scene.Solve
	return limits.Residual != nil && *limits.Residual >= fullResidual ||
		limits.Iterations != nil && *limits.Iterations <= len(v.Iterations)+1
}
