package sim

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// State is a flow at one time: its velocity and its smoke, or their adjoints.
type State struct {
	// Velocity goes on smoothly a few cells into each body, so that plain stencils feel its true outline.
	Velocity *gpu.Field
	// Smoke is nil unless it is carried at every step.
	Smoke *gpu.Field

	projected *gpu.Field // the velocity before it was continued into the bodies
	walls     *walls
}

// Term is one part of the flow's equations, beside transport and pressure. A substep asks it twice: with the
// state at its start, to find the midpoint, and then with the state there.
type Term interface {
	// Add adds the term's rates during the step from r.Step to the next.
	Add(r *Rates, flow State)
	// AddAdjoint adds the transposed derivative of those rates, times the adjoint. The flow is that at the midpoint.
	AddAdjoint(r *Rates, flow, adjoint State)
	// UsesSmoke reports whether the term reads or changes the smoke, which is then carried at every step.
	UsesSmoke() bool
}

// termMakers lists the terms. A maker returns nil for a scene that lacks its term. The scope lasts as long as the pass.
var termMakers = []func(g *Grid, s *scene.Scene, own *gpu.Scope) Term{
	newWindTerm,
	newViscosity,
	newEmission,
	newFeeding,
	newDrive,
	newBuoyancy,
	newFade,
	newDiffusion,
	newSceneTurbulence,
}

// Rates is what the terms change in one step, in the device's units.
type Rates struct {
	Step            int
	Velocity, Smoke Sum
	// Fade makes the smoke decay by exp(−Fade) in the step.
	Fade float64
	// Diffusivity spreads the smoke, in cells² a step.
	Diffusivity float64
	// MostEmitted is the most that each colour of the smoke can rise by in any cell. It keeps the limiter from cutting that off.
	MostEmitted [4]float64
	// Scratch lasts until the step ends.
	Scratch *gpu.Scope

	substep int     // of the step, counted in the pass's own direction
	span    float64 // the part of the step that the rates will act for
	// push is roughly the largest force that the host knows of without asking the device.
	push float64
}

// NewRates returns rates of zero.
func NewRates(step int, scratch *gpu.Scope) *Rates {
	return &Rates{Step: step, Scratch: scratch, Velocity: Sum{scope: scratch}, Smoke: Sum{scope: scratch}, span: 1}
}

// Sum adds up fields. It costs nothing until it has two, or one that is scaled.
type Sum struct {
	scope      *gpu.Scope
	total, own *gpu.Field
}

// Add adds a multiple of a field, which may be nil. The field must stay as it is until the step ends.
func (s *Sum) Add(scale float64, f *gpu.Field) {
	switch {
	case f == nil:
	case s.total == nil && scale == 1:
		s.total = f
	default:
		if s.own == nil {
			s.own = s.scope.Like(f)
		}
		s.total = plus(s.own, s.total, scale, f)
	}
}

// Field is the sum, or nil for zero.
func (s *Sum) Field() *gpu.Field { return s.total }

// plus makes dst a field plus a multiple of another, and returns it. One of the two may be nil.
func plus(dst, field *gpu.Field, scale float64, other *gpu.Field) *gpu.Field {
	switch {
	case other == nil:
		dst.Become(field.Clone())
		return dst
	case field == nil:
		return dst.SetSum(0, other, scale, other)
	}
	return dst.SetSum(1, field, scale, other)
}

// accumulate adds a multiple of a field to a total that a scope owns. Either may be nil, for zero.
func accumulate(owner *gpu.Scope, total **gpu.Field, scale float64, f *gpu.Field) {
	switch {
	case f == nil:
	case *total == nil:
		*total = plus(owner.Like(f), nil, scale, f)
	default:
		plus(*total, *total, scale, f)
	}
}
