package terms

import (
	"gonum.org/v1/gonum/floats"

	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
	"backdraft/sim/scene"
)

// Scalar is a quantity that the flow carries.
type Scalar int

// The scalars.
const (
	Smoke Scalar = iota
	Temperature
	ScalarCount
)

// scalarKind is what the solver knows of a scalar. Carrying, limiting and conserving it, its history and its adjoint are the same for all.
type scalarKind struct {
	// name is that of its field.
	name string
	// first returns its values at step 0, or nil for none.
	first func(g grid.Operators, s *scene.Scene) *array.Array
	// terms lists those that change it, or that turn it into a force.
	terms []termMaker
}

// scalarKinds has an entry for each scalar.
var scalarKinds = [ScalarCount]scalarKind{
	Smoke:       smokeKind,
	Temperature: temperatureKind,
}

// Scalars lists them all.
func Scalars() (all []Scalar) {
	for k := range ScalarCount {
		all = append(all, k)
	}
	return all
}

// String is the name of the scalar's field.
func (k Scalar) String() string { return scalarKinds[k].name }

// First returns a scalar at a scene's step 0, or nil for none.
func First(k Scalar, g grid.Operators, s *scene.Scene) *array.Array {
	return scalarKinds[k].first(g, s)
}

// Scalar is nil unless that one is carried at every step.
func (s State) Scalar(k Scalar) *gpu.Field { return *s.place(k) }

// SetScalar sets what Scalar returns.
func (s *State) SetScalar(k Scalar, field *gpu.Field) { *s.place(k) = field }

func (s *State) place(k Scalar) **gpu.Field {
	if k == Smoke {
		return &s.Smoke
	}
	return &s.scalars[k]
}

// ScalarRates is what the terms change of one scalar in a step.
type ScalarRates struct {
	Gain Sum
	// Fade makes it decay by exp(−Fade).
	Fade float64
	// Diffusivity spreads it, in cells² a step.
	Diffusivity float64
	// Contact, unless nil, is how walls hold it as it spreads: a cell gains, over the diffusivity, the second channel less the first times its value.
	Contact *gpu.Field
	// Entering is its value in the fluid that enters through the lower and the upper side of each axis.
	Entering [6]float64

	// The rest keeps the limiter from cutting off what the terms do. A channel of any cell gains from LeastGained to MostGained,
	// or is drawn toward a value from Least to Most.
	LeastGained, MostGained [4]float64
	Least, Most             float64
}

func (r *ScalarRates) reach(value float64) { r.Least, r.Most = min(r.Least, value), max(r.Most, value) }

// Of returns a scalar's rates.
func (r *Rates) Of(k Scalar) *ScalarRates { return &r.scalars[k] }

// During is a scalar's rates over a span of the step.
func During(r *Rates, k Scalar, span float64) *ScalarRates {
	all := r.scalars[k]
	if k == Smoke {
		all.Gain.own = nil // The terms' own sum stays as it is.
		all.Gain.Add(1, r.Smoke.Field())
		all.Fade += r.Fade
		all.Diffusivity += r.Diffusivity
		floats.Add(all.MostGained[:], r.MostEmitted[:])
	}
	part := all
	part.Gain = SumIn(r.Scratch)
	part.Gain.Add(span, all.Gain.Field())
	part.Fade *= span
	part.Diffusivity *= span
	floats.Scale(span, part.LeastGained[:])
	floats.Scale(span, part.MostGained[:])
	return &part
}

// ChannelsOf is 3 for coloured smoke, and otherwise 1.
func ChannelsOf(k Scalar, s *scene.Scene) int {
	if k == Smoke {
		return s.Channels()
	}
	return 1
}
