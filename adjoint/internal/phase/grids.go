package phase

import (
	"math"
	"slices"

	"backdraft/adjoint/internal/problem"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// What a coarse grid must keep, for its flow to say anything of the scene's.
const (
	fewestCells, fewestSteps = 12, 12
	leastVortexCells         = 2.2 // a vortex's radius, below which it falls apart
	leastRingCells           = 1.5 // the same for a ring's core
	leastObstacleCells       = 7   // across an obstacle whose force counts
)

// Grids lists the coarse grids that suit a problem, each twice as fine as the last, and then its own.
func Grids(p *problem.Problem) (grids []problem.Fidelity) {
	side := 32
	if p.Scene.Domain.Dim() == 3 {
		side = 24
	}
	for ; side < slices.Max(p.Scene.Domain.Cells); side *= 2 {
		if f, ok := coarse(p, side); ok {
			grids = append(grids, f)
		}
	}
	return append(grids, p.Own())
}

// coarse returns a grid with about this many cells along the longest side, and steps longer in proportion.
// It reports false if that is too coarse for the scene, or so near the scene's own that it saves little.
func coarse(p *problem.Problem, side int) (problem.Fidelity, bool) {
	const largestShrink = 0.72
	s := p.Scene
	shrink := float64(side) / float64(slices.Max(s.Domain.Cells))
	box := lattice.Box(s.Domain.Cells).Scaled(shrink, 1)
	h := s.Domain.Width / float64(box[0])
	losesDetail := slices.ContainsFunc(s.Vortices, func(v scene.Vortex) bool { return v.Radius < leastVortexCells*h }) ||
		slices.ContainsFunc(s.Rings, func(r scene.Ring) bool { return r.Core < leastRingCells*h }) ||
		leastDesigned(s) < leastObstacleCells*h
	if shrink > largestShrink || slices.Min(box) < fewestCells || losesDetail {
		return p.Own(), false
	}
	return problem.Fidelity{Cells: box, Stride: strideFor(p.GoalSteps(), 1/shrink)}, true
}

// strideFor shortens a stride so that each goal falls on a step, where they have a common divisor or would otherwise merge.
func strideFor(goals []int, stride float64) float64 {
	common, closest, previous := 0, math.MaxInt, 0
	for _, step := range goals {
		for rest := step; rest > 0; {
			common, rest = rest, common%rest
		}
		closest, previous = min(closest, step-previous), step
	}
	stride = min(stride, max(float64(previous)/fewestSteps, 1))
	if common == 1 && closest > 1 {
		return stride
	}
	return float64(common) / math.Ceil(float64(common)/stride-1e-9)
}
