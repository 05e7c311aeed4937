package render

import (
	"image"
	"image/color"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/sim/scene"
)

// Picture says what to draw. Only Domain is required. Each array fills the domain, but may be
// on any grid of its dimension.
type Picture struct {
	Domain scene.Domain
	Look   scene.Look  // as Scene.ShownLook gives it
	Frame  solve.Frame // an empty one leaves the backdrop
	Range  Range       // where not set, the frame's own RangeFor
	Glyphs Glyphs      // drawn over a Vector by Draw
	// Flow is a velocity that Draw shows as Glyphs over a field that is not a Vector.
	Flow array.Faces
	// Footage is a frame that Draw shows through any field that has a colour map, or in place of an empty Frame.
	Footage *array.Array
	Solid   *array.Array
	// Outlines are shapes such as targets. A Volume draws them as ghosts.
	Outlines []Outline
	// Slice is the plane of a 3D domain to show. For Draw, nil is the middle one across z.
	// A Volume draws the plane where it stands in the box, or the whole field for nil.
	Slice *Slice
	// Plate is an image that a Volume shows behind, in the frame of a scene's camera.
	Plate *image.NRGBA
	// Transparent leaves out the backdrop, so that alpha is the smoke's own.
	Transparent bool
	// Legend adds a labelled colour bar, for a field that has a colour map.
	Legend bool
}

// showsSmoke reports whether the frame is drawn as a medium that absorbs and scatters light.
func (p Picture) showsSmoke() bool { return isSmoke(p.Look, p.Frame.Field) }

func isSmoke(look scene.Look, field solve.Field) bool {
	return look.Style == scene.SmokeStyle && (field == solve.Smoke || field == solve.Target)
}

func (p Picture) rangeAsked() Range {
	if p.showsSmoke() && !p.Range.IsSet() {
		return smokeRange()
	}
	return p.Range
}

// Glyphs is a way to show a vector field's direction.
type Glyphs string

// The kinds of glyph.
const (
	NoGlyphs    Glyphs = ""
	Arrows      Glyphs = "arrows"
	Streamlines Glyphs = "streamlines"
)

// Outline is a line around the cells that are more than half covered.
type Outline struct {
	Cells *array.Array
	Color color.NRGBA
	Fill  float64 // the opacity of the inside, as for an onion skin
	// Strength, if set, makes the line heavy, and is its opacity from place to place. A Volume draws where it is over a half.
	Strength *array.Array
}

// TargetOutline returns a target in its usual colour.
func TargetOutline(cells *array.Array) Outline { return Outline{Cells: cells, Color: rgb(0xffa940)} }

// Slice is a plane through a 3D domain.
type Slice struct {
	Axis int     // the one that it is perpendicular to: 0, 1 or 2 for x, y or z
	At   float64 // how far along that axis, from 0 to 1
}

// Axes returns the world's axes that run rightward and upward in a picture of the slice.
func (s Slice) Axes() (right, up int) {
	switch s.Axis {
	case 0:
		return 2, 1
	case 1:
		return 0, 2
	}
	return 0, 1
}

// Point returns the place in the world of a place in the slice's plane.
func (s Slice) Point(d scene.Domain, x, y float64) []float64 {
	right, up := s.Axes()
	point := make([]float64, 3)
	point[right], point[up], point[s.Axis] = x, y, s.At*d.Extent()[s.Axis]
	return point
}

func (p Picture) slice() Slice {
	if p.Slice == nil || p.Domain.Dim() == 2 {
		return Slice{Axis: 2, At: 0.5}
	}
	return *p.Slice
}

// Sides returns the width and height in the world of the plane that Draw shows.
func (p Picture) Sides() (width, height float64) {
	right, up := p.slice().Axes()
	extent := p.Domain.Extent()
	return extent[right], extent[up]
}

// cut returns the values on the slice's plane. A 2D grid is its own plane.
func (s Slice) cut(g grid) grid {
	if g.cells[2] == 1 && s.Axis == 2 {
		return g
	}
	right, up := s.Axes()
	plane := grid{cells: [3]int{g.cells[right], g.cells[up], 1}}.like(g.channels)
	var place [3]float64
	place[s.Axis] = s.At*float64(g.cells[s.Axis]) - 0.5
	for i := range plane.count() {
		place[right], place[up] = float64(i%plane.cells[0]), float64(i/plane.cells[0])
		for channel := range g.channels {
			plane.data[i*g.channels+channel] = float32(g.at(place, channel))
		}
	}
	return plane
}

// inPlane keeps the two components of a cut vector field that lie in the slice.
func (s Slice) inPlane(g grid) grid {
	if g.channels == 2 {
		return g
	}
	right, up := s.Axes()
	out := g.like(2)
	for i := range g.count() {
		out.data[2*i], out.data[2*i+1] = g.data[i*g.channels+right], g.data[i*g.channels+up]
	}
	return out
}
