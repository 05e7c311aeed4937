// Package sample moves a lattice of samples onto a grid of cells by area, so that nothing aliases.
package sample

import (
	"math"
	"slices"

	"backdraft/assets/array"
)

// Axis says where a lattice lies along one axis of a grid: sample i spans Offset + Scale·[i, i+1] in cells.
type Axis struct {
	Samples, Cells int
	Offset, Scale  float64
	Smooth         bool // interpolate between samples that are larger than cells, rather than show them as blocks
}

// Rows gives the samples along x of one row, counted through y and then z, with their channels together.
type Rows func(row int, into []float32)

// Onto returns the mean of the samples over each cell. Outside the lattice they are zero.
// It asks for each row at most once, and holds only one at a time.
func Onto(axes []Axis, channels int, rows Rows) *array.Array {
	cells := make([]int, len(axes))
	for i, a := range axes {
		cells[i] = a.Cells
	}
	out := array.OnCells(cells, channels)
	alongX, alongY, alongZ := axes[0].shares(), axes[1].shares(), [][]share{{{0, 1}}}
	if len(axes) == 3 {
		alongZ = axes[2].shares()
	}
	row := make([]float32, axes[0].Samples*channels)
	line := make([]float64, cells[0]*channels)
	plane := make([]float64, len(line)*cells[1])
	for z, toLayers := range alongZ {
		if len(toLayers) == 0 {
			continue
		}
		clear(plane)
		for y, toRows := range alongY {
			if len(toRows) == 0 {
				continue
			}
			rows(z*len(alongY)+y, row)
			spreadRow(line, row, alongX, channels)
			spread(plane, line, toRows)
		}
		spread(out.Data, plane, toLayers)
	}
	return out
}

// share is the part of one cell that a sample makes up.
type share struct {
	cell   int
	weight float64
}

func spreadRow(line []float64, row []float32, shares [][]share, channels int) {
	clear(line)
	for x, toCells := range shares {
		for _, s := range toCells {
			for c := range channels {
				line[s.cell*channels+c] += s.weight * float64(row[x*channels+c])
			}
		}
	}
}

func spread[T float32 | float64](into []T, block []float64, shares []share) {
	for _, s := range shares {
		to := into[s.cell*len(block):][:len(block)]
		for i, v := range block {
			to[i] += T(s.weight * v)
		}
	}
}

// shares lists the cells that each sample falls in.
func (a Axis) shares() [][]share {
	shares := make([][]share, a.Samples)
	if !(a.Scale > 0) {
		return shares
	}
	// A sample's profile is a box, blurred by another box. The blur grows from nothing at a scale
	// of one, so that a picture of the grid's own size is copied exactly.
	blur := 0.0
	if a.Smooth {
		blur = max(1-1/a.Scale, 0)
	}
	count := float64(a.Samples)
	for cell := range a.Cells {
		low := min(max((float64(cell)-a.Offset)/a.Scale, 0), count)
		high := min(max((float64(cell+1)-a.Offset)/a.Scale, 0), count)
		for i := int(math.Floor(low - blur/2)); low < high && float64(i) < high+blur/2; i++ {
			from, to := low-float64(i), high-float64(i)
			weight := a.Scale * (ramp(to, blur) - ramp(to-1, blur) - ramp(from, blur) + ramp(from-1, blur))
			if weight > 1e-10 {
				sample := min(max(i, 0), a.Samples-1)
				shares[sample] = append(shares[sample], share{cell, weight})
			}
		}
	}
	return slices.Clip(shares)
}

// ramp is max(x, 0), averaged over a window of this width.
func ramp(x, width float64) float64 {
	if math.Abs(x) >= width/2 {
		return max(x, 0)
	}
	return (x + width/2) * (x + width/2) / (2 * width)
}
