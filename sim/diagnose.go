package sim

import (
	"math"

	"backdraft/assets/array"
)

// FlowMap returns where each cell's centre was at the long map's last restart, in world units.
func (f *Flow) FlowMap() *array.Array {
	g := f.grid
	places, dim := g.DownloadCells(f.pass.Back()), len(g.Box)
	for cell, at := range g.Box.All() {
		for axis := range dim {
			places.Data[cell*dim+axis] = (places.Data[cell*dim+axis] + float32(at[axis]) + 0.5) * float32(g.Domain.CellSize())
		}
	}
	return places
}

// Stretch returns the largest singular value of the Jacobian of FlowMap.
func (f *Flow) Stretch() *array.Array {
	g := f.grid
	moves, stretch, dim := g.DownloadCells(f.pass.Back()).Data, array.OnCells(g.Box, 1), len(g.Box)
	fluid := func(cell int) bool { return g.Solid == nil || !g.Solid[cell] }
	for cell, at := range g.Box.All() {
		var columns [3][3]float64
		for axis := range g.Box {
			ends, apart := [2]int{cell, cell}, 0
			g.Boundary().EachEnd(cell, at, axis, func(side, _, next int) {
				if next >= 0 && fluid(cell) && fluid(next) {
					ends[max(side, 0)] = next
					apart++
				}
			})
			for k := range dim {
				columns[axis][k] = float64(moves[ends[1]*dim+k]-moves[ends[0]*dim+k]) / float64(max(apart, 1))
			}
			columns[axis][axis]++
		}
		stretch.Data[cell] = float32(largestSingular(columns))
	}
	return stretch
}

// largestSingular solves the cubic for the eigenvalues of JᵀJ by its trigonometric form.
func largestSingular(columns [3][3]float64) float64 {
	var m [3][3]float64
	for i, a := range columns {
		for j, b := range columns {
			m[i][j] = a[0]*b[0] + a[1]*b[1] + a[2]*b[2]
		}
	}
	mean, squares := (m[0][0]+m[1][1]+m[2][2])/3, 0.0
	for i := range m {
		m[i][i] -= mean
		squares += m[i][0]*m[i][0] + m[i][1]*m[i][1] + m[i][2]*m[i][2]
	}
	spread := math.Sqrt(squares / 6)
	if spread < 1e-12 {
		return math.Sqrt(mean)
	}
	determinant := m[0][0]*(m[1][1]*m[2][2]-m[1][2]*m[1][2]) - m[0][1]*(m[0][1]*m[2][2]-m[1][2]*m[0][2]) + m[0][2]*(m[0][1]*m[1][2]-m[1][1]*m[0][2])
	angle := math.Acos(min(max(determinant/(2*spread*spread*spread), -1), 1)) / 3
	return math.Sqrt(mean + 2*spread*math.Cos(angle))
}

// Energy is ½∫|velocity|², in world units. It does without a projection, whose effect on it is of second order.
func (f *Flow) Energy() float64 {
	g, scratch := f.grid, f.grid.Device.Scope()
	defer scratch.Close()
	velocity := f.pass.Flux(scratch)
	return g.Dot(velocity, velocity) * g.Speed() * g.Speed() * g.CellVolume() / 2
}
