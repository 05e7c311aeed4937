// Package render turns fields into pixels, in the same way for the window and for files.
// [Draw] paints a 2D field, or a slice of a 3D one, on the CPU. [Volume] ray-marches a 3D field.
package render

import "backdraft/adjoint/solve"

// Kind says what a field's values mean, and so how they are drawn.
type Kind int

// The kinds of field.
const (
	Density   Kind = iota // an amount of smoke, or its RGB
	Magnitude             // one value with a floor
	Signed                // one value on either side of zero
	Vector                // drawn by its length, and by glyphs
	Position              // a place in the domain, drawn as a checkerboard tinted by the distance to it
)

// Info describes a field. Menus, legends and probes all follow from it.
type Info struct {
	Field    solve.Field
	Label    string
	Unit     string // in ASCII, with L for the world's unit of length; empty for a pure number
	About    string // one sentence, for a tooltip
	Kind     Kind
	Colormap Colormap // nil for a Density, which takes the scene's Look
	Adjoint  bool     // it needs a backward pass

	floor float64 // the low end of an automatic range
}

// Fields describes every field of a domain of 2 or 3 dimensions, in the order of a menu.
func Fields(dim int) []Info {
	curl := Signed
	if dim == 3 {
		curl = Vector
	}
	fields := []Info{
		{Field: solve.Smoke, Label: "Smoke", Kind: Density,
			About: "What the flow carries."},
		{Field: solve.Velocity, Label: "Velocity", Unit: "L/s", Kind: Vector,
			About: "How fast the fluid moves, and which way."},
		{Field: solve.Vorticity, Label: "Vorticity", Unit: "1/s", Kind: curl,
			About: "The curl of the velocity: how fast the fluid spins."},
		{Field: solve.Pressure, Label: "Pressure", Unit: "L^2/s^2", Kind: Signed,
			About: "What keeps the fluid from being compressed, per unit density."},
		{Field: solve.Wind, Label: "Wind", Unit: "L/s^2", Kind: Vector,
			About: "The force that steers the flow."},
		{Field: solve.FlowMap, Label: "Flow map", Unit: "L", Kind: Position,
			About: "Where the fluid was at the long map's last restart."},
		{Field: solve.AdjointVelocity, Label: "Adjoint velocity", Kind: Vector, Adjoint: true,
			About: "The push at this step that would raise the loss fastest."},
		{Field: solve.AdjointVorticity, Label: "Adjoint vorticity", Kind: curl, Adjoint: true,
			About: "The curl of the adjoint velocity."},
		{Field: solve.AdjointSmoke, Label: "Adjoint smoke", Kind: Signed, Adjoint: true,
			About: "How much more smoke here would raise the loss."},
		{Field: solve.Stretch, Label: "Stretch", Kind: Magnitude, floor: 1,
			About: "The most that the flow map has stretched the fluid."},
		{Field: solve.Target, Label: "Target", Kind: Density,
			About: "What the smoke should be at a keyframe."},
		{Field: solve.Solid, Label: "Solid", Kind: Density,
			About: "The share of each cell that obstacles cover."},
		{Field: solve.Unexplained, Label: "Unexplained", Kind: Magnitude,
			About: "How much of the footage the flow does not account for, from 0 to 1. Trust the flow where it is low."},
		{Field: solve.Temperature, Label: "Temperature", Unit: "deg", Kind: Signed,
			About: "How much warmer the fluid is than its surroundings."},
	}
	for i := range fields {
		switch fields[i].Kind {
		case Density:
		case Signed:
			fields[i].Colormap = diverging()
		default:
			fields[i].Colormap = viridis()
		}
	}
	return fields
}

// Describe returns one field's entry of [Fields], and whether there is such a field.
func Describe(field solve.Field, dim int) (Info, bool) {
	for _, info := range Fields(dim) {
		if info.Field == field {
			return info, true
		}
	}
	return Info{Field: field, Label: string(field), Kind: Magnitude, Colormap: viridis()}, false
}
