package grid

import (
	"math"
	"math/cmplx"
	"slices"

	"backdraft/assets/array"
	"backdraft/sim/lattice"
)

// Offset is from the nearest periodic image of a centre to a place, in world units.
func (g *Grid) Offset(place [3]float64, centre []float64) [3]float64 {
	for axis, n := range g.Box {
		if place[axis] -= centre[axis]; g.boundary.Periodic[axis] {
			place[axis] = math.Remainder(place[axis], float64(n)*g.Domain.CellSize())
		}
	}
	return place
}

// Images is the velocity that the other periodic images of a 2D vortex of unit strength add, at an Offset from it.
// A box that is periodic both ways can hold no net circulation, so an even vorticity cancels the vortex's.
func (g *Grid) Images(dx, dy float64) [2]float64 {
	periodic := g.boundary.Periodic
	if !periodic[0] && !periodic[1] {
		return [2]float64{}
	}
	width, height := float64(g.Box[0])*g.Domain.CellSize(), float64(g.Box[1])*g.Domain.CellSize()
	z, period := complex(dx, dy), complex(width, 0)
	if !periodic[0] {
		period = complex(0, height)
	}
	row := func(z complex128) complex128 { // Σ 1/(z − k × period)
		angle := math.Pi * z / period
		return math.Pi / period * cmplx.Cot(complex(real(angle), min(max(imag(angle), -20), 20)))
	}
	var sum complex128
	if cmplx.Abs(z/period) > 1e-5 {
		sum = row(z) - 1/z
	}
	shear := 0.0
	for j := 1.0; periodic[0] && periodic[1] && j <= 2*width/height+1; j++ {
		sum, shear = sum+row(z-complex(0, j*height))+row(z+complex(0, j*height)), 2*math.Pi/(width*height)
	}
	return [2]float64{imag(sum) + shear*dy, real(sum)}
}

// eachSeamEdge visits the edges that Box.Curl leaves out and periodic axes keep, with the cell before each along its plane's two axes.
func (g *Grid) eachSeamEdge(visit func(k int, plane [2]int, edge int, before [2]int)) {
	b := g.boundary
	for k, plane := range g.Box.Planes() {
		for i, axis := range plane {
			layer := slices.Clone(g.Box)
			if layer[axis] = 1; !b.Periodic[axis] {
				continue
			}
			for _, at := range layer.All() {
				first, second := at, at
				first[plane[0]]--
				second[plane[1]]--
				edge, _ := b.Index(g.Box, at)
				one, hasOne := b.Index(g.Box, first)
				if other, hasOther := b.Index(g.Box, second); hasOne && hasOther && (i == 0 || at[plane[0]] > 0) {
					visit(k, plane, edge, [2]int{one, other})
				}
			}
		}
	}
}

func (g Operators) Curl(field lattice.Vectors) lattice.Spin {
	spin := g.Box.Curl(field)
	g.eachSeamEdge(func(k int, plane [2]int, edge int, before [2]int) {
		u, v := field[plane[0]], field[plane[1]]
		spin[k][edge] = v[edge] - v[before[0]] - u[edge] + u[before[1]]
	})
	return spin
}

// CurlTranspose is Box.CurlTranspose, across periodic sides too.
func (g *Grid) CurlTranspose(spin lattice.Spin) lattice.Vectors {
	field := g.Box.CurlTranspose(spin)
	g.eachSeamEdge(func(k int, plane [2]int, edge int, before [2]int) {
		u, v, w := field[plane[0]], field[plane[1]], spin[k][edge]
		v[edge] += w
		v[before[0]] -= w
		u[edge] -= w
		u[before[1]] += w
	})
	return field
}

// Vorticity returns a multiple of a field's curl at cell centres, with a last axis of 3 in 3D.
func (g *Grid) Vorticity(scale float64, v lattice.Vectors) *array.Array {
	spin, b := g.operators().Curl(v), g.boundary
	curl := array.OnCells(g.Box, len(spin))
	for k, plane := range g.Box.Planes() {
		for cell, at := range g.Box.All() {
			sum := float32(0)
			for corner := range 4 {
				edge := at
				for i, axis := range plane {
					edge[axis] = b.Sides.KnownEdge(axis, at[axis]+corner>>i&1, g.Box[axis])
				}
				if index, stored := b.Index(g.Box, edge); stored {
					sum += spin[k][index]
				}
			}
			if g.Solid == nil || !g.Solid[cell] {
				curl.Data[cell*len(spin)+k] = float32(scale) * sum / 4
			}
		}
	}
	return curl
}
