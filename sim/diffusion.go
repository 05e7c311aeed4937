package sim

import (
	"math"
	"slices"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// diffusion is the term κΔξ, with κ in cells² a step. It is its own adjoint. It is not added as a rate:
// found at the midpoint and added at the step's ends, it would sharpen ripples that move over a cell a step.
type diffusion struct {
	grid   *Grid
	domain scene.Domain
}

func newDiffusion(g *Grid, s *scene.Scene, _ *gpu.Scope) Term {
	if s.Domain.Diffusivity == 0 {
		return nil
	}
	return diffusion{g, s.Domain}
}

func (d diffusion) Add(r *Rates, _ State) {
	g := d.grid
	spread := d.domain.During(g.Seconds(r.Step)).Diffusivity * g.Domain.Dt / math.Pow(g.Domain.CellSize(), 2)
	// Beyond the cap, one step already spreads the smoke evenly over the box.
	r.Diffusivity += min(spread, 4*math.Pow(float64(slices.Max(g.Box)), 2))
}

func (d diffusion) AddAdjoint(r *Rates, _, adjoint State) { d.Add(r, adjoint) }

func (diffusion) UsesSmoke() bool { return true }

// diffuse spreads smoke in place by a diffusivity times a time, in cells². It takes as many stages of
// Runge–Kutta–Legendre as keep that stable.
func (c *smokeCarrier) diffuse(smoke *gpu.Field, spread float64) *gpu.Field {
	g := c.grid
	if spread == 0 {
		return smoke
	}
	stages, scratch := g.stagesFor(spread), g.Device.Scope()
	defer scratch.Close()
	last, older := smoke, scratch.Copy(smoke)
	for j := 1.0; j <= stages; j++ {
		a := (2*j - 1) / j
		g.Compute(older, "diffuse", shaders.Defines{"CHANNELS": smoke.Channels(), "BODIES": flag(c.depth != nil)}, gpu.In("depth", c.depth), gpu.In("last", last), gpu.In("older", older),
			gpu.Float("a", a), gpu.Float("b", 1-a), gpu.Float("c", 2*a*spread/(stages*(stages+1))))
		last, older = older, last
	}
	if last != smoke {
		smoke.Become(last.Clone())
	}
	return smoke
}
