package terms

import (
	"backdraft/shaders"
	"backdraft/shaders/gpu"
)

// scalarForce is a force that acts where there is some of a scalar: see smoke_force.glsl.
type scalarForce struct {
	onScalar
	push            gpu.Arg
	varies, fadesIn bool
}

func (f scalarForce) compute(dst *gpu.Field, kernel string, amount *gpu.Field, more ...gpu.Arg) *gpu.Field {
	variant := shaders.Defines{"CHANNELS": amount.Channels(), "VARIES": shaders.Flag(f.varies), "FADES_IN": shaders.Flag(f.fadesIn)}
	return f.grid.Compute(dst, kernel, variant, append(more, gpu.In("smoke", amount), f.push)...)
}

func (f scalarForce) Add(r *Rates, flow State) {
	r.Velocity.Add(1, f.compute(f.grid.OnFaces(r.Scratch), "smoke_force", flow.Scalar(f.scalar)))
}

func (f scalarForce) AddAdjoint(r *Rates, flow, adjoint State) {
	amount := flow.Scalar(f.scalar)
	r.Of(f.scalar).Gain.Add(1, f.compute(r.Scratch.Like(amount), "smoke_force_adjoint", amount, gpu.In("adjoint", adjoint.Velocity)))
}

// buoyancy is the term bξ.
type buoyancy struct {
	onScalar
	lift func(from, to float64) []float64 // b, between two times
}

func (b buoyancy) force(r *Rates) scalarForce {
	g, push := b.grid, make([]float64, len(b.grid.Box))
	for axis, lift := range b.lift(g.Seconds(r.Step)) {
		push[axis] = lift * g.Domain.Dt / g.Speed()
	}
	return scalarForce{onScalar: b.onScalar, push: gpu.Float("push", push...)}
}

func (b buoyancy) Add(r *Rates, flow State) { b.force(r).Add(r, flow) }

func (b buoyancy) AddAdjoint(r *Rates, flow, adjoint State) { b.force(r).AddAdjoint(r, flow, adjoint) }
