package solve

import (
	"context"
	"errors"
	"fmt"

	"backdraft/adjoint/control"
	"backdraft/adjoint/internal/plan"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// plan makes the winds' first guess. It is one forward pass, during which each span's winds are chosen as it comes.
func (v *solver) plan(ctx context.Context) error {
	if f, ok := v.coarse(48); ok && v.options.Preview != nil && v.Planned == 0 && v.Residual > farShare && v.scene.Solve.Iterations == nil {
		if err := v.guess(ctx, f, plan.Sketch); err != nil {
			return err
		}
	}
	// A loose residual is often within reach of far less work.
	if limit := v.scene.Solve.Residual; limit != nil && *limit >= quickResidual && v.Planned == 0 {
		if err := v.guess(ctx, v.own(), plan.Quick); err != nil || v.spent() {
			return err
		}
	}
	before := v.Loss
	if err := v.guess(ctx, v.own(), plan.Full); err != nil || v.late() {
		return err // A plan that was hurried is made again by a solve that goes on.
	}
	if v.Planning = false; !control.Blows(v.Proven.Winds) || v.Loss == before && v.Residual > farShare {
		// The guess was no better than a poor start, so the adjoint starts from that.
		v.Base, v.Latest, v.Stages = *v.Proven, *v.Proven, v.schedule()
	}
	return v.save()
}

// guess plans on a level. A sketch is quick and rough, for someone who is watching.
func (v *solver) guess(ctx context.Context, f fidelity, quality plan.Quality) error {
	sketch := quality == plan.Sketch
	l, err := v.level(f)
	if err != nil {
		return err
	}
	defer l.close()
	s := f.stamp(v.Base.In(v.scene))
	region, err := plan.RegionOf(s, v.windsStayNear(v.scene))
	if err != nil {
		return err
	}
	doing, at, of := "sketching a first guess", 0, 1
	planned := func() control.Values { return control.ValuesOf(withOwnWinds(s.Clone())) }
	planner := plan.NewPlanner(l.grid, withOwnWinds(s), region.Under(s), plan.Options{
		Skip: v.Planned, Quality: quality, Target: v.targetOn, Hurry: v.late,
		Progress: func(part float64) {
			if v.status(fmt.Sprintf("%s: %.0f%%", doing, 100*part)); v.options.Planning != nil {
				v.options.Planning((float64(at) + part) / float64(of))
			}
		},
		Before: func(done, total int) error {
			if at, of = done, total; quality != plan.Full {
				v.status(doing)
				return nil
			}
			doing = fmt.Sprintf("planning the way to keyframe %d of %d", done+1, total)
			if v.status(doing); done > v.Planned && !v.late() {
				// For someone who is watching, the result stays the one that they last saw.
				if v.Base, v.Planned = planned(), done; v.options.Preview == nil {
					v.Latest, v.Unproven = v.Base, true
				}
			}
			return v.saveIfDue()
		},
	})
	pass := v.watched(l, !sketch && v.guessMayDo())
	pass.until, pass.steer = l.last, func(flow *sim.Flow) error { return planner.Steer(ctx, flow) }
	o, err := l.forward(ctx, s, pass)
	if errors.Is(err, errBlownUp) {
		v.Latest, v.Unproven = v.Base, true
		return nil
	}
	if err != nil {
		return err
	}
	if v.Latest, v.Unproven = planned(), true; !sketch {
		v.judge(o)
	}
	return v.record(o.loss, o.forces(), l.Cells)
}

// guessMayDo reports whether the limits are likely to end the solve after its first guess.
func (v *solver) guessMayDo() bool {
	limits := v.scene.Solve
	return limits.Residual != nil && *limits.Residual >= guessResidual || limits.Iterations != nil && *limits.Iterations <= len(v.Iterations)+1
}

// withOwnWinds gives a scene strengths that it shares with no other, and returns it.
func withOwnWinds(s *scene.Scene) *scene.Scene {
	table := *s.Wind.Table
	table.Strengths = table.Strengths.Clone()
	s.Wind.Table = &table
	return s
}
