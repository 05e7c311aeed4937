package plan

import "backdraft/sim"

// distance measures a miss by the energy of the least flow that would undo it. Unlike a blur it pulls
// from any distance, and around obstacles.
type distance struct {
	grid    *sim.Grid
	nearest []int // the fluid cell that stands in for each cell
	pocket  []int // the first cell of the sealed part that each fluid cell is in
}

func newDistance(g *sim.Grid) *distance {
	d := &distance{grid: g}
	d.pocket, d.nearest = sim.Pockets(g.Box, g.Solid)
	return d
}

// apply is linear and symmetric: the miss dotted with it is that energy, over a tenth of the grid's side squared.
func (d *distance) apply(miss []float32) []float32 {
	source := make([]float32, len(miss))
	for cell, v := range miss {
		source[d.nearest[cell]] += v
	}
	d.removeMeans(source)
	field := d.grid.Device.Field(d.grid.Box, 1).Upload(source)
	defer field.Release()
	solved := d.grid.Poisson().Solve(field, 3e-3)
	defer solved.Release()
	potential, side := solved.Download(), float32(max(d.grid.Box[0], d.grid.Box[1]))
	d.removeMeans(potential)
	for cell := range source {
		source[cell] = potential[d.nearest[cell]] * 100 / (side * side)
	}
	return source
}

func (d *distance) removeMeans(values []float32) {
	sums, counts := make([]float64, len(values)), make([]float64, len(values))
	for cell, v := range values {
		if d.nearest[cell] == cell {
			sums[d.pocket[cell]] += float64(v)
			counts[d.pocket[cell]]++
		}
	}
	for cell := range values {
		if d.nearest[cell] == cell {
			values[cell] -= float32(sums[d.pocket[cell]] / counts[d.pocket[cell]])
		}
	}
}
