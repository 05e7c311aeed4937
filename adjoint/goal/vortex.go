package goal

import (
	"slices"

	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// vortexTargets are the targets of the scene's vortices, at its last step.
var vortexTargets = kind{
	weighs: hasTargets,
	steps: func(s *scene.Scene, _ int) []int {
		if !hasTargets(s) {
			return nil
		}
		return []int{s.Domain.Steps}
	},
	build: func(s Setting) ([]Entry, error) {
		if !hasTargets(s.Scene) {
			return nil, nil
		}
		return []Entry{{Goal: &Vortices{Grid: s.Grid, At: s.Grid.Domain.Steps, Vortices: s.Scene.Vortices}, Table: "vortex"}}, nil
	},
}

func hasTargets(s *scene.Scene) bool {
	return slices.ContainsFunc(s.Vortices, func(v scene.Vortex) bool { return v.Target != nil })
}

// Vortices wants each of a scene's vortices that has a target to be there. Its loss is the sum of their squared misses.
type Vortices struct {
	Grid     *sim.Grid
	At       int
	Vortices []scene.Vortex
}

// Step implements Goal.
func (v *Vortices) Step() int { return v.At }

// Compare implements Goal.
func (v *Vortices) Compare(flow *sim.Flow) Verdict {
	g, h := v.Grid, v.Grid.Domain.CellSize()
	loss, bySpin := 0.0, lattice.Spin{make([]float32, g.Box.Count())}
	for i, core := range flow.Cores()[:len(v.Vortices)] { // Guesses come after.
		if target := v.Vortices[i].Target; target != nil {
			miss := g.Offset([3]float64{h * core.Place[0], h * core.Place[1]}, target)
			loss += miss[0]*miss[0] + miss[1]*miss[1]
			core.AddGradient(bySpin, [2]float64{2 * h * miss[0], 2 * h * miss[1]})
		}
	}
	return Verdict{Loss: loss, Guide: loss, ByVelocity: g.CurlTranspose(bySpin)}
}
