package sim

import (
	"math"
	"slices"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// viscosity is the term νΔu, which is its own adjoint.
type viscosity struct {
	grid *Grid
	nu   float64 // in cells² a step
}

func newViscosity(g *Grid, s *scene.Scene, _ *gpu.Scope) Term {
	if s.Domain.Viscosity == 0 {
		return nil
	}
	return viscosity{g, g.CellViscosity(s.Domain.Viscosity)}
}

func (v viscosity) Add(r *Rates, flow State) {
	r.Velocity.Add(v.nu, r.Scratch.Keep(v.grid.Laplacian(flow.Velocity, v.nu)))
}

func (v viscosity) AddAdjoint(r *Rates, _, adjoint State) { v.Add(r, adjoint) }

func (viscosity) UsesSmoke() bool { return false }

// Laplacian returns the change that one step of viscosity makes to a velocity, over the viscosity,
// which is in cells² a step. For a small one that is the plain Laplacian. A large one takes as many
// stages of Runge–Kutta–Legendre as keep it stable.
func (g *Grid) Laplacian(velocity *gpu.Field, viscosity float64) *gpu.Field {
	stages := 1.0
	for 0.7*stages*(stages+1) < viscosity*4*float64(len(g.Box)) {
		stages++
	}
	last, older := g.newOnFaces(), g.newOnFaces()
	for j := 1.0; j <= stages; j++ {
		a, b, before := (2*j-1)/j, (1-j)/j, older
		if j <= 2 {
			b, before = 0, last
		}
		g.Compute(older, "laplacian", shaders.Defines{"FIRST": flag(j == 1)}, gpu.In("velocity", velocity), gpu.In("last", last),
			gpu.In("older", before), gpu.Float("viscosity", viscosity), gpu.Float("a", a), gpu.Float("b", b), gpu.Float("c", 2*a/(stages*(stages+1))))
		last, older = older, last
	}
	older.Release()
	return last
}

// CellViscosity converts a viscosity to cells² a step. It is capped where one step stills the whole box.
func (g *Grid) CellViscosity(viscosity float64) float64 {
	return min(viscosity*g.Domain.Dt/math.Pow(g.Domain.CellSize(), 2), math.Pow(float64(slices.Max(g.Box)), 2)/20)
}

// ByViscosity is one step's share of the derivative by the viscosity in world units, u*·Δu, given both at the step's midpoint.
func (g *Grid) ByViscosity(viscosity float64, velocity, adjoint *gpu.Field) float64 {
	laplacian := g.Laplacian(velocity, g.CellViscosity(viscosity))
	defer laplacian.Release()
	return g.Dot(adjoint, laplacian) * g.Domain.Dt / math.Pow(g.Domain.CellSize(), 2)
}
