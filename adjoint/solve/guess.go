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
	if f, ok := v.coarse(48); ok && v.options.Preview != nil && v.Planned == 0 && v.scene.Solve.Iterations == nil {
		if err := v.guess(ctx, f, plan.Sketch); err != nil {
			return err
		}
	}
	// A loose residual is often within reach of far less work.
	if limit := v.scene.Solve.Residual; limit != nil && *limit >= 0.04 && v.Planned == 0 {
		if err := v.guess(ctx, v.own(), plan.Quick); err != nil || v.spent() {
			return err
		}
	}
	if err := v.guess(ctx, v.own(), plan.Full); err != nil {
		return err
	}
	if v.Planning = false; !control.Blows(v.Proven.Winds) {
		// The guess was no better than calm, so the adjoint starts from that.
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
	s := v.Base.In(v.scene)
	region, err := plan.RegionOf(s, v.windsStayNear(v.scene))
	if err != nil {
		return err
	}
	keep := func() { v.Latest, v.Unproven = control.ValuesOf(withOwnWinds(s.Clone())), true }
	planner := plan.NewPlanner(l.grid, withOwnWinds(s), region, plan.Options{
		Skip: v.Planned, Quality: quality, Hurry: v.late,
		Before: func(done, total int) error {
			if quality != plan.Full {
				v.status("sketching a first guess")
				return nil
			}
			v.status(fmt.Sprintf("planning the way to keyframe %d of %d", done+1, total))
			if done > 0 {
				keep()
				v.Base, v.Planned = v.Latest, done
			}
			return v.saveIfDue()
		},
	})
	o, err := l.forward(ctx, s, run{until: l.last, look: v.watch(l), steer: func(flow *sim.Flow) error { return planner.Steer(ctx, flow) }})
	if errors.Is(err, errBlownUp) {
		v.Latest, v.Unproven = v.Base, true
		return nil
	}
	if err != nil {
		return err
	}
	if keep(); !sketch {
		v.judge(o)
	}
	return v.record(o.loss, l.Cells)
}

// withOwnWinds gives a scene strengths that it shares with no other, and returns it.
func withOwnWinds(s *scene.Scene) *scene.Scene {
	table := *s.Wind.Table
	table.Strengths = table.Strengths.Clone()
	s.Wind.Table = &table
	return s
}
