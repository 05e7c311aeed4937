package transport

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
	"backdraft/sim/internal/terms"
	"backdraft/sim/scene"
)

// Transport is a Pass with no terms, whose methods return fields that the caller releases.
type Transport struct {
	pass *Pass

	// Thaws says that if the next step ends in a restart, Refreeze will follow.
	Thaws bool
	// OnRestart, if set, sees how far each cell's centre has moved just before the long map restarts.
	OnRestart func(onward *gpu.Field)
}

// NewTransport starts at a step with a covector of zero. Direction is 1 or −1.
func NewTransport(g *grid.Grid, method scene.Method, step, direction int) *Transport {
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
func (t *Transport) Scalars() *gpu.Field {
	if smoke := t.pass.Smoke(); smoke != nil {
		return smoke.Clone()
	}
	return nil
}

// Add is Pass.Add.
func (t *Transport) Add(covector, frozen, scalars *gpu.Field) {
	t.pass.Add(terms.State{Velocity: covector, Smoke: scalars}, frozen)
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
	r := terms.NewRates(t.Step(), nil)
	r.Velocity.Add(1, source)
	t.pass.Advance(terms.State{Velocity: velocity, Projected: velocity}, r)
}
