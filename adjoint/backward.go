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
// The smoke's part in the source, −ξ*∇ξ, is a covector that the flow carries. So it is found once
// at each goal and then carried, and the smoke itself is not needed in between.
type Backward struct {
	// KeepSmoke makes the pass carry the adjoint of the smoke even where it could do without.
	KeepSmoke bool

	grid      *sim.Grid
	history   *sim.History
	transport *sim.Transport
	viscosity float64
	renews    bool
}

// Renews reports whether a scene's backward pass finds −ξ*∇ξ anew at each restart, for which the history
// must hold the smoke. It does after a forward pass that blurs the smoke, since carrying would miss that.
func Renews(s *scene.Scene) bool {
	return s.Method.Scheme == scene.SemiLagrangian || s.Method.Scheme == scene.Eigenfluids
}

// NewBackward starts from zero at a step that a flow with this history has reached.
func NewBackward(g *sim.Grid, s *scene.Scene, history *sim.History, step int) *Backward {
	method := s.Method
	if method.Backward != "" {
		method.Scheme = method.Backward
	}
	return &Backward{
		grid: g, history: history, transport: sim.NewTransport(g, method, step, -1),
		viscosity: g.CellViscosity(s.Domain.Viscosity), renews: Renews(s),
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
	if !b.KeepSmoke && !b.renews {
		bySmoke = nil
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
	t.Advance(mid, source)
	source.Release()

	if b.renews && t.Restarted() && b.history.Has(sim.Key{Smoke: true, Step: b.At()}) {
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

// Smoke returns the derivative by the present smoke, or nil while that is zero. It needs KeepSmoke.
func (b *Backward) Smoke() *gpu.Field { return b.transport.Scalars() }
