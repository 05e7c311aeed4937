package lattice

import (
	"math"
	"slices"
)

// Site is a point, in cells from a box's corner, and a cell that it is in or beside.
type Site struct {
	Cell  int
	Place [3]float64
}

// Center is the middle of the cell at a place, with 0 on an axis that the box lacks.
func (b Box) Center(at [3]int) (x [3]float64) {
	for axis := range b {
		x[axis] = float64(at[axis]) + 0.5
	}
	return x
}

// Place is where the cell with this index lies, as All yields it.
func (b Box) Place(cell int) [3]int {
	return [3]int{cell % b[0], cell / b[0] % b[1], cell / b[0] / b[1]}
}

// Crossings finds a shape's outline between each pair of cells of which one is half covered, and lists it for both.
func (b Box) Crossings(cover []float32) (sites []Site) {
	for axis, n := range b {
		stride := b.Stride(axis)
		for cell, at := range b.All() {
			if at[axis]+1 == n || cover[cell] >= 0.5 == (cover[cell+stride] >= 0.5) {
				continue
			}
			inner, outer := float64(max(cover[cell], cover[cell+stride])), float64(min(cover[cell], cover[cell+stride]))
			part := inner + outer - 0.5 // from the inner cell, if the outline is square to the axis
			if inner < 1 && outer > 0 {
				part = (inner - 0.5) / (inner - outer)
			}
			if cover[cell] < 0.5 {
				part = 1 - part
			}
			place := b.Center(at)
			place[axis] += part
			sites = append(sites, Site{cell, place}, Site{cell + stride, place})
		}
	}
	return sites
}

// DistancesTo is each cell's distance to the nearest site, up to a reach. Cells pass their nearest site on to their neighbours.
func (b Box) DistancesTo(sites []Site, reach float64) []float32 {
	nearest, squared := make([]int32, b.Count()), slices.Repeat([]float32{float32(reach * reach)}, b.Count())
	var front, next []int
	offer := func(cell int, at [3]int, index int32) {
		x, to := b.Center(at), sites[index].Place
		if s := float32((x[0]-to[0])*(x[0]-to[0]) + (x[1]-to[1])*(x[1]-to[1]) + (x[2]-to[2])*(x[2]-to[2])); s < squared[cell] {
			nearest[cell], squared[cell], next = index, s, append(next, cell)
		}
	}
	for i, s := range sites {
		offer(s.Cell, b.Place(s.Cell), int32(i))
	}
	for len(next) > 0 {
		front, next = next, front[:0]
		for _, cell := range front {
			at := b.Place(cell)
			for axis, n := range b {
				for side := -1; side <= 1; side += 2 {
					if beside := at; uint(at[axis]+side) < uint(n) {
						beside[axis] += side
						offer(cell+side*b.Stride(axis), beside, nearest[cell])
					}
				}
			}
		}
	}
	for cell, s := range squared {
		squared[cell] = float32(math.Sqrt(float64(s)))
	}
	return squared
}

// SignedDistance is each cell's distance to the outline of a shape that covers these fractions, up to a reach. It is negative inside.
func (b Box) SignedDistance(cover []float32, reach float64) []float32 {
	outline := b.Crossings(cover)
	distance := b.DistancesTo(outline, reach)
	for cell, covered := range cover {
		if covered >= 0.5 {
			distance[cell] = -distance[cell]
		}
	}
	// So near the outline, the nearest crossing may lie well to one side.
	for _, s := range outline {
		if covered := cover[s.Cell]; covered > 0 && covered < 1 {
			distance[s.Cell] = 0.5 - covered
		}
	}
	return distance
}

// Window is a part of a box. Where it reaches past a side, it goes on from the opposite one.
type Window struct {
	Box
	First [3]int // its lowest cell's place in the whole
	Whole Box
}

func (w Window) inWhole(at [3]int) int {
	index := 0
	for axis, n := range slices.Backward(w.Whole) {
		index = index*n + ((w.First[axis]+at[axis])%n+n)%n
	}
	return index
}

// Crop returns the window's part of some values on the whole.
func (w Window) Crop(whole []float32) []float32 {
	part := make([]float32, w.Count())
	for cell, at := range w.All() {
		part[cell] = whole[w.inWhole(at)]
	}
	return part
}

// Paste is Crop's inverse.
func (w Window) Paste(whole, part []float32) {
	for cell, at := range w.All() {
		whole[w.inWhole(at)] = part[cell]
	}
}
