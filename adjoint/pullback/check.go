package pullback

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"backdraft/assets/array"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

func (m *Simulation) checkInputs(in Inputs, span Span) error {
	if span.Start < 0 || span.Steps < 0 {
		return scene.Inputf("start is %d and steps is %d, and neither may be below 0", span.Start, span.Steps)
	}
	if nu := in.Viscosity; nu != nil {
		most := m.grid.CellViscosity(math.MaxFloat32) / m.grid.Domain.Dt * math.Pow(m.grid.Domain.CellSize(), 2)
		if !(*nu >= 0 && *nu <= most) {
			return scene.Inputf("viscosity is %.4g, and must be from 0 to %.4g, at which one step stills the whole box", *nu, most)
		}
	}
	if err := m.checkState("", in.State); err != nil {
		return err
	}
	return m.checkFaces("force_", in.Force, span.Steps)
}

func (m *Simulation) checkState(prefix string, s State) error {
	if err := m.checkFaces(prefix, s.Velocity); err != nil || s.Smoke == nil {
		return err
	}
	layout := m.layout(-1)
	if m.scene.Channels() > 1 {
		layout += ", 3"
	}
	return checkArray(prefix+"smoke", s.Smoke, m.initial.Smoke.Shape, layout)
}

// checkFaces expects a first axis of steps if it is given their count.
func (m *Simulation) checkFaces(prefix string, faces array.Faces, steps ...int) error {
	for axis, component := range faces {
		if component == nil {
			continue
		}
		name := prefix + string(rune('u'+axis))
		if axis >= len(m.grid.Box) {
			return scene.Inputf("%s is given, but the scene is %dD", name, len(m.grid.Box))
		}
		shape := slices.Concat(steps, m.initial.Velocity[axis].Shape)
		if err := checkArray(name, component, shape, strings.Repeat("steps, ", len(steps))+m.layout(axis)); err != nil {
			return err
		}
	}
	return nil
}

// layout names the sides of an array on the faces across an axis, or for −1 on the cells.
func (m *Simulation) layout(across int) string {
	sides := []string{"nx", "ny", "nz"}[:len(m.grid.Box)]
	if across >= 0 {
		sides[across] += "+1"
	}
	slices.Reverse(sides)
	return strings.Join(sides, ", ")
}

func checkArray(name string, a *array.Array, shape []int, layout string) error {
	spell := func(shape []int) string { return strings.ReplaceAll(fmt.Sprint(shape), " ", ", ") }
	if !slices.Equal(a.Shape, shape) {
		return scene.Inputf("%s has the shape %s, and needs %s, which is [%s]", name, spell(a.Shape), spell(shape), layout)
	}
	if len(a.Data) != lattice.Box(shape).Count() {
		return scene.Inputf("%s has %d values, which do not fill its shape %s", name, len(a.Data), spell(shape))
	}
	if err := a.Finite(); err != nil {
		return scene.Inputf("%s: %w", name, err)
	}
	return nil
}
