// Package terms is the flow's equations, but for transport and pressure: its State, the scalars in that, and the terms that change it.
package terms

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/boundary"
	"backdraft/sim/internal/grid"
	"backdraft/sim/scene"
)

// State is a flow at one time: its velocity and its scalars, or their adjoints.
type State struct {
	// Velocity goes on smoothly a few cells into each body, so that plain stencils feel its true outline.
	Velocity *gpu.Field
	// Smoke is Scalar(Smoke).
	Smoke *gpu.Field
	// Projected is the velocity before it was continued into the bodies.
	Projected *gpu.Field

	scalars [ScalarCount]*gpu.Field
	walls   *boundary.Walls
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

// termMaker returns nil for a scene that lacks its term. The scope lasts as long as the pass.
type termMaker func(g grid.Operators, s *scene.Scene, own *gpu.Scope) Term

// velocityTerms lists those that concern no scalar.
var velocityTerms = []termMaker{newWindTerm, newViscosity, newDrive}

// Of returns a scene's terms, and the scalars that those use at every step.
func Of(g grid.Operators, s *scene.Scene, own *gpu.Scope) (all []Term, used []Scalar) {
	add := func(makers []termMaker) (added bool) {
		for _, newTerm := range makers {
			if term := newTerm(g, s, own); term != nil {
				all, added = append(all, term), true
			}
		}
		return added
	}
	add(velocityTerms)
	for k, kind := range scalarKinds {
		if add(kind.terms) {
			used = append(used, Scalar(k))
		}
	}
	return all, used
}

// onScalar is the common part of the terms that concern one scalar.
type onScalar struct {
	grid   grid.Operators
	scalar Scalar
}

func (t onScalar) UsesSmoke() bool { return t.scalar == Smoke }

// Rates is what the terms change in one step, in the device's units.
type Rates struct {
	Step     int
	Velocity Sum
	// Substep counts those of the step in the pass's own direction, and Span is the part of the step that the rates will act for.
	Substep int
	Span    float64
	// Push is roughly the largest force that the host knows of. A sudden rise has the flow measured for its substeps.
	Push float64
	// Scratch lasts until the substep ends.
	Scratch *gpu.Scope

	// These add to the Gain, Fade, Diffusivity and MostGained of the smoke: see Of.
	Smoke             Sum
	Fade, Diffusivity float64
	MostEmitted       [4]float64

	scalars [ScalarCount]ScalarRates
}

// NewRates returns rates of zero.
func NewRates(step int, scratch *gpu.Scope) *Rates {
	r := &Rates{Step: step, Span: 1, Scratch: scratch, Velocity: Sum{scope: scratch}, Smoke: Sum{scope: scratch}}
	for k := range r.scalars {
		r.scalars[k].Gain.scope = scratch
	}
	return r
}

// Sum adds up fields. It costs nothing until it has two, or one that is scaled.
type Sum struct {
	scope      *gpu.Scope
	total, own *gpu.Field
}

// SumIn returns a sum of nothing, whose fields will belong to a scope.
func SumIn(owner *gpu.Scope) Sum { return Sum{scope: owner} }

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
		s.total = grid.Plus(s.own, s.total, scale, f)
	}
}

// Field is the sum, or nil for zero.
func (s *Sum) Field() *gpu.Field { return s.total }

// Completed finishes a state of which only the projected velocity and the scalars are set.
func Completed(b *boundary.Boundary, owner *gpu.Scope, s State, w *boundary.Walls) State {
	s.Velocity, s.walls = b.Extended(owner, s.Projected, w), w
	return s
}

// WallsOf is how the sides and bodies move in a state. Nil means not at all.
func WallsOf(s State) *boundary.Walls { return s.walls }

// StateOf returns a state with no scalars.
func StateOf(velocity, projected *gpu.Field, w *boundary.Walls) State {
	return State{Velocity: velocity, Projected: projected, walls: w}
}
