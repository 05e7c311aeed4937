package plan

import "backdraft/sim/lattice"

// canvas is a box of cells that tracers leave their smoke on.
type canvas struct {
	box           lattice.Box
	origin, scale point // from a tracer's place to these cells
}

// canvas lays cells over the stage's region.
func (st *stage) canvas(box lattice.Box) canvas {
	c := canvas{box: box}
	for axis, n := range box {
		c.origin[axis], c.scale[axis] = float32(st.margin(axis, 0)), float32(n)/float32(st.inner[axis])
	}
	return c
}

// footprint is the cells around a place, and its nearness to each along each axis.
type footprint struct {
	cells   [3][2]int
	weights [3][2]float32
}

func (c *canvas) footprint(f *footprint, p point) {
	f.weights[2][0] = 1
	for axis, stride := 0, 1; axis < len(c.box); axis, stride = axis+1, stride*c.box[axis] {
		place := within((p[axis]-c.origin[axis])*c.scale[axis], 0, float32(c.box[axis])) + 0.5
		whole := int(place)
		f.cells[axis] = [2]int{max(whole-1, 0) * stride, min(whole, c.box[axis]-1) * stride}
		f.weights[axis] = [2]float32{1 - place + float32(whole), place - float32(whole)}
	}
}

// layer picks what tracers leave: one colour of their smoke, from 0 to 2, or its amount.
type layer int

const amount layer = -1

func (w *batch) massIn(l layer, step, i int) float32 {
	if l == amount {
		return w.mass[step][i]
	}
	return w.mass[step][i] * w.seeds[i].tint[l]
}

// deposit returns the smoke that the tracers make at a step.
func (t *tracers) deposit(c canvas, step int, l layer) []float32 {
	smoke := make([]float32, c.box.Count())
	var f footprint
	for _, w := range t.batches {
		for i, p := range w.path[2*step] {
			mass := w.massIn(l, step, i)
			if mass == 0 {
				continue
			}
			c.footprint(&f, p)
			for corner := range 1 << (len(c.box) - 1) {
				y, z := corner&1, corner>>1&1
				row, part := f.cells[1][y]+f.cells[2][z], mass*f.weights[1][y]*f.weights[2][z]
				smoke[row+f.cells[0][0]] += part * f.weights[0][0]
				smoke[row+f.cells[0][1]] += part * f.weights[0][1]
			}
		}
	}
	return smoke
}

// pullFunc adds to a batch's pulls a loss's derivative by the places at a step.
type pullFunc func(w *batch, step int)

// depositAdjoint is the adjoint of deposit, given the derivative by the smoke.
func depositAdjoint(c canvas, at int, l layer, bySmoke []float32) pullFunc {
	return func(w *batch, step int) {
		var f footprint
		for i := 0; step == at && i < len(w.mass[step]); i++ {
			mass := w.massIn(l, step, i)
			if mass == 0 {
				continue
			}
			c.footprint(&f, w.path[2*step][i])
			for corner := range 1 << (len(c.box) - 1) {
				y, z := corner&1, corner>>1&1
				row, across := f.cells[1][y]+f.cells[2][z], f.weights[1][y]*f.weights[2][z]
				left, right := mass*bySmoke[row+f.cells[0][0]], mass*bySmoke[row+f.cells[0][1]]
				by := left*f.weights[0][0] + right*f.weights[0][1]
				w.byMass[i] += by * across
				w.pull[i][0] += (right - left) * across * c.scale[0]
				w.pull[i][1] += by * float32(2*y-1) * f.weights[2][z] * c.scale[1]
				w.pull[i][2] += by * float32(2*z-1) * f.weights[1][y] * c.scale[2]
			}
		}
	}
}
