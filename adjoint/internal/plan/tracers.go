package plan

import (
	"runtime"
	"sync"

	"backdraft/sim/lattice"
)

// batch is one worker's share of the tracers.
type batch struct {
	mass   []float32
	path   [][]point // at every half step
	pull   []point   // the loss's derivative by each place
	spare  []point
	field  lattice.Vectors
	by     lattice.Vectors
	byKnot []lattice.Vectors
}

// tracers stand for smoke that is carried through a velocity which is linear in time between knots.
type tracers struct {
	*sampler
	steps   int
	batches []*batch
}

// newTracers puts one at the centre of each cell of fine that holds smoke.
func newTracers(s *sampler, steps int, fine lattice.Box, smoke []float32, faint float32) *tracers {
	var places []point
	var mass []float32
	for cell, at := range fine.All() {
		if smoke[cell] > faint {
			var p point
			for axis, n := range fine {
				p[axis] = (float32(at[axis]) + 0.5) * s.limits[axis] / float32(n)
			}
			places, mass = append(places, p), append(mass, smoke[cell])
		}
	}
	t, workers := &tracers{sampler: s, steps: steps}, min(runtime.GOMAXPROCS(0), 1+len(mass)/300)
	for i := range workers {
		from, to := i*len(mass)/workers, (i+1)*len(mass)/workers
		w := &batch{mass: mass[from:to], path: [][]point{places[from:to]}, pull: make([]point, to-from), spare: make([]point, to-from)}
		for range 2 * steps {
			w.path = append(w.path, make([]point, to-from))
		}
		t.batches = append(t.batches, w)
	}
	return t
}

func (t *tracers) mass() (total float64) {
	for _, w := range t.batches {
		for _, mass := range w.mass {
			total += float64(mass)
		}
	}
	return total
}

func (t *tracers) each(work func(*batch)) {
	var group sync.WaitGroup
	for _, w := range t.batches {
		group.Go(func() { work(w) })
	}
	group.Wait()
}

// between returns the knot before a fraction of the time, and how far that is toward the next.
func between(knots int, fraction float64) (int, float64) {
	place := fraction * float64(knots-1)
	knot := min(int(place), knots-2)
	return knot, place - float64(knot)
}

// blend sets a field, or makes one, to the velocity at a fraction of the time.
func blend(field lattice.Vectors, knots []lattice.Vectors, fraction float64) lattice.Vectors {
	knot, toward := between(len(knots), fraction)
	field = zeroLike(field, knots[0])
	field.Add(1-toward, knots[knot])
	field.Add(toward, knots[knot+1])
	return field
}

func zeroLike(field, model lattice.Vectors) lattice.Vectors {
	for axis := range model {
		if axis == len(field) {
			field = append(field, make([]float32, len(model[axis])))
		}
		clear(field[axis])
	}
	return field
}

func (t *tracers) middle(step int) float64 { return (float64(step) + 0.5) / float64(t.steps) }

// carry moves the tracers by the midpoint rule. The knots are padded, and in cells over the whole time.
func (t *tracers) carry(knots []lattice.Vectors) {
	dt := 1 / float32(t.steps)
	t.each(func(w *batch) {
		for step := range t.steps {
			w.field = blend(w.field, knots, t.middle(step))
			now, half, next := w.path[2*step], w.path[2*step+1], w.path[2*step+2]
			t.move(half, w.field, now, dt/2, now)
			t.move(next, w.field, now, dt, half)
		}
	})
}

func addPoints(to, more []point) {
	for i := range to {
		to[i][0], to[i][1], to[i][2] = to[i][0]+more[i][0], to[i][1]+more[i][1], to[i][2]+more[i][2]
	}
}

// carryBack is the exact adjoint of carry. It turns the tracers' pulls into the derivative by each knot.
// For a loss on the whole way, along adds to the pulls at each step.
func (t *tracers) carryBack(knots []lattice.Vectors, along func(w *batch, step int)) []lattice.Vectors {
	dt := 1 / float32(t.steps)
	t.each(func(w *batch) {
		if w.byKnot == nil {
			w.byKnot = make([]lattice.Vectors, len(knots))
		}
		for k := range knots {
			w.byKnot[k] = zeroLike(w.byKnot[k], knots[k])
		}
		for step := t.steps - 1; step >= 0; step-- {
			w.field, w.by = blend(w.field, knots, t.middle(step)), zeroLike(w.by, knots[0])
			if along != nil {
				along(w, step+1)
			}
			t.pull(w.spare, w.field, w.by, w.path[2*step+1], dt, w.pull)
			addPoints(w.pull, w.spare)
			t.pull(w.spare, w.field, w.by, w.path[2*step], dt/2, w.spare)
			addPoints(w.pull, w.spare)
			knot, toward := between(len(knots), t.middle(step))
			w.byKnot[knot].Add(1-toward, w.by)
			w.byKnot[knot+1].Add(toward, w.by)
		}
	})
	for _, w := range t.batches[1:] {
		for k, by := range w.byKnot {
			t.batches[0].byKnot[k].Add(1, by)
		}
	}
	return t.batches[0].byKnot
}

// footprint is the cells around a tracer's last place on a grid, and its nearness to each along each axis.
type footprint struct {
	cells   [3][2]int
	weights [3][2]float32
}

func (t *tracers) footprint(fine lattice.Box, p point) (f footprint) {
	f.weights[2][0] = 1
	for axis, stride := 0, 1; axis < len(fine); axis, stride = axis+1, stride*fine[axis] {
		place := p[axis]*float32(fine[axis])/t.limits[axis] + 0.5
		whole := int(place)
		f.cells[axis] = [2]int{max(whole-1, 0) * stride, min(whole, fine[axis]-1) * stride}
		f.weights[axis] = [2]float32{1 - place + float32(whole), place - float32(whole)}
	}
	return f
}

// deposit returns the smoke that the tracers make where they end.
func (t *tracers) deposit(fine lattice.Box) []float32 {
	smoke := make([]float32, fine.Count())
	for _, w := range t.batches {
		for i, p := range w.path[2*t.steps] {
			f := t.footprint(fine, p)
			for corner := range 1 << len(fine) {
				x, y, z := corner&1, corner>>1&1, corner>>2&1
				smoke[f.cells[0][x]+f.cells[1][y]+f.cells[2][z]] += w.mass[i] * f.weights[0][x] * f.weights[1][y] * f.weights[2][z]
			}
		}
	}
	return smoke
}

// depositAdjoint is the adjoint of deposit: it sets the tracers' pulls from the derivative by the smoke.
func (t *tracers) depositAdjoint(fine lattice.Box, scale float32, bySmoke []float32) {
	t.each(func(w *batch) {
		for i, p := range w.path[2*t.steps] {
			f, pull := t.footprint(fine, p), point{}
			for corner := range 1 << len(fine) {
				x, y, z := corner&1, corner>>1&1, corner>>2&1
				by := w.mass[i] * bySmoke[f.cells[0][x]+f.cells[1][y]+f.cells[2][z]]
				pull[0] += by * float32(2*x-1) * f.weights[1][y] * f.weights[2][z]
				pull[1] += by * float32(2*y-1) * f.weights[0][x] * f.weights[2][z]
				pull[2] += by * float32(2*z-1) * f.weights[0][x] * f.weights[1][y]
			}
			w.pull[i] = point{}
			for axis, n := range fine {
				w.pull[i][axis] = scale * pull[axis] * float32(n) / t.limits[axis]
			}
		}
	})
}
