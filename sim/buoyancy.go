package sim

import (
	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// smokeForce is a force that acts where there is smoke: see smoke_force.glsl.
type smokeForce struct {
	grid            *Grid
	push            gpu.Arg
	varies, fadesIn bool
}

func (f smokeForce) compute(dst *gpu.Field, kernel string, smoke *gpu.Field, more ...gpu.Arg) *gpu.Field {
	variant := shaders.Defines{"CHANNELS": smoke.Channels(), "VARIES": flag(f.varies), "FADES_IN": flag(f.fadesIn)}
	return f.grid.Compute(dst, kernel, variant, append(more, gpu.In("smoke", smoke), f.push)...)
}

func (f smokeForce) Add(r *Rates, flow State) {
	r.Velocity.Add(1, f.compute(f.grid.OnFaces(r.Scratch), "smoke_force", flow.Smoke))
}

func (f smokeForce) AddAdjoint(r *Rates, flow, adjoint State) {
	r.Smoke.Add(1, f.compute(r.Scratch.Like(flow.Smoke), "smoke_force_adjoint", flow.Smoke, gpu.In("adjoint", adjoint.Velocity)))
}

// newBuoyancy makes the term bξ. A buoyancy of zero is kept if it is varied, since its gradient needs the smoke at every step.
func newBuoyancy(g *Grid, s *scene.Scene, _ *gpu.Scope) Term {
	if !s.Domain.Buoyant() && !s.Varies(scene.VaryBuoyancy) {
		return nil
	}
	return buoyancy{g, s.Domain}
}

type buoyancy struct {
	grid   *Grid
	domain scene.Domain
}

func (b buoyancy) force(r *Rates) smokeForce {
	g, push := b.grid, make([]float64, len(b.grid.Box))
	for axis, lift := range b.domain.During(g.Seconds(r.Step)).Buoyancy {
		push[axis] = lift * g.Domain.Dt / g.Speed()
	}
	return smokeForce{grid: g, push: gpu.Float("push", push...)}
}

func (b buoyancy) Add(r *Rates, flow State) { b.force(r).Add(r, flow) }

func (b buoyancy) AddAdjoint(r *Rates, flow, adjoint State) { b.force(r).AddAdjoint(r, flow, adjoint) }

func (buoyancy) UsesSmoke() bool { return true }

// WeighBySmoke makes dst a field on faces times the amount of smoke there, and returns it.
func (g *Grid) WeighBySmoke(dst, field, smoke *gpu.Field) *gpu.Field {
	return smokeForce{grid: g, push: gpu.In("push", field), varies: true}.compute(dst, "smoke_force", smoke)
}
