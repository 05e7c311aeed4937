package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"backdraft/adjoint/control"
	"backdraft/adjoint/goal"
	"backdraft/adjoint/internal/follow"
	"backdraft/adjoint/internal/plan"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// NeedsCarry reports whether a scene's winds were solved on a coarser grid, as those of a solve that was stopped early are.
func NeedsCarry(s *scene.Scene) bool { return solvedOnFewer(s, s.Domain.Cells) }

func solvedOnFewer(s *scene.Scene, cells lattice.Box) bool {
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
// That takes one forward pass. A scene that needs none is returned as it is.
func Carry(ctx context.Context, d *gpu.Device, s *scene.Scene) (*scene.Scene, error) {
	if !NeedsCarry(s) {
		return s, nil
	}
	p, err := newProblem(ctx, d, s)
	if err != nil {
		return nil, err
	}
	l, err := p.level(p.own())
	if err != nil {
		return nil, err
	}
	defer l.close()
	carried, _, err := l.carry(ctx, s, true, run{})
	return carried, err
}

// carry runs a scene on the level while its flow runs alongside on the coarser grid of its winds, and mends each span's winds as it comes.
func (l *level) carry(ctx context.Context, s *scene.Scene, asItIs bool, watched run) (*scene.Scene, *outcome, error) {
	solved, g := s.Wind.Table.Solved, l.grid
	coarse, err := fidelity{Cells: solved.Cells, Stride: solved.Dt / s.Domain.Dt}.newGrid(g.Device, s)
	if err != nil {
		return nil, nil, err
	}
	defer coarse.Close()
	leader, err := follow.New(coarse, s)
	if err != nil {
		return nil, nil, err
	}
	defer leader.Close()
	leader.Outlines, leader.Modest = l.outlines(s), asItIs
	s = withOwnWinds(l.stamp(s.Clone()))
	planner, times, span := plan.NewPlanner(g, s, plan.WindsUnder(s), plan.Options{}), s.Wind.Table.Times, 0
	watched.until = l.last
	steered := watched
	steered.steer = func(flow *sim.Flow) error {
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
	o, err := l.forward(ctx, s, steered)
	if err == nil && control.KeepBudget(s) < 1 {
		o, err = l.forward(ctx, s, watched)
	}
	return s, o, err
}

// outlines lists the shapes of a scene's keyframes, which are the level's goals. A silhouette has no one outline.
func (l *level) outlines(s *scene.Scene) (outlines []follow.Outline) {
	previous, dt := -1, l.grid.Domain.Dt
	for _, each := range l.goals {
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

// stamp marks a scene's winds as those of a level, if a solve changes them, and returns the scene.
func (f fidelity) stamp(s *scene.Scene) *scene.Scene {
	return withSolved(s, &scene.Solved{Cells: f.Cells, Dt: s.Domain.Dt * f.Stride})
}

func withSolved(s *scene.Scene, solved *scene.Solved) *scene.Scene {
	if s.Wind.Table != nil && (s.Varies(scene.VaryWind) || s.Varies(scene.VaryWindCenter)) {
		table := *s.Wind.Table
		table.Solved, s.Wind.Table = solved, &table
	}
	return s
}

// runCarried runs a scene on a level, carried there if need be. The outcome is nil if the flow blew up.
func (l *level) runCarried(ctx context.Context, s *scene.Scene, watched run) (ran *scene.Scene, o *outcome, err error) {
	if ran = s; s.Varies(scene.VaryWind) && solvedOnFewer(s, l.Cells) {
		ran, o, err = l.carry(ctx, s, false, watched)
	} else {
		watched.until, watched.still = l.last, control.AtRest(s)
		o, err = l.forward(ctx, s, watched)
	}
	if errors.Is(err, errBlownUp) {
		return s, nil, nil
	}
	return ran, o, err
}

func windsOfAnotherGrid(s *scene.Scene) []string {
	if !control.Blows(s.Wind.Table) || s.Wind.Table.Solved == nil {
		return nil
	}
	solved, d := s.Wind.Table.Solved, s.Domain
	if slices.Equal(solved.Cells, d.Cells) && math.Abs(solved.Dt/d.Dt-1) < 1e-6 {
		return nil
	}
	return []string{fmt.Sprintf("wind.file: these winds were solved on %s cells with dt = %.4g, so on %s cells with dt = %.4g the smoke may miss its keyframes; "+
		"solve again, or keep the scene as it was solved and use backdraft refine --scale N for more cells and steps", cellsText(solved.Cells), solved.Dt, cellsText(d.Cells), d.Dt)}
}
