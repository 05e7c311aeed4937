package goal

import (
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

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
			dx, dy := h*core.Place[0]-target[0], h*core.Place[1]-target[1]
			loss += dx*dx + dy*dy
			core.AddGradient(bySpin, [2]float64{2 * h * dx, 2 * h * dy})
		}
	}
	return Verdict{Loss: loss, Guide: loss, ByVelocity: g.Box.CurlTranspose(bySpin)}
}
