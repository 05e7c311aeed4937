package grid

import (
	"math"

	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
)

// Window is a box of a grid's cells.
type Window struct {
	corner [3]int
	cells  lattice.Box
}

// WindowAround returns the least that holds every cell of a field with a value other than zero, or else the first cell.
func WindowAround(box lattice.Box, values []float32) Window {
	channels, low, high := len(values)/box.Count(), [3]int{math.MaxInt, math.MaxInt, math.MaxInt}, [3]int{}
	for cell, at := range box.All() {
		for _, v := range values[cell*channels:][:channels] {
			for axis := 0; v != 0 && axis < len(box); axis++ {
				low[axis], high[axis] = min(low[axis], at[axis]), max(high[axis], at[axis])
			}
		}
	}
	var w Window
	for axis := range box {
		w.corner[axis] = min(low[axis], high[axis])
		w.cells = append(w.cells, high[axis]+1-w.corner[axis])
	}
	return w
}

// Widened returns the window with a margin on every side, as far as that is within a box.
func (w Window) Widened(box lattice.Box, margin float64) (wider Window) {
	for axis, n := range box {
		more := int(math.Ceil(min(margin, float64(n))))
		wider.corner[axis] = max(w.corner[axis]-more, 0)
		wider.cells = append(wider.cells, min(w.corner[axis]+w.cells[axis]+more, n)-wider.corner[axis])
	}
	return wider
}

// Within returns the grid for kernels that are WINDOWED, and whose results are zero outside a window.
func (g Operators) Within(w Window) Operators {
	part := *g.Grid
	part.window = w
	return Operators{&part}
}

// Visited is the threads of such a kernel.
func (g Operators) Visited() lattice.Box {
	if g.window.cells == nil {
		return g.Box
	}
	return g.window.cells
}

// Blank makes a field ready for one to write, and returns it.
func (g Operators) Blank(f *gpu.Field) *gpu.Field {
	if g.window.cells == nil {
		return f
	}
	return f.Clear()
}
