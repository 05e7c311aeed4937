package terms

import (
	"math"

	"backdraft/sim/lattice"
)

// patch is the box of faces that one Gaussian wind reaches, with its bell along each axis.
type patch struct {
	box    lattice.Box
	first  [3]int
	bells  [3][]float32
	slopes [3][]float32 // the bells times the distance in radii
}

func (w *Wind) patch(wind, component int) patch {
	p := patch{box: w.faces}
	p.bells[2], p.slopes[2] = []float32{1}, []float32{0}
	for axis, n := range p.box {
		start := w.distance(wind, component, axis, 0)
		stride := w.distance(wind, component, axis, 1) - start
		within := func(d float64) int { return int(min(max(math.Ceil((d-start)/stride), 0), float64(n))) }
		p.first[axis] = within(-reach)
		count := max(within(reach)-p.first[axis], 0)
		if w.periodic[axis] && (p.first[axis] == 0 || p.first[axis]+count == n) {
			p.first[axis], count = 0, n // It goes on from the opposite side.
		}
		p.bells[axis], p.slopes[axis] = make([]float32, count), make([]float32, count)
		for i := range count {
			bell, slope := w.bell(wind, component, axis, p.first[axis]+i)
			p.bells[axis][i], p.slopes[axis][i] = float32(bell), float32(slope)
		}
	}
	return p
}

func (p patch) eachRow(field []float32, visit func(row []float32, y, z int)) {
	for z := range p.bells[2] {
		for y := range p.bells[1] {
			visit(field[((p.first[2]+z)*p.box[1]+p.first[1]+y)*p.box[0]+p.first[0]:][:len(p.bells[0])], y, z)
		}
	}
}

// gather returns the sum of a field under the wind, and its first moments in radii.
func (p patch) gather(field []float32) (sum float64, moments [3]float64) {
	p.eachRow(field, func(row []float32, y, z int) {
		along := lattice.Dot(row, p.bells[0])
		sum += along * float64(p.bells[1][y]*p.bells[2][z])
		moments[0] += lattice.Dot(row, p.slopes[0]) * float64(p.bells[1][y]*p.bells[2][z])
		moments[1] += along * float64(p.slopes[1][y]*p.bells[2][z])
		moments[2] += along * float64(p.bells[1][y]*p.slopes[2][z])
	})
	return sum, moments
}
