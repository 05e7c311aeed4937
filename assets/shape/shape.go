// Package shape turns images, text, meshes and arrays into the covered fraction of each cell of a
// grid. It uses no GL.
package shape

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"backdraft/assets/array"
)

const (
	defaultSize  = 0.6  // of the domain's shortest side
	defaultDepth = 0.15 // of the domain's depth
	farthest     = 1e9  // cells from the origin; rounding spoils anything beyond
)

// Grid is a domain of square cells, counted as x, y(, z), from whose lower corner places are measured.
type Grid struct {
	Cells    []int
	CellSize float64
	Periodic [3]bool    // the axes along which what lies past one side comes in at the other
	Origin   [3]float64 // where the lower corner lies for a shape that has coordinates of its own
}

// Placement says where a shape goes, in world units. The zero value is the shape's own default.
type Placement struct {
	Center []float64 // of the bounding box
	Size   float64   // the bounding box's longest side, not counting an extrusion
	Depth  float64   // how far an image or text is extruded along z in 3D
	Invert bool      // swap inside and outside
	Rotate []float64 // degrees anticlockwise about Center, once the rest is applied: about z, or about x, y and z in turn
	// Scale, if it is not 0, keeps the shape in its file's own coordinates, times this. Center and Size still apply.
	Scale float64
}

// Source is a shape before it is placed. It is safe for concurrent use.
type Source interface {
	// Cover returns the covered fraction of each cell, with a last axis of 3 for a source with colour.
	Cover(Grid, Placement) (*array.Array, error)
	// Bounds returns the corners of the placed shape's bounding box, which may reach past the walls.
	Bounds(Grid, Placement) (low, high []float64, err error)
}

// form is what one kind of shape must know. Its lengths are in cells.
type form interface {
	// rest returns the bounding box where no placement moves it. In 3D, a box of two axes asks to be extruded.
	rest(Grid) (bounds, error)
	// draw covers cells with the form, stretched so that its bounding box is at.
	draw(cells []int, at bounds) *array.Array
}

// placeable gives a form the rules of placement, which are the same for all.
type placeable struct {
	form
	doubts func(Grid) []string // nil if there are none
}

// Warnings lists the ways in which a source may not be what its author meant, each with its cure.
func Warnings(s Source, g Grid) []string {
	if p, ok := s.(placeable); ok && p.doubts != nil {
		return p.doubts(g)
	}
	return nil
}

// doubting returns the source with more warnings. Empty ones are left out.
func (s placeable) doubting(doubts ...string) placeable {
	before := s
	s.doubts = func(g Grid) []string {
		return slices.DeleteFunc(slices.Concat(Warnings(before, g), doubts), func(doubt string) bool { return doubt == "" })
	}
	return s
}

func (s placeable) drawUpright(cells []int, at bounds, extruded bool) *array.Array {
	if extruded {
		return extrude(s.draw(cells[:2], at[:2]), cells[2], at[2])
	}
	return s.draw(cells, at)
}

func (s placeable) Cover(g Grid, p Placement) (*array.Array, error) {
	at, extruded, err := s.place(g, p)
	if err != nil {
		return nil, err
	}
	reach := at
	if s.turns(p.Rotate) {
		reach = newTurn(p.Rotate, at).around(at)
	}
	cover := drawWrapped(g, reach, func(shift [3]float64) *array.Array {
		moved := at.shifted(shift)
		if s.turns(p.Rotate) {
			return s.drawTurned(g.Cells, moved, extruded, newTurn(p.Rotate, moved))
		}
		return s.drawUpright(g.Cells, moved, extruded)
	})
	if p.Invert {
		for i, v := range cover.Data {
			cover.Data[i] = 1 - v
		}
	}
	return cover, nil
}

func (s placeable) Bounds(g Grid, p Placement) (low, high []float64, err error) {
	at, _, err := s.place(g, p)
	if err == nil && s.turns(p.Rotate) {
		at = newTurn(p.Rotate, at).around(at)
	}
	for _, side := range at {
		low, high = append(low, side.low*g.CellSize), append(high, side.high*g.CellSize)
	}
	return low, high, err
}

func (s placeable) place(g Grid, p Placement) (at bounds, extruded bool, err error) {
	if err := check(g, p); err != nil {
		return nil, false, err
	}
	if at, err = s.rest(g); err != nil {
		return nil, false, err
	}
	if p.Scale != 0 {
		if at, err = s.inFile(g, len(at), p.Scale); err != nil {
			return nil, false, err
		}
	}
	if p.Size != 0 {
		at = at.scaled(p.Size / g.CellSize / at.longest())
	}
	if extruded = len(at) < len(g.Cells); extruded {
		depth := defaultDepth * float64(g.Cells[2])
		if p.Depth != 0 {
			depth = p.Depth / g.CellSize
		}
		at = append(at, around(float64(g.Cells[2])/2, depth))
	}
	for axis, center := range p.Center {
		at[axis] = around(center/g.CellSize, at[axis].length())
	}
	for _, side := range at {
		if !(math.Abs(side.low) < farthest && math.Abs(side.high) < farthest) {
			return nil, false, errors.New("the shape is far larger than the domain, or far outside it; lengths are in world units, as domain.width is")
		}
	}
	return at, extruded, nil
}

// located is a form with coordinates of its own.
type located interface {
	// own returns its bounding box in those.
	own() bounds
}

// inFile returns the first axes of the form's own bounding box, times a scale, in cells.
func (s placeable) inFile(g Grid, axes int, scale float64) (bounds, error) {
	form, ok := unfilled(s.form).(located)
	if !ok {
		return nil, errors.New(`only a mesh, a volume or an airfoil has coordinates of its own; remove place = "file"`)
	}
	return g.inCells(form.own()[:axes], scale), nil
}

// inCells converts a box from units of some length.
func (g Grid) inCells(b bounds, unit float64) bounds {
	at := make(bounds, len(b))
	for axis, side := range b {
		at[axis] = span{(unit*side.low - g.Origin[axis]) / g.CellSize, (unit*side.high - g.Origin[axis]) / g.CellSize}
	}
	return at
}

func check(g Grid, p Placement) error {
	switch dim := len(g.Cells); {
	case dim != 2 && dim != 3 || slices.Min(g.Cells) < 1 || !(g.CellSize > 0):
		return fmt.Errorf("%v cells of side %g are not a grid", g.Cells, g.CellSize)
	case p.Center != nil && len(p.Center) != dim:
		return fmt.Errorf("center has %d coordinates, but the domain has %d axes", len(p.Center), dim)
	case len(p.Rotate) > 1 && (dim != 3 || len(p.Rotate) != 3):
		return fmt.Errorf("rotate has %d angles; it takes one, or in 3D three", len(p.Rotate))
	case slices.ContainsFunc(p.Rotate, func(angle float64) bool { return !(math.Abs(angle) <= math.MaxFloat64) }):
		return errors.New("rotate must be finite")
	case p.Size < 0 || p.Depth < 0 || p.Scale < 0:
		return errors.New("size, scale and depth must be above zero")
	}
	return nil
}

func extrude(slice *array.Array, layers int, along span) *array.Array {
	solid := array.New(append([]int{layers}, slice.Shape...)...)
	for z := range layers {
		share := float32(along.overlap(z))
		for i, v := range slice.Data {
			solid.Data[z*len(slice.Data)+i] = share * v
		}
	}
	return solid
}
