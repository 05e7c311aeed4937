package sim

import (
	"math"

	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
)

// window is a box of a grid's cells.
type window struct {
	corner [3]int
	cells  lattice.Box
}

// windowAround returns the least that holds every cell of a field with a value other than zero, or else the first cell.
func windowAround(box lattice.Box, values []float32) window {
	channels, low, high := len(values)/box.Count(), [3]int{math.MaxInt, math.MaxInt, math.MaxInt}, [3]int{}
	for cell, at := range box.All() {
		for _, v := range values[cell*channels:][:channels] {
			for axis := 0; v != 0 && axis < len(box); axis++ {
				low[axis], high[axis] = min(low[axis], at[axis]), max(high[axis], at[axis])
			}
		}
	}
	var w window
	for axis := range box {
		w.corner[axis] = min(low[axis], high[axis])
		w.cells = append(w.cells, high[axis]+1-w.corner[axis])
	}
	return w
}

// widened returns the window with a margin on every side, as far as that is within a box.
func (w window) widened(box lattice.Box, margin float64) (wider window) {
	for axis, n := range box {
		more := int(math.Ceil(min(margin, float64(n))))
		wider.corner[axis] = max(w.corner[axis]-more, 0)
		wider.cells = append(wider.cells, min(w.corner[axis]+w.cells[axis]+more, n)-wider.corner[axis])
	}
	return wider
}

// within returns the grid for kernels that are WINDOWED, and whose results are zero outside a window.
func (g *Grid) within(w window) *Grid {
	part := *g
	part.window = w
	return &part
}

// visited is the threads of such a kernel.
func (g *Grid) visited() lattice.Box {
	if g.window.cells == nil {
		return g.Box
	}
	return g.window.cells
}

// blank makes a field ready for one to write, and returns it.
func (g *Grid) blank(f *gpu.Field) *gpu.Field {
	if g.window.cells == nil {
		return f
	}
	return f.Clear()
}
