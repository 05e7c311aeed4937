package terms

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
	"backdraft/sim/scene"
)

// Viscosity is the term νΔu, which is its own adjoint.
type Viscosity struct {
	grid  grid.Operators
	nu    float64 // in cells² a step
	force *gpu.Field
	of    moment // that the force is of
}

// moment names a substep.
type moment struct {
	step, substep int
	span          float64
}

func newViscosity(g grid.Operators, s *scene.Scene, own *gpu.Scope) Term {
	if s.Domain.Viscosity == 0 {
		return nil
	}
	return &Viscosity{grid: g, nu: g.CellViscosity(s.Domain.Viscosity), force: g.OnFaces(own)}
}

// Add finds a stiff viscosity's force at the step's start alone. The midpoint rule can do no more than halve a wave in a step.
func (v *Viscosity) Add(r *Rates, flow State) {
	now := moment{r.Step, r.Substep, r.Span}
	if v.of != now || v.grid.ViscousPieces(v.nu*r.Span) == 1 {
		v.force.Become(v.grid.Laplacian(flow.Velocity, flow.walls, v.nu*r.Span))
		v.of = now
	}
	r.Velocity.Add(v.nu, v.force)
}

func (v *Viscosity) AddAdjoint(r *Rates, _, adjoint State) { v.Add(r, adjoint) }

func (*Viscosity) UsesSmoke() bool { return false }
