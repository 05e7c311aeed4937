package body

import (
	"math"
	"slices"

	"backdraft/sim/lattice"
)

// Grid is the cells that bodies lie on.
type Grid struct {
	Cells    lattice.Box
	Faces    lattice.Box // of a stored field on faces, which may have another layer along an axis
	Periodic [3]bool
}

// Index is where a cell or a face lies in a box, and whether it is there at all.
func (g Grid) Index(box lattice.Box, at [3]int) (index int, stored bool) {
	for axis := len(box) - 1; axis >= 0; axis-- {
		if n := g.Cells[axis]; g.Periodic[axis] {
			at[axis] = (at[axis]%n + n) % n
		}
		if uint(at[axis]) >= uint(box[axis]) {
			return 0, false
		}
		index = index*box[axis] + at[axis]
	}
	return index, true
}

// Face is a cell's lower face along an axis that bodies cover, wholly or in part. Where several do, Covered is
// what they cover together, and the rest is that of the one whose surface is outermost there.
type Face struct {
	Body, Axis int
	At         [3]int // not wrapped, so that it lies by its body
	Covered    float64
	Distance   float64
	Normal     Vec     // zero deep in the body
	Growth     float64 // of Covered, as the outline moves outward
}

// Place is the face's middle.
func (f Face) Place(dim int) Vec {
	x := lattice.FacePlace(f.At, f.Axis)
	x[2] *= float64(dim - 2)
	return x
}

// Area is the part of the outline that the face stands for. The faces that the outline crosses most squarely count most.
func (f Face) Area(dim int) float64 {
	return f.Growth * (1 - f.Normal[f.Axis]*f.Normal[f.Axis]) / float64(dim-1)
}

// ghostDepth is how deep the flow is continued into a body: as far as a step's stencils reach.
const ghostDepth = 3.0

// Cut is the faces that some bodies cover at one time.
type Cut struct {
	Grid
	Bodies []Body
	Faces  []Face
	// Open is the open fraction of each stored face, by axis.
	Open [][]float32

	listed map[[4]int]int // each face's place in Faces, by its wrapped place and its axis; nil where nothing can overlap
}

// NewCut lays bodies on a grid whose faces are otherwise this open. It changes those fractions in place.
func NewCut(g Grid, bodies []Body, open [][]float32) *Cut {
	c, dim := &Cut{Grid: g, Bodies: bodies, Open: open}, len(g.Cells)
	if len(bodies) > 1 || g.Periodic != [3]bool{} {
		c.listed = map[[4]int]int{}
	}
	for i := range bodies {
		for axis := range dim {
			c.around(i, axis, func(at [3]int) { c.cover(Face{Body: i, Axis: axis, At: at}) })
		}
	}
	c.listed = nil
	for _, f := range c.Faces {
		if index, stored := c.Index(c.Grid.Faces, f.At); stored {
			open[f.Axis][index] -= float32(f.Covered)
			if open[f.Axis][index] < 0.005 {
				open[f.Axis][index] = 0 // A sliver would only spoil the pressure's conditioning.
			}
		}
	}
	return c
}

// mostPeriods is how many times a body may go round a periodic box.
const mostPeriods = 5

// around visits the places near a body of the faces along an axis, or for −1 of the cells.
func (c *Cut) around(body, faceAxis int, visit func(at [3]int)) {
	from, to, b := [3]int{}, [3]int{1, 1, 1}, &c.Bodies[body]
	low, high := b.Bounds()
	for axis, n := range c.Cells {
		first, end := 0.0, float64(n)
		switch {
		case c.Periodic[axis]:
			// A body that is longer than the box lies over itself. One with no end is met where it is nearest.
			periods := min(math.Ceil(2*max(high[axis]-b.Motion.Center[axis], b.Motion.Center[axis]-low[axis])/end)+1, mostPeriods)
			if math.IsInf(low[axis], 0) {
				periods = 1
			}
			first = math.Round(b.Motion.Center[axis] - periods*end/2)
			end = first + periods*end
		case axis == faceAxis:
			end++
		}
		from[axis], to[axis] = int(min(max(math.Floor(low[axis]-Reach), first), end)), int(max(min(math.Ceil(high[axis]+Reach), end), first))
	}
	for z := from[2]; z < to[2]; z++ {
		for y := from[1]; y < to[1]; y++ {
			for x := from[0]; x < to[0]; x++ {
				visit([3]int{x, y, z})
			}
		}
	}
}

func (c *Cut) cover(f Face) {
	b, dim := &c.Bodies[f.Body], len(c.Cells)
	if f.Distance = b.Distance(f.Place(dim)); f.Distance > 0.75 {
		return
	}
	if f.Covered = 1; f.Distance > -ghostDepth {
		f.Normal = b.normal(f.Place(dim), dim)
		// How far the outline moves in sweeping across the face. The floor keeps one that lies along it from closing it in a jump.
		width := max(math.Abs(f.Normal[0])+math.Abs(f.Normal[1])+math.Abs(f.Normal[2])-math.Abs(f.Normal[f.Axis]), 0.3)
		if dim == 3 {
			width = max(math.Sqrt(max(1-f.Normal[f.Axis]*f.Normal[f.Axis], 0)), 0.3)
		}
		if f.Covered = min(0.5-f.Distance/width, 1); f.Covered < 1 {
			f.Growth = 1 / width
		}
	}
	if f.Covered > 0 {
		c.list(f)
	}
}

// Depths is how deep each cell's centre lies in a body. Outside it is negative, down to −Reach.
func (c *Cut) Depths() []float32 {
	depths := slices.Repeat([]float32{-Reach}, c.Cells.Count())
	for i := range c.Bodies {
		c.around(i, -1, func(at [3]int) {
			cell, _ := c.Index(c.Cells, at)
			depths[cell] = max(depths[cell], -float32(c.Bodies[i].Distance(c.centre(at))))
		})
	}
	return depths
}

func (c *Cut) centre(at [3]int) Vec { return Face{At: at}.Place(len(c.Cells)).Plus(0.5, Along(0)) }

// Motions lists the bodies' own.
func (c *Cut) Motions() (motions []Motion) {
	for _, b := range c.Bodies {
		motions = append(motions, b.Motion)
	}
	return motions
}
