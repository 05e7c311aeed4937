package sim

import (
	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Transport is a Pass with no terms, whose methods return fields that the caller releases.
//
// Deprecated: use Pass.
type Transport struct {
	pass *Pass

	// Thaws says that if the next step ends in a restart, Refreeze will follow.
	Thaws bool
	// OnRestart, if set, sees how far each cell's centre has moved just before the long map restarts.
	OnRestart func(onward *gpu.Field)
}

// NewTransport starts at a step with a covector of zero. Direction is 1 or −1.
//
// Deprecated: use NewPass.
func NewTransport(g *Grid, method scene.Method, step, direction int) *Transport {
	return &Transport{pass: NewPass(g, scene.New(g.Box...), method, step, direction)}
}

// Close is Pass.Close.
func (t *Transport) Close() { t.pass.Close() }

// Step is Pass.At.
func (t *Transport) Step() int { return t.pass.At() }

// Restarted is Pass.Restarted.
func (t *Transport) Restarted() bool { return t.pass.Restarted() }

// Plain is Pass.Plain.
func (t *Transport) Plain() bool { return t.pass.Plain() }

// Rough is the velocity of Pass.State. The transport keeps it.
func (t *Transport) Rough() *gpu.Field { return t.pass.covector }

// Covector is Pass.Velocity.
func (t *Transport) Covector() *gpu.Field { return t.pass.Velocity(t.pass.covector.Like()) }

// Scalars is a copy of Pass.Smoke.
func (t *Transport) Scalars() *gpu.Field { return Plus(t.pass.Smoke(), 0, nil) }

// Add is Pass.Add.
func (t *Transport) Add(covector, frozen, scalars *gpu.Field) {
	t.pass.Add(State{Velocity: covector, Smoke: scalars}, frozen)
}

// Refreeze replaces the frozen-in force by a field that the transport takes. The long map must have just restarted.
func (t *Transport) Refreeze(frozen *gpu.Field) {
	if p := t.pass; p.frozenIn != nil && frozen != nil {
		p.frozenIn.Become(frozen)
	} else {
		p.frozenIn = p.own.Keep(frozen)
	}
	t.pass.restart()
}

// Halfway is Pass.Halfway, with a force that may be nil.
func (t *Transport) Halfway(velocity, source *gpu.Field) *gpu.Field {
	half := velocity.Like()
	t.pass.advector.halfway(half, velocity, source)
	return half
}

// Advance is Pass.Advance, with a force that may be nil. It takes the velocity.
func (t *Transport) Advance(velocity, source *gpu.Field) {
	defer velocity.Release()
	t.pass.onRestart = t.OnRestart
	t.pass.Advance(State{Velocity: velocity, projected: velocity}, &Rates{Velocity: Sum{total: source}})
}

// Stretching returns gain × (∇velocity)ᵀ adjoint.
//
// Deprecated: adjoint.Backward finds it itself.
func (g *Grid) Stretching(gain float64, velocity, adjoint *gpu.Field) *gpu.Field {
	result := g.Compute(g.newOnFaces(), "stretching", nil, gpu.In("velocity", velocity), gpu.In("adjoint", adjoint), gpu.Float("gain", gain))
	if g.Solid != nil {
		g.project(result, result, looseTolerance)
	}
	return result
}

// Coupling returns −adjoint × ∇smoke, projected.
//
// Deprecated: adjoint.Backward finds it itself.
func (g *Grid) Coupling(smoke, adjoint *gpu.Field) *gpu.Field {
	sheet := g.Compute(g.newOnFaces(), "coupling", shaders.Defines{"CHANNELS": smoke.Channels()}, gpu.In("smoke", smoke), gpu.In("adjoint", adjoint))
	return g.project(sheet, sheet, looseTolerance)
}

// Replace releases a field and puts another in its place.
//
// Deprecated: let a gpu.Scope own the field, and use Field.Become.
func Replace(field **gpu.Field, with *gpu.Field) {
	(*field).Release()
	*field = with
}

// Plus returns a field plus a multiple of another. A field that is nil counts as zero, and two give nil.
//
// Deprecated: use Sum, or Field.SetSum.
func Plus(field *gpu.Field, scale float64, other *gpu.Field) *gpu.Field {
	switch {
	case other != nil:
		return plus(other.Like(), field, scale, other)
	case field != nil:
		return field.Clone()
	}
	return nil
}

// Add replaces a field by Plus.
//
// Deprecated: use Sum, or Field.SetSum.
func Add(field **gpu.Field, scale float64, other *gpu.Field) {
	if other != nil {
		Replace(field, Plus(*field, scale, other))
	}
}
