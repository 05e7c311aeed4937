package transport

import (
	"math"
	"slices"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
	"backdraft/sim/internal/terms"
	"backdraft/sim/scene"
)

// What one substep can take, in cells.
const (
	mostShear = 1.5 // between the moves of neighbouring faces
	mostMove  = 4.0 // in a box that is not plain, whose sides and bodies are felt only a few cells away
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
	demand    float64 // how many times too long a step was
	push      float64 // Rates.Push
	at, until int     // the steps of that measurement and of the next; both 0 before the first
}

// sudden reports whether a push has grown enough since the last measurement to need another.
func (p pace) sudden(r *terms.Rates) bool {
	return r.Push > 2*p.push && r.Push*mostStepsUnseen > mostShear
}

// substeps returns the count for the next step, given the rates at its start.
func (f *ForwardPass) substeps(r *terms.Rates) int {
	if f.fixedSubsteps > 0 {
		return f.fixedSubsteps
	}
	b := f.grid.Boundary()
	if b.Changes(float64(r.Step), float64(r.Step+1)) {
		f.pace.until = min(f.pace.until, r.Step+1) // No force shows what a changing side or jet is about to do.
	}
	if r.Step >= f.pace.until || f.pace.sudden(r) {
		f.pace = f.findPace(r)
	}
	return substepsFor(max(f.pace.demand, b.BodyDemand(r.Step)))
}

// findPace measures the flow, and plans to do so again before it could outgrow its substeps.
func (f *ForwardPass) findPace(r *terms.Rates) pace {
	g, state := f.grid, f.State()
	limits := []float64{mostShear, mostMove}
	if g.Boundary().Plain() {
		limits[1] = float64(slices.Max(g.Box))
	}
	force := r.Velocity.Field()
	variant := shaders.Defines{"FORCED": shaders.Flag(force != nil), "BODIES": shaders.Flag(g.Boundary().Open != nil)}
	g.Run(grid.Strips(g.Box), "speed_demand", variant, f.speed.block(), gpu.In("velocity", state.Projected), gpu.In("force", force),
		gpu.In("fractions", g.Boundary().Open), gpu.Float("limits", limits...), gpu.Int("strip", grid.Strip))
	demand, growth := f.speed.demand()

	if last := f.pace; last.until > 0 && !last.sudden(r) {
		// Most of a force that has lasted is balanced by the pressure, so the flow's own trend says more.
		growth = min(growth, growth/mostStepsUnseen+2*math.Abs(demand-last.demand)/float64(r.Step-last.at))
	}
	unseen := min((float64(substepsFor(demand))-demand)/max(growth, 1e-9), mostStepsUnseen)
	// The long map's restarts wait for the device anyway.
	until := min(r.Step+1+int(max(unseen, 0)), (r.Step/mostStepsUnseen+1)*mostStepsUnseen)
	return pace{demand: demand, push: r.Push, at: r.Step, until: until}
}

// substepsFor takes how many times too long a step is.
func substepsFor(demand float64) int {
	if !(demand < 1e3*scene.MostSubsteps) {
		return 1 // The flow has blown up, and may as well end soon.
	}
	return int(min(max(math.Ceil(demand), 1), scene.MostSubsteps))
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

// perSubstep turns a rate for each step into one for each substep, in a field that may be the same one. It keeps nil.
func (p *Pass) perSubstep(owner *gpu.Scope, rate *gpu.Field) *gpu.Field {
	if p.split.count == 1 || rate == nil {
		return rate
	}
	return grid.Plus(owner.Like(rate), nil, p.Span(), rate)
}

// PerSubstep is the same for an adjoint state, which then gives the derivatives by a substep's rates.
func (p *Pass) PerSubstep(owner *gpu.Scope, adjoint terms.State) terms.State {
	if p.split.count == 1 {
		return adjoint
	}
	scaled := terms.State{Velocity: p.perSubstep(owner, adjoint.Velocity), Projected: p.perSubstep(owner, adjoint.Projected)}
	for k := range terms.ScalarCount {
		scaled.SetScalar(k, p.perSubstep(owner, adjoint.Scalar(k)))
	}
	return scaled
}
