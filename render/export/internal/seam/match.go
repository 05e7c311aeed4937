package seam

import (
	"math"
	"slices"

	"backdraft/assets/array"
	"backdraft/sim/lattice"
)

const (
	// The match runs on grids with this many cells along the longest side, and on each twice as fine, up to finestSide.
	// Finer detail has no counterpart at the other end of a loop, and would only be torn about.
	coarsestSide, finestSide = 6, 48
	matchRounds              = 24
	// stiffness is the blur of each round's change, in the cells of its grid.
	stiffness = 1.5
)

// match returns a smooth shift for each cell, such that the first smoke there looks like the last at the cell itself.
// It is Thirion's demons, from coarse to fine.
func match(g Grid, first, last *array.Array) field {
	longest := slices.Max(g.Cells)
	from, to := amounts(g, first), amounts(g, last)
	soften(from, to)
	shift := g.vectors()
	for side := coarsestSide; side <= min(finestSide, longest); side *= 2 {
		level := Grid{lattice.Box(g.Cells).Scaled(float64(side)/float64(longest), 2), g.Periodic}
		moving, fixed := level.blurred(array.Resample(from, level.Cells), 0.7), level.blurred(array.Resample(to, level.Cells), 0.7)
		shift = shift.on(level)
		for range matchRounds {
			shift = level.improve(shift, moving, fixed)
		}
	}
	return shift.on(g)
}

// amounts is the most of any colour in each cell.
func amounts(g Grid, smoke *array.Array) *array.Array {
	channels, most := g.field(smoke).channels, array.OnCells(g.Cells, 1)
	for cell := range most.Data {
		most.Data[cell] = max(slices.Max(smoke.Data[cell*channels:][:channels]), 0)
	}
	return most
}

// soften makes thin smoke count beside a dense core, as it does to the eye.
func soften(from, to *array.Array) {
	peak := float64(max(slices.Max(from.Data), slices.Max(to.Data), 1e-20))
	for _, values := range [][]float32{from.Data, to.Data} {
		for cell, v := range values {
			values[cell] = float32(1 - math.Exp(-3*float64(v)/peak))
		}
	}
}

// improve moves each cell down the slope of its mismatch, by half a cell at most. Where the smoke has no slope, its neighbours decide.
func (g Grid) improve(shift, moving, fixed field) field {
	const faint = 1e-3
	warped := moving.remade(func(at point, value []float32) { store(value, moving.at(at.plus(1, shift.at(at)))) })
	slopeAt := func(at point) (slope point, square float64) {
		for axis := range g.Cells {
			var step point
			step[axis] = 1
			ahead, behind := at.plus(1, step), at.plus(-1, step)
			slope[axis] = (warped.at(ahead)[0] + fixed.at(ahead)[0] - warped.at(behind)[0] - fixed.at(behind)[0]) / 4
			square += slope[axis] * slope[axis]
		}
		return slope, square
	}
	missAt := func(at point) float64 { return fixed.at(at)[0] - warped.at(at)[0] }
	pull := g.blurred(shift.remade(func(at point, value []float32) {
		slope, _ := slopeAt(at)
		store(value, point{}.plus(missAt(at), slope))
	}).Array, stiffness)
	doubt := g.blurred(warped.remade(func(at point, value []float32) {
		_, square := slopeAt(at)
		value[0] = float32(square + missAt(at)*missAt(at))
	}).Array, stiffness)
	return g.blurred(shift.remade(func(at point, value []float32) {
		change := point{}.plus(1/(doubt.at(at)[0]+faint*faint), pull.at(at))
		store(value, change.plus(1, shift.at(at.plus(1, change))))
	}).Array, stiffness/3)
}

// on returns a field of shifts on another grid, in the cells of that.
func (f field) on(g Grid) field {
	moved := g.field(array.Resample(f.Array, g.Cells))
	for i := range moved.Data {
		axis := i % moved.channels
		moved.Data[i] *= float32(g.Cells[axis]) / float32(f.grid.Cells[axis])
	}
	return moved
}

// blurred blurs values at the centres by a deviation in cells.
func (g Grid) blurred(a *array.Array, deviation float64) field {
	f, blur := g.field(a.Clone()), lattice.PeriodicBlur(g.Cells, deviation, g.Periodic)
	plane := make([]float32, len(a.Data)/f.channels)
	for channel := range f.channels {
		for cell := range plane {
			plane[cell] = a.Data[cell*f.channels+channel]
		}
		for cell, v := range blur.Apply(plane) {
			f.Data[cell*f.channels+channel] = v
		}
	}
	return f
}
