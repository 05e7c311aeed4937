package pullback

import (
	"slices"

	"backdraft/assets/array"
	"backdraft/sim/lattice"
)

// arrays lists the state's arrays, nil ones too.
func (s State) arrays() []*array.Array { return append(slices.Clone(s.Velocity), s.Smoke) }

func given(faces array.Faces) bool {
	return slices.ContainsFunc(faces, func(a *array.Array) bool { return a != nil })
}

func finite(arrays []*array.Array) bool {
	return !slices.ContainsFunc(arrays, func(a *array.Array) bool { return a != nil && a.Finite() != nil })
}

// completed takes the components that some faces lack from others.
func completed(some, others array.Faces) array.Faces {
	all := slices.Clone(others)
	for axis := range min(len(some), len(all)) {
		if some[axis] != nil {
			all[axis] = some[axis]
		}
	}
	return all
}

// scaled multiplies in place.
func scaled(scale float64, a *array.Array) *array.Array {
	for i := range a.Data {
		a.Data[i] *= float32(scale)
	}
	return a
}

// addToStep adds faces to one step of those components of a series that are not nil.
func addToStep(series array.Faces, step int, faces array.Faces) {
	for axis, component := range series {
		if component != nil {
			lattice.AddScaled(component.Data[step*len(faces[axis].Data):][:len(faces[axis].Data)], 1, faces[axis].Data)
		}
	}
}

// selection says which inputs were given, without holding their arrays.
type selection struct {
	velocity, force  [3]bool
	smoke, viscosity bool
}

func selectionOf(in Inputs) selection {
	s := selection{smoke: in.Smoke != nil, viscosity: in.Viscosity != nil}
	for axis := range 3 {
		s.velocity[axis] = axis < len(in.Velocity) && in.Velocity[axis] != nil
		s.force[axis] = axis < len(in.Force) && in.Force[axis] != nil
	}
	return s
}

// zeros makes room for the derivatives by the selected velocity, force and viscosity.
func (s selection) zeros(cells []int, steps int) (by Inputs) {
	by.Velocity, by.Force = make(array.Faces, len(cells)), make(array.Faces, len(cells))
	for axis, component := range array.OnFaces(cells) {
		if s.velocity[axis] {
			by.Velocity[axis] = component
		}
		if s.force[axis] {
			by.Force[axis] = array.New(append([]int{steps}, component.Shape...)...)
		}
	}
	if s.viscosity {
		by.Viscosity = new(0.0)
	}
	return by
}
