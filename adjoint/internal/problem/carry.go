package problem

import (
	"context"
	"errors"
	"slices"

	"backdraft/adjoint/control"
	"backdraft/adjoint/goal"
	"backdraft/adjoint/internal/follow"
	"backdraft/adjoint/internal/plan"
	"backdraft/adjoint/internal/tape"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// SolvedOnFewer reports whether a scene's winds were solved on a coarser grid of the same shape.
func SolvedOnFewer(s *scene.Scene, cells lattice.Box) bool {
	table := s.Wind.Table
	if !control.Blows(table) || table.Solved == nil || table.Lattice == nil || len(table.Solved.Cells) != len(cells) {
		return false
	}
	coarse := lattice.Box(table.Solved.Cells)
	// Scaling rounds each count, so only a box of another shape is over a cell out.
	sameShape := slices.EqualFunc(cells.Scaled(float64(slices.Max(coarse))/float64(slices.Max(cells)), 1), coarse, func(a, b int) bool { return max(a-b, b-a) <= 1 })
	return sameShape && coarse.Count() < cells.Count()
}

// Carry returns a scene whose winds give, on its own grid, the flow that they gave on the coarser one where they were solved.
func Carry(ctx context.Context, d *gpu.Device, s *scene.Scene) (*scene.Scene, error) {
	p, err := New(ctx, d, s)
	if err != nil {
		return nil, err
	}
	l, err := p.Level(p.Own())
	if err != nil {
		return nil, err
	}
	defer l.Close()
	carried, _, err := l.carry(ctx, s, true, l.Forward)
	return carried, err
}

// carry runs a scene on the level while its flow runs alongside on the coarser grid of its winds, and mends each span's winds as it comes.
func (l *Level) carry(ctx context.Context, s *scene.Scene, asItIs bool, run Runner) (*scene.Scene, *Outcome, error) {
	solved, g := s.Wind.Table.Solved, l.Grid
	coarse, err := Fidelity{Cells: solved.Cells, Stride: solved.Dt / s.Domain.Dt}.NewGrid(g.Device, s)
	if err != nil {
		return nil, nil, err
	}
	defer coarse.Close()
	leader, err := follow.New(coarse, s)
	if err != nil {
		return nil, nil, err
	}
	defer leader.Close()
	leader.Outlines, leader.Modest = l.Outlines(s), asItIs
	s = WithOwnWinds(l.Stamp(s.Clone()))
	planner, times, span := plan.NewPlanner(g, s, plan.WindsUnder(s), plan.Options{}), s.Wind.Table.Times, 0
	steer := func(flow *sim.Flow) error {
		first := span
		for span+1 < len(times) && times[span] < (float64(flow.At())+0.999)*g.Domain.Dt {
			span++
		}
		if span > first && flow.Wind().Shapes() != nil {
			seconds := max(times[span]-times[first], g.Domain.Dt)
			planner.AddForce(flow, g.FromFaces(g.Domain.Dt/seconds/g.Speed(), leader.Correction(g, flow, seconds)), first, span)
		}
		return nil
	}
	o, err := run(ctx, s, Pass{Until: l.Last, Steer: steer})
	if err == nil && control.KeepBudget(s) < 1 {
		o, err = run(ctx, s, Pass{Until: l.Last})
	}
	return s, o, err
}

// Outlines lists the shapes of a scene's keyframes, which are the level's goals. A silhouette has no one outline.
func (l *Level) Outlines(s *scene.Scene) (outlines []follow.Outline) {
	previous, dt := -1, l.Grid.Domain.Dt
	for _, each := range l.Goals {
		smoke, ok := each.Goal.(*goal.Smoke)
		if !ok || each.Table != "keyframe" || smoke.Weight == 0 || s.Keyframes[each.Index].View != "" {
			continue
		}
		if each.Index != previous {
			outlines, previous = append(outlines, follow.Outline{From: float64(smoke.At) * dt, Shape: smoke.Target, Opaque: s.Keyframes[each.Index].Visible()}), each.Index
		}
		outlines[len(outlines)-1].To = float64(smoke.At) * dt
	}
	return outlines
}

// Stamp marks a scene's winds as those of a level, if a solve changes them, and returns the scene.
func (f Fidelity) Stamp(s *scene.Scene) *scene.Scene {
	return WithSolved(s, &scene.Solved{Cells: f.Cells, Dt: s.Domain.Dt * f.Stride})
}

// WithSolved marks what a scene's winds were solved for, if a solve changes them, and returns the scene.
func WithSolved(s *scene.Scene, solved *scene.Solved) *scene.Scene {
	if s.Wind.Table != nil && (s.Varies(scene.VaryWind) || s.Varies(scene.VaryWindCenter)) {
		table := *s.Wind.Table
		table.Solved, s.Wind.Table = solved, &table
	}
	return s
}

// WithOwnWinds gives a scene strengths that it shares with no other, and returns it.
func WithOwnWinds(s *scene.Scene) *scene.Scene {
	table := *s.Wind.Table
	table.Strengths = table.Strengths.Clone()
	s.Wind.Table = &table
	return s
}

// RunCarried runs a scene on the level, carried there if need be. The outcome is nil if the flow blew up.
func (l *Level) RunCarried(ctx context.Context, s *scene.Scene, run Runner) (ran *scene.Scene, o *Outcome, err error) {
	ran = s
	if s.Varies(scene.VaryWind) && SolvedOnFewer(s, l.Cells) {
		ran, o, err = l.carry(ctx, s, false, run)
	} else {
		o, err = run(ctx, s, Pass{Until: l.Last, Still: control.AtRest(s)})
	}
	if errors.Is(err, tape.ErrBlownUp) {
		return s, nil, nil
	}
	return ran, o, err
}
