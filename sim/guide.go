package sim

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
	"backdraft/sim/lattice"
)

// Guide is a force that the caller sets between steps, to keep a flow near another. The adjoint takes it as given.
type Guide struct {
	grid  grid.Operators
	force *gpu.Field
	push  float64
}

// NewGuide adds a guide to a flow, which owns its storage.
func NewGuide(f *Flow) *Guide {
	guide := &Guide{grid: f.grid, force: f.grid.OnFaces(f.pass.Own()).Clear()}
	f.AddTerm(guide)
	return guide
}

// Set sets the force from now on, in cells a step².
func (g *Guide) Set(force lattice.Vectors) {
	g.force.Become(g.grid.Upload(force))
	g.push = force.Largest()
}

// Add implements Term.
func (g *Guide) Add(r *Rates, _ State) {
	r.Velocity.Add(1, g.force)
	r.Push += g.push
}

// AddAdjoint implements Term.
func (*Guide) AddAdjoint(*Rates, State, State) {}

// UsesSmoke implements Term.
func (*Guide) UsesSmoke() bool { return false }
