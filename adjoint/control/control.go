// Package control holds what a solve may vary: each kind of unknown sets its values in a scene,
// and turns the backward pass's fields into a gradient.
//
// An optimiser sees an unknown as x, an offset from its value in a base scene. It is scaled so that
// a step of length one is a large change, whatever the units, the grid and the count of values.
package control

import (
	"slices"

	"backdraft/adjoint"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Control is one kind of unknown.
type Control interface {
	// Len is the length of x.
	Len() int
	// Set puts the values for x into a copy of the base scene.
	Set(s *scene.Scene, x []float64)
	// Gather starts on the gradient at a scene that Set has filled in.
	Gather(s *scene.Scene) Gatherer
}

// Bounded is a control whose Set holds some values within bounds.
type Bounded interface {
	// Ways has, for each entry of x at zero, 1 if it can only rise, −1 if it can only fall, and otherwise 0.
	Ways() []float64
}

// Grainy is a control whose loss ripples as an outline crosses the cells' faces, so that only long differences show its slope.
type Grainy interface {
	// Grain is the step along a direction of length one that spans a ripple. It may turn the direction a little, in place.
	Grain(direction []float64) float64
}

// Late is a control that may leave the start of the flow alone.
type Late interface {
	// FirstStep is the grid's first step whose adjoint the gradient needs.
	FirstStep() int
}

// Effortful is a control of winds.
type Effortful interface {
	// Effort is [Effort] of a scene that Set has filled in, and its gradient by x with no budget.
	Effort(s *scene.Scene) (total float64, gradient []float64)
}

// Outlined is a control of outlines.
type Outlined interface {
	// Pushes shows, on the scene's cells near the outlines, where a descent along a gradient moves them out (up to 1) and in (down to −1).
	Pushes(gradient []float64) *array.Array
}

// way is an entry of [Bounded.Ways].
func way(atLeast, atMost bool) float64 {
	switch {
	case atLeast:
		return 1
	case atMost:
		return -1
	}
	return 0
}

// Gatherer follows one backward pass.
type Gatherer struct {
	// Step, unless nil, sees the velocity and its adjoint halfway through each substep, as Backward.StepBySubsteps shows them.
	Step func(step int, velocity, adjoint *gpu.Field)
	// Visit, unless nil, sees the whole pass at each step from the last goal's to 0, once that step's goals are added.
	Visit func(*adjoint.Backward)
	// Gradient takes the adjoint at step 0. It is called once, even after a pass that was cut short.
	Gradient func(initial lattice.Vectors) []float64
}

// Setting is what a control needs to know of a solve.
type Setting struct {
	Grid *sim.Grid
	Base *scene.Scene
	// Goals lists the times of the goals, ascending and each once.
	Goals []float64
	// Detail is the count of half waves across the domain beyond which changes to a field are held back.
	Detail float64
	// Late, from 0 up, is how much more freely the winds change just before a goal than long before.
	Late float64
	// From is the part of the time, at its start, in which the winds do not change at all.
	From float64
}

// AtRest reports whether nothing in a scene, as it stands, ever moves or changes.
func AtRest(s *scene.Scene) bool {
	moving := slices.ContainsFunc(s.Vortices, func(v scene.Vortex) bool { return v.Strength != 0 }) || len(s.Rings) > 0
	return !moving && !s.Driven() && (s.Velocity == nil || s.Velocity.Faces == nil) && !Blows(s.Wind.Table)
}

// Blows reports whether a table of winds, which may be nil, has any strength.
func Blows(table *scene.Winds) bool {
	return table != nil && lattice.Vectors{table.Strengths.Data}.Largest() > 0
}

// duration is the time of the last goal.
func (s Setting) duration() float64 { return s.Goals[len(s.Goals)-1] }
