package sim

import (
	"math"
	"slices"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// What one substep can take, in cells.
const (
	mostShear    = 1.5 // between the moves of neighbouring faces
	mostMove     = 4.0 // in a box that is not plain, whose sides and bodies are felt only a few cells away
	mostBodyMove = 2.0 // any further, a body would uncover faces that the flow has not been continued to
	mostSlipMove = 1.0 // any further, a slip body would leave vorticity in the edges that it uncovers
)

// mostStepsUnseen is how long a slow flow goes before it is measured again. That waits for the device, so it is not done at every step.
const mostStepsUnseen = 10

// split is how a step is divided.
type split struct {
	count int
	// restarts says that the long map restarts after the step, since the next would take it past its length.
	restarts bool
}

// span is the part of the step that one substep takes.
func (s split) span() float64 { return 1 / float64(s.count) }

// pace is what a flow last found of the substeps that it needs. It depends on the flow alone, so every run of a scene splits the same steps.
type pace struct {
	substeps int
	until    int     // the step at which the flow is measured again
	push     float64 // Rates.push, at the last measurement
}

// due reports whether a flow must be measured before a step with these rates.
func (p pace) due(r *Rates) bool {
	sudden := r.push > 2*p.push && r.push*mostStepsUnseen > mostShear
	return r.Step >= p.until || sudden
}

// substeps returns the count for the next step, given the rates at its start.
func (f *Flow) substeps(r *Rates) int {
	if fixed := f.scene.FixedSubsteps(); fixed > 0 {
		return fixed
	}
	b := f.grid.boundary
	if b.sidesAt(float64(r.Step)) != b.sidesAt(float64(r.Step+1)) {
		f.pace.until = min(f.pace.until, r.Step+1) // No force shows what a changing side is about to do.
	}
	if f.pace.due(r) {
		f.pace = f.findPace(r)
	}
	return max(f.pace.substeps, substepsFor(b.bodyDemand(r.Step)))
}

// findPace takes it that the present force lasts, and so looks again before that could make a substep too long.
func (f *Flow) findPace(r *Rates) pace {
	g, state := f.grid, f.pass.State()
	limits := []float64{mostShear, mostMove}
	if g.boundary.plain() {
		limits[1] = float64(slices.Max(g.Box))
	}
	force := r.Velocity.Field()
	variant := shaders.Defines{"FORCED": flag(force != nil), "BODIES": flag(g.boundary.open != nil)}
	g.run(Strips(g.Box), "speed_demand", variant, f.pass.speed.block(), gpu.In("velocity", state.projected), gpu.In("force", force),
		gpu.In("fractions", g.boundary.open), gpu.Float("limits", limits...), gpu.Int("strip", Strip))
	demand, growth := f.pass.speed.demand()

	found := pace{substeps: substepsFor(demand), push: r.push}
	unseen := min((float64(found.substeps)-demand)/max(growth, 1e-9), mostStepsUnseen)
	// The long map's restarts wait for the device anyway.
	found.until = min(r.Step+1+int(max(unseen, 0)), (r.Step/mostStepsUnseen+1)*mostStepsUnseen)
	return found
}

// substepsFor takes how many times too long a step is.
func substepsFor(demand float64) int {
	if !(demand < 1e3*scene.MostSubsteps) {
		return 1 // The flow has blown up, and may as well end soon.
	}
	return int(min(max(math.Ceil(demand), 1), scene.MostSubsteps))
}

// bodyDemand is how many times too long a step is for the obstacles that move in it.
func (b *Boundary) bodyDemand(step int) (top float64) {
	for _, o := range b.obstacles {
		limit := mostSlipMove
		if o.shape.Body.Surface == scene.NoSlipSurface {
			limit = mostBodyMove
		}
		top = max(top, o.speedOf(o.motion(float64(step), float64(step+1)))/limit)
	}
	return top
}

// divide sets how the next step is split.
func (p *Pass) divide(next split) {
	if next.count != p.split.count {
		for _, potential := range p.guesses {
			potential.SetSum(next.span()/p.split.span(), potential, 0, potential)
		}
	}
	p.split = next
}

// Span is the part of a step that the present substep takes.
func (p *Pass) Span() float64 { return p.split.span() }

// LastSubstep reports whether the next Advance ends a step.
func (p *Pass) LastSubstep() bool { return p.substep == p.split.count-1 }

// perSubstep is a velocity in cells a substep, in a field that may be the same one.
func (p *Pass) perSubstep(owner *gpu.Scope, velocity *gpu.Field) *gpu.Field {
	if p.split.count == 1 || velocity == nil {
		return velocity
	}
	return plus(owner.Like(velocity), nil, p.Span(), velocity)
}

// PerSubstep is the same for an adjoint state, which then gives the derivatives by a substep's rates.
func (p *Pass) PerSubstep(owner *gpu.Scope, adjoint State) State {
	if p.split.count == 1 {
		return adjoint
	}
	scaled := func(f *gpu.Field) *gpu.Field { return p.perSubstep(owner, f) }
	return State{Velocity: scaled(adjoint.Velocity), Smoke: scaled(adjoint.Smoke), projected: scaled(adjoint.projected)}
}

// ratesPerSubstep is the same for rates.
func (p *Pass) ratesPerSubstep(r *Rates) *Rates {
	part, span := *r, p.Span()
	part.Velocity = Sum{total: p.perSubstep(r.Scratch, r.Velocity.Field())}
	part.Smoke = Sum{total: p.perSubstep(r.Scratch, r.Smoke.Field())}
	part.Fade *= span
	part.Diffusivity *= span
	for channel := range part.MostEmitted {
		part.MostEmitted[channel] *= span
	}
	return &part
}
