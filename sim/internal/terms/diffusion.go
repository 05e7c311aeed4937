package terms

import (
	"math"
	"slices"
)

// diffusion is the term κΔξ. It is its own adjoint. It is not added as a gain: found at the midpoint
// and added at the step's ends, it would sharpen ripples that move over a cell a step.
type diffusion struct {
	onScalar
	diffusivity func(from, to float64) float64 // κ, between two times
}

func (d diffusion) Add(r *Rates, _ State) {
	g := d.grid
	spread := d.diffusivity(g.Seconds(r.Step)) * g.Domain.Dt / math.Pow(g.Domain.CellSize(), 2)
	// Beyond the cap, one step already spreads it evenly over the box.
	r.Of(d.scalar).Diffusivity += min(spread, 4*math.Pow(float64(slices.Max(g.Box)), 2))
}

func (d diffusion) AddAdjoint(r *Rates, _, adjoint State) { d.Add(r, adjoint) }
