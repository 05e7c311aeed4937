package solve

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/sim"
	"backdraft/sim/scene"
)

// designedSizes lists the longest side of each true obstacle whose force is a goal, or whose shape may vary.
func designedSizes(s *scene.Scene) (sizes []float64) {
	for i, o := range s.Obstacles {
		varied := s.Varies(scene.VaryObstacleShape) && o.Body.Free()
		if low, high, err := o.Bounds(s.Domain); err == nil && (varied || slices.ContainsFunc(s.Forces, func(f scene.Force) bool { return f.Obstacle == i })) {
			sizes = append(sizes, floats.Distance(low, high, math.Inf(1)))
		}
	}
	return sizes
}

func leastDesigned(s *scene.Scene) float64 { return slices.Min(append(designedSizes(s), math.Inf(1))) }

// designSchedule reshapes obstacles on each level in turn. Each has half the next one's cells, since an obstacle allows few.
func (p *problem) designSchedule() (stages []stage) {
	skippable := float64(p.skippable())
	for f, ok := p.own(), true; ok; f, ok = p.coarse(slices.Max(f.Cells) / 2) {
		f.Skip = int(skippable / f.Stride)
		stages = slices.Insert(stages, 0, stage{Fidelity: f, Shaping: plainShaping, Iterations: designIterations, Repeats: designRepeats})
	}
	return stages
}

// skippable is how many of the scene's first steps only develop the flow: they end so long before any force counts
// that the stream has carried off whatever a change of shape does to them. It is 0 where that saves little.
func (p *problem) skippable() int {
	s, speed := p.scene, 0.0
	for side := range 2 * s.Domain.Dim() {
		if side := s.Boundary.Side(side/2, side%2 == 1); side.Kind == scene.Inflow {
			speed = max(speed, floats.Norm(side.Velocity, 2))
		}
	}
	other := func(u scene.Unknown) bool { return u != scene.VaryObstacleShape && u != scene.VaryObstacleCenter }
	if speed == 0 || len(s.Forces) == 0 || len(s.Keyframes) > 0 || len(s.Vortices) > 0 || slices.ContainsFunc(s.Domain.Buoyancy, func(b float64) bool { return b != 0 }) || s.Turbulence != nil ||
		slices.ContainsFunc(s.Solve.Vary, other) || slices.ContainsFunc(s.Obstacles, func(o scene.Shape) bool { return o.Body.Path != nil }) {
		return 0
	}
	first := slices.MinFunc(s.Forces, func(a, b scene.Force) int { return a.From - b.From }).From
	skip := first - int(settlingLengths*slices.Max(designedSizes(s))/speed/s.Domain.Dt)
	if 5*skip < s.Domain.Steps {
		return 0
	}
	return skip
}

// develop runs the steps that the objective's level skips, with the shapes as they are at its origin.
func (o *Objective) develop(ctx context.Context) error {
	l := o.level
	if l.Skip == 0 {
		return nil
	}
	var developed sim.Start
	_, err := l.forward(ctx, o.Scene(o.Origin()), run{until: l.Skip, look: func(flow *sim.Flow) error {
		if flow.At() == l.Skip {
			developed = sim.Start{Step: l.Skip, Velocity: l.grid.Take(flow.Velocity())}
			if o.look != nil && (o.base.Smoke != nil || len(o.base.Sources) > 0) {
				developed.Smoke = l.smoke(flow)
			}
		}
		return nil
	}})
	l.developed = developed
	return err
}
