// Package adjoint is the backward pass: it carries a loss's derivatives by the velocity and by the
// scalars from the last step to the first, on the same flow maps and through the same transport as the forward pass.
package adjoint

import (
	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// Backward is the backward pass. Its fields are plain derivatives by the values on the device.
//
// Each scalar drives the adjoint velocity by the force −ξ*∇ξ, the coupling. With passive smoke that is frozen in:
// the flow merely carries it. So it is found at each goal, and anew at each restart, where the forward pass
// resampled the smoke. Otherwise it is found at every step, from the smoke that the history then holds.
type Backward struct {
	grid    *sim.Grid
	history *sim.History
	pass    *sim.Pass

	flow             sim.State // at the midpoint of the substep under way
	shownFlow, shown sim.State // see Midpoint
}

// NewBackward starts from zero at a step that a flow with this history has reached. For goals on the
// smoke, the history must hold it at their steps and at the flow's restarts.
func NewBackward(g *sim.Grid, s *scene.Scene, history *sim.History, step int) *Backward {
	method := s.Method
	if method.Backward != "" {
		method.Scheme = method.Backward
	}
	b := &Backward{grid: g, history: history, pass: sim.NewPass(g, s, method, step, -1)}
	if s.VariesBoundary() || len(s.Forces) > 0 {
		b.pass.GatherBoundary(s, history)
	}
	return b
}

// Boundary holds the derivatives by the sides and the obstacles so far, even after Close. It waits for the device.
// It is nil unless the scene varies those, or has a goal for a force.
func (b *Backward) Boundary() *sim.BoundaryGradient {
	b.pass.Boundary.Wait()
	return b.pass.Boundary
}

// AddByForces adds to the derivative by the force on an obstacle, at the present step and every earlier one.
func (b *Backward) AddByForces(obstacle int, by [3]float64) { b.pass.Pull(obstacle, by) }

// Close releases the pass's storage.
func (b *Backward) Close() { b.pass.Close() }

// At is the present step.
func (b *Backward) At() int { return b.pass.At() }

// Add adds a goal's derivatives by the present velocity and smoke. Either may be nil. For the
// latter, the history must hold the present smoke.
func (b *Backward) Add(byVelocity, bySmoke *gpu.Field) {
	scratch := b.grid.Device.Scope()
	defer scratch.Close()
	var frozenIn *gpu.Field
	if bySmoke != nil && b.pass.FreezesSmoke() {
		frozenIn = b.couplingNow(b.grid.OnFaces(scratch), bySmoke)
	}
	b.pass.Add(sim.State{Velocity: byVelocity, Smoke: bySmoke}, frozenIn)
	if bySmoke != nil && b.pass.Boundary != nil {
		b.pass.Boundary.AddSmokeGoal(scratch.Keep(b.history.Get(b.grid.Device, sim.Key{Smoke: true, Step: b.At()})), bySmoke)
	}
}

// AddByScalar adds a goal's derivative by the present field of a scalar.
func (b *Backward) AddByScalar(k sim.Scalar, by *gpu.Field) {
	if k == sim.Smoke {
		b.Add(nil, by)
		return
	}
	var jump sim.State
	jump.SetScalar(k, by)
	b.pass.Add(jump, nil)
}

// Step goes back one step. It shows visit the velocity and its adjoint at that step's midpoint, where the adjoint
// is also the derivative by the force. If the step was split, they are the means over its substeps.
func (b *Backward) Step(visit func(velocity, adjoint *gpu.Field)) {
	own := b.grid.Device.Scope()
	defer own.Close()
	var flow, adjoint sim.State
	b.StepBySubsteps(func(velocity, byForce *gpu.Field) {
		if b.pass.Span() == 1 {
			visit(velocity, byForce)
			return
		}
		b.shown.Velocity = byForce
		addState(own, &flow, b.pass.Span(), b.flow)
		addState(own, &adjoint, 1, b.shown)
		if b.pass.LastSubstep() {
			b.shownFlow, b.shown = flow, adjoint
			visit(flow.Velocity, adjoint.Velocity)
		}
	})
}

// StepBySubsteps is Step with a visit to each substep, whose adjoint is scaled by the part of the step that it takes.
// A derivative that multiplies the flow by its adjoint is exact only as a sum over these.
func (b *Backward) StepBySubsteps(visit func(velocity, adjoint *gpu.Field)) {
	for from := b.At(); b.At() == from; {
		b.substep(visit)
	}
}

func (b *Backward) substep(visit func(velocity, adjoint *gpu.Field)) {
	scratch := b.grid.Device.Scope()
	defer scratch.Close()
	b.flow = b.pass.Recall(scratch, b.history)
	half := b.pass.Halfway(b.flow, b.rates(scratch, b.pass.State(), 0))
	b.shownFlow, b.shown = b.flow, b.pass.PerSubstep(scratch, half)
	visit(b.flow.Velocity, b.pass.ByForce(scratch, b.shown))
	b.pass.Boundary.AddMidpoint(b.flow, half)
	b.renewCouplingAt(b.At() - 1)
	b.pass.Advance(b.flow, b.rates(scratch, half, 1))
}

// Midpoint gives the whole of both states during a visit. The adjoint smoke is the derivative by the smoke's rate.
func (b *Backward) Midpoint() (flow, adjoint sim.State) { return b.shownFlow, b.shown }

// addState adds a multiple of a state to a sum, whose fields a scope owns.
func addState(owner *gpu.Scope, sum *sim.State, scale float64, part sim.State) {
	added := func(total, field *gpu.Field) *gpu.Field {
		switch {
		case field == nil:
			return total
		case total == nil:
			return owner.Like(field).SetSum(scale, field, 0, field)
		}
		return total.SetSum(1, total, scale, field)
	}
	sum.Velocity = added(sum.Velocity, part.Velocity)
	for _, k := range sim.Scalars() {
		sum.SetScalar(k, added(sum.Scalar(k), part.Scalar(k)))
	}
}

// rates is the adjoint of transport, −2∇uᵀu* − ξ*∇ξ, and that of each term. For the share, see Pass.ProjectForce.
func (b *Backward) rates(scratch *gpu.Scope, adjoint sim.State, share float64) *sim.Rates {
	r := b.pass.NewRates(scratch)
	r.Velocity.Add(1, b.stretching(b.grid.OnFaces(scratch), adjoint.Velocity, share))
	for _, k := range sim.Scalars() {
		if amount, by := b.flow.Scalar(k), adjoint.Scalar(k); amount != nil && by != nil {
			r.Velocity.Add(1, b.coupling(b.grid.OnFaces(scratch), amount, b.pass.Continued(scratch, by), share))
		}
	}
	for _, term := range b.pass.Terms {
		term.AddAdjoint(r, b.flow, adjoint)
	}
	return r
}

// stretching is −2∇uᵀu*. One of the two undoes the map's Jacobian, so plain advection needs only the other.
func (b *Backward) stretching(dst, adjoint *gpu.Field, share float64) *gpu.Field {
	gain := -2.0
	if b.pass.Plain() {
		gain = -1
	}
	b.grid.Compute(dst, "stretching", nil, gpu.In("velocity", b.flow.Velocity), gpu.In("adjoint", adjoint), gpu.Float("gain", gain))
	if b.grid.Solid != nil {
		b.pass.ProjectForce(dst, share) // Much of it is a gradient that is sharp at corners, which transport would turn into a curl.
	}
	return dst
}

// coupling is −ξ*∇ξ, projected. Unprojected it is a thin sheet along the smoke's edge,
// and nearly all gradient, whose errors in transport would swamp the rest.
func (b *Backward) coupling(dst, smoke, bySmoke *gpu.Field, share float64) *gpu.Field {
	b.grid.Compute(dst, "coupling", shaders.Defines{"CHANNELS": smoke.Channels()}, gpu.In("smoke", smoke), gpu.In("adjoint", bySmoke))
	return b.pass.ProjectForce(dst, share)
}

func (b *Backward) couplingNow(dst, bySmoke *gpu.Field) *gpu.Field {
	smoke := b.history.Get(b.grid.Device, sim.Key{Smoke: true, Step: b.At()})
	defer smoke.Release()
	return b.coupling(dst, smoke, bySmoke, 0)
}

func (b *Backward) renewCouplingAt(step int) {
	b.pass.Renew = nil
	if b.pass.LastSubstep() && b.history.Has(sim.Key{Smoke: true, Step: step}) {
		b.pass.Renew = func(frozenIn *gpu.Field) { b.couplingNow(frozenIn, b.pass.Smoke()) }
	}
}

// Velocity returns the derivative by the present velocity.
func (b *Backward) Velocity() *gpu.Field { return b.pass.Velocity(b.grid.Zero()) }

// Scalar returns the derivative by the present field of one. It may be nil while that is zero.
func (b *Backward) Scalar(k sim.Scalar) *gpu.Field {
	if field := b.pass.Scalar(k); field != nil {
		return field.Clone()
	}
	return nil
}

// Smoke is Scalar(sim.Smoke).
func (b *Backward) Smoke() *gpu.Field { return b.Scalar(sim.Smoke) }
