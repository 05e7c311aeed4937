package phase

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/internal/problem"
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

// An outline can move only so far from where a lap found it, so laps are short, and repeat while they gain.
const designIterations, designLaps = 6, 12

// designLevels reshape obstacles. Each has half the next one's cells, since an obstacle allows few, and the last has the scene's own.
func designLevels(p *problem.Problem) (levels []Level) {
	skip := float64(skippable(p.Scene))
	for f, ok := p.Own(), true; ok; f, ok = coarse(p, slices.Max(f.Cells)/2) {
		f.Skip = int(skip / f.Stride)
		levels = slices.Insert(levels, 0, Level{Fidelity: f, Shaping: problem.PlainShaping, Iterations: designIterations, Laps: designLaps})
	}
	return levels
}

// skippable is how many of the scene's first steps only develop the flow: they end so long before any force counts
// that the stream has carried off whatever a change of shape does to them. It is 0 where that saves little.
func skippable(s *scene.Scene) int {
	const settlingLengths = 4 // of an obstacle, that the stream must pass before its force has felt a change of shape
	speed := 0.0
	for side := range 2 * s.Domain.Dim() {
		if side := s.Boundary.Side(side/2, side%2 == 1); side.Kind == scene.Inflow {
			speed = max(speed, floats.Norm(side.Velocity, 2))
		}
	}
	other := func(u scene.Unknown) bool { return u != scene.VaryObstacleShape && u != scene.VaryObstacleCenter }
	if speed == 0 || len(s.Forces) == 0 || len(s.Keyframes) > 0 || len(s.Vortices) > 0 || s.Domain.Buoyant() || s.Turbulence != nil || s.HasCurves() ||
		slices.ContainsFunc(s.Solve.Vary, other) || s.ObstaclesMove() {
		return 0
	}
	first := slices.MinFunc(s.Forces, func(a, b scene.Force) int { return a.From - b.From }).From
	skip := first - int(settlingLengths*slices.Max(designedSizes(s))/speed/s.Domain.Dt)
	if 5*skip < s.Domain.Steps {
		return 0
	}
	return skip
}
