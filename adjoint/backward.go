// Package adjoint is the backward pass: it carries a loss's derivatives by the velocity and by the
// smoke from the last step to the first, on the same flow maps and through the same transport as the forward pass.
package adjoint

import (
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// Backward is the backward pass. Its fields are plain derivatives by the values on the device.
//
// The smoke's part in the source, −ξ*∇ξ, is a covector that the flow carries. So it is found at each
// goal, and anew at each restart, where the forward pass resampled the smoke. In between it is only carried.
type Backward struct {
	grid      *sim.Grid
	history   *sim.History
	transport *sim.Transport
	viscosity float64
}

// NewBackward starts from zero at a step that a flow with this history has reached. For goals on the
// smoke, the history must hold it at their steps and at the flow's restarts.
func NewBackward(g *sim.Grid, s *scene.Scene, history *sim.History, step int) *Backward {
	method := s.Method
	if method.Backward != "" {
		method.Scheme = method.Backward
	}
	return &Backward{
		grid: g, history: history, transport: sim.NewTransport(g, method, step, -1),
		viscosity: g.CellViscosity(s.Domain.Viscosity),
	}
}

// Close releases the pass's storage.
func (b *Backward) Close() { b.transport.Close() }

// At is the present step.
func (b *Backward) At() int { return b.transport.Step() }

// Add adds a goal's derivatives by the present velocity and smoke. Either may be nil. For the
// latter, the history must hold the present smoke.
func (b *Backward) Add(byVelocity, bySmoke *gpu.Field) {
	var coupling *gpu.Field
	if bySmoke != nil {
		coupling = b.coupling(bySmoke)
		defer coupling.Release()
	}
	b.transport.Add(byVelocity, coupling, bySmoke)
}

func (b *Backward) coupling(bySmoke *gpu.Field) *gpu.Field {
	smoke := b.history.Get(b.grid.Device, sim.Key{Smoke: true, Step: b.At()})
	defer smoke.Release()
	return b.grid.Coupling(smoke, bySmoke)
}

// Step goes back one step. It shows visit the velocity and its adjoint at that step's midpoint,
// where the adjoint is also the derivative by the force.
func (b *Backward) Step(visit func(velocity, adjoint *gpu.Field)) {
	t := b.transport
	mid := b.history.Get(b.grid.Device, sim.Key{Step: b.At() - 1})
	source := b.source(mid, t.Rough())
	half := t.Halfway(mid, source)
	sim.Replace(&source, b.source(mid, half))
	visit(mid, half)
	half.Release()
	t.Thaws = b.history.Has(sim.Key{Smoke: true, Step: b.At() - 1})
	t.Advance(mid, source)
	source.Release()
	if t.Thaws && t.Restarted() {
		if bySmoke := t.Scalars(); bySmoke != nil {
			t.Refreeze(b.coupling(bySmoke))
			bySmoke.Release()
		}
	}
}

// source is −2∇uᵀu* + νΔu*. One of the two undoes the map's Jacobian, so plain advection needs only the other.
func (b *Backward) source(velocity, adjoint *gpu.Field) *gpu.Field {
	gain := -2.0
	if b.transport.Plain() {
		gain = -1
	}
	source := b.grid.Stretching(gain, velocity, adjoint)
	if b.viscosity > 0 {
		laplacian := b.grid.Laplacian(adjoint, b.viscosity)
		defer laplacian.Release()
		sim.Add(&source, b.viscosity, laplacian)
	}
	return source
}

// Velocity returns the derivative by the present velocity.
func (b *Backward) Velocity() *gpu.Field { return b.transport.Covector() }

// Smoke returns the derivative by the present smoke, or nil while that is zero.
func (b *Backward) Smoke() *gpu.Field { return b.transport.Scalars() }
