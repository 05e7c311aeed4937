package plan

import (
	"math"
	"slices"

	"backdraft/adjoint/internal/stack"
	"backdraft/sim/lattice"
)

// norm measures a miss by a sum of blurs. A wide one pulls from afar, and a narrow one places the edges.
type norm []blur

// blur is one of those, with its weight. A wide one may be taken on fewer cells.
type blur struct{ coarsen, spread *stack.Map }

// coarseCells is how many cells along its longest side a frame is brought down to, for a wide blur.
const coarseCells = 24

// newNorm takes the blur in the region's longest side. With none, it measures by distance.
func (m *model) newNorm(seen stack.Shape, width, weight float64) (n norm) {
	side := float64(slices.Max(m.fine))
	add := func(deviation, weight float64) {
		n = append(n, blur{spread: m.owner.NewMap(seen, scaled(lattice.Blur(seen.Box, deviation*side), seen.Box[0], weight))})
	}
	if width == 0 {
		// Blurs weighted by their variances sum to the Laplacian's inverse, which gives the energy of the least flow that undoes a miss.
		for _, deviation := range []float64{0.06, 0.15, 0.4} {
			add(deviation, weight*100*deviation*deviation)
		}
		return n
	}
	add(width*math.Sqrt2, weight)
	if m.far == 0 {
		return n
	}
	// Over a long way, wisps stray beyond the narrow blur's reach.
	few := m.region.cells(m.scene.Domain, coarseCells)
	for axis, count := range seen.Box {
		few[axis] = min(few[axis], count)
	}
	down, wide := wholeDomain(len(few)).crop(seen.Box, few, nil, nil), lattice.Blur(few, 0.1*coarseCells)
	var up lattice.Separable
	for axis, count := range few {
		up = append(up, lattice.NewMatrix(seen.Box[axis], count, func(row, column int) (sum float64) {
			for k := range count {
				sum += down[axis].At(k, row) * wide[axis].At(k, column)
			}
			return sum
		}))
	}
	coarsen, share := m.owner.NewMap(seen, down), 10*min(m.far, 1)*float64(seen.Box.Count())/float64(few.Count())
	return append(n, blur{coarsen, m.owner.NewMap(coarsen.To(), scaled(up, few[0], weight*share))})
}

// scaled multiplies a map whose first matrix has so many columns.
func scaled(s lattice.Separable, columns int, factor float64) lattice.Separable {
	first := lattice.NewMatrix(s[0].Rows(), columns, func(row, column int) float64 { return factor * s[0].At(row, column) })
	return append(lattice.Separable{first}, s[1:]...)
}

// weigh returns what a miss is dotted with to give its squared norm.
func (n norm) weigh(miss *stack.Stack) (sum *stack.Stack) {
	for _, b := range n {
		sum = b.spread.ApplyAndAdd(b.coarsen.Apply(miss), sum)
	}
	return sum
}
