package boundary

import (
	"math"

	"backdraft/sim/internal/body"
	"backdraft/sim/lattice"
)

// MotionBeside is each body's velocity in the cells that touch it, and otherwise zero.
func (b *Boundary) MotionBeside() lattice.Vectors {
	motion := b.Cells.Vectors()
	for _, f := range b.Cut.Faces {
		for at := f.At; at[f.Axis] >= f.At[f.Axis]-1; at[f.Axis]-- {
			cell, inside := b.Index(b.Cells, at)
			for axis, speed := range b.Cut.Bodies[f.Body].Motion.At(b.Cells.Center(at)) {
				if inside && axis < len(motion) {
					motion[axis][cell] = float32(speed)
				}
			}
		}
	}
	return motion
}

// EachEnd visits a cell's stored faces along an axis, on its lower (−1) and upper (1) side, with the cell beyond each or else −1.
func (b *Boundary) EachEnd(cell int, at [3]int, axis int, visit func(side, face, next int)) {
	face, n, stride := at[0]+b.Faces[0]*(at[1]+b.Faces[1]*at[2]), b.Cells[axis], b.Cells.Stride(axis)
	switch {
	case at[axis] > 0:
		visit(-1, face, cell-stride)
	case b.Periodic[axis]:
		visit(-1, face, cell+(n-1)*stride)
	default:
		visit(-1, face, -1)
	}
	switch {
	case at[axis] < n-1:
		visit(1, face+b.Faces.Stride(axis), cell+stride)
	case b.Periodic[axis]:
		visit(1, face-(n-1)*b.Faces.Stride(axis), cell-(n-1)*stride)
	case b.Faces[axis] > n:
		visit(1, face+b.Faces.Stride(axis), -1)
	}
}

// findWet marks the cells that have a pressure.
func (b *Boundary) findWet() []bool {
	wet := make([]bool, b.Cells.Count())
	for cell, at := range b.Cells.All() {
		wet[cell] = b.Ghosts == nil && (b.solid == nil || !b.solid[cell])
		for axis := 0; axis < len(b.Cells) && b.Ghosts != nil && !wet[cell]; axis++ {
			b.EachEnd(cell, at, axis, func(_, face, _ int) { wet[cell] = wet[cell] || b.Cut.Open[axis][face] > 0 })
		}
	}
	return wet
}

// EachNear visits the places, not wrapped, of the cells and faces that may lie within a distance of a point.
func (b *Boundary) EachNear(x body.Vec, distance float64, visit func(at [3]int)) {
	var first [3]int
	near := make(lattice.Box, len(b.Cells))
	for axis, n := range b.Faces {
		low, high := 0.0, float64(n)
		if b.Periodic[axis] {
			low = math.Round(x[axis] - high/2)
			high += low
		}
		from, to := min(max(math.Floor(x[axis]-distance), low), high), min(math.Ceil(x[axis]+distance)+1, high)
		if to <= from {
			return
		}
		first[axis], near[axis] = int(from), int(to-from)
	}
	for _, at := range near.All() {
		visit([3]int{first[0] + at[0], first[1] + at[1], first[2] + at[2]})
	}
}
