package poisson

import (
	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
)

// Sides describes a box that is not closed all round.
type Sides struct {
	// Faces is the box of a field on faces, and Open the open fraction of each, as [axis][face].
	// A face on a side that is open at all has a potential of zero, unless its axis is periodic.
	Faces    lattice.Box
	Open     [][]float32
	Periodic [3]bool
	// Defines and Args are what shaders/boundary.glsl needs.
	Defines shaders.Defines
	Args    []gpu.Arg
}

// NewWithSides is New for a box whose sides may be open or periodic.
func NewWithSides(d *gpu.Device, cells []int, sides Sides) *Solver {
	op, whole := newOperator(cells), d.Field(sides.Faces, len(cells))
	op.obstructed, op.stiffness = true, 1
	packed := make([]float32, whole.Len())
	for axis, open := range sides.Open {
		for face, at := range sides.Faces.All() {
			weight, cell := open[face], at[0]+cells[0]*(at[1]+cells[1]*at[2])
			switch {
			case weight == 0:
				continue
			case at[axis] == cells[axis]:
				weight *= 2
				op.leaks[cell-count(cells[:axis])] += weight
			case at[axis] == 0 && !sides.Periodic[axis]:
				weight *= 2
				op.leaks[cell] += weight
			default:
				op.weights[axis][cell] = weight
			}
			packed[face*whole.Channels()+axis] = weight
		}
	}
	return newSolver(d, op, whole.Upload(packed), sides)
}

// Drive is how inflows and moving bodies push the fluid. In the zero value nothing does.
type Drive struct {
	// Given is the flow through the closed part of each face, and Displaced the sum of that into each cell.
	Given, Displaced *gpu.Field
}
