package plan

import (
	"math"
	"runtime"
	"slices"
	"sync"

	"backdraft/sim/lattice"
)

// seed is a tracer at its birth.
type seed struct {
	place point
	step  int
	mass  float32
	tint  [3]float32 // each colour over the mass
}

// batch is one worker's share of the tracers, oldest first.
type batch struct {
	seeds  []seed
	mass   [][]float32 // at every step, of those that are born by then
	path   [][]point   // at every half step
	pull   []point     // the loss's derivative by each place
	byMass []float32   // and by the logarithm of each mass
	spare  []point
	field  lattice.Vectors
	by     lattice.Vectors
	byKnot []lattice.Vectors
}

// tracers stand for smoke that is carried through a velocity which is linear in time between knots.
type tracers struct {
	*sampler
	steps   int
	lasting float32 // the part of the smoke that does not fade in a step
	batches []*batch
}

// newTracers takes seeds in the order of their births.
func newTracers(s *sampler, steps int, seeds []seed, lasting float32) *tracers {
	t, workers := &tracers{sampler: s, steps: steps, lasting: lasting}, min(runtime.GOMAXPROCS(0), 1+len(seeds)/300)
	for first := range workers {
		w := &batch{mass: make([][]float32, steps+1)}
		var places []point
		for i := first; i < len(seeds); i += workers {
			w.seeds, places = append(w.seeds, seeds[i]), append(places, seeds[i].place)
			for step, mass := seeds[i].step, seeds[i].mass; step <= steps; step, mass = step+1, mass*lasting {
				w.mass[step] = append(w.mass[step], mass)
			}
		}
		for half := range 2*steps + 1 {
			w.path = append(w.path, slices.Clone(places[:len(w.mass[half/2])]))
		}
		w.pull, w.spare, w.byMass = make([]point, len(places)), make([]point, len(places)), make([]float32, len(places))
		t.batches = append(t.batches, w)
	}
	return t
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
			t.wrap(half)
			t.move(next[:len(now)], w.field, now, dt, half)
			if t.wrap(next); t.leaks {
				t.leave(w, step)
			}
		}
	})
}

func addPoints(to, more []point) {
	for i := range to {
		to[i][0], to[i][1], to[i][2] = to[i][0]+more[i][0], to[i][1]+more[i][1], to[i][2]+more[i][2]
	}
}

// carryBack is the exact adjoint of carry. It turns pulls on the tracers into the derivative by each knot.
func (t *tracers) carryBack(knots []lattice.Vectors, pulls []pullFunc) []lattice.Vectors {
	dt := 1 / float32(t.steps)
	t.each(func(w *batch) {
		if w.byKnot == nil {
			w.byKnot = make([]lattice.Vectors, len(knots))
		}
		for k := range knots {
			w.byKnot[k] = zeroLike(w.byKnot[k], knots[k])
		}
		clear(w.pull)
		clear(w.byMass)
		for step := t.steps - 1; step >= 0; step-- {
			w.field, w.by = blend(w.field, knots, t.middle(step)), zeroLike(w.by, knots[0])
			for _, pull := range pulls {
				pull(w, step+1)
			}
			if t.leaks {
				t.leaveAdjoint(w, step)
			}
			born := w.pull[:len(w.mass[step])]
			t.pull(w.spare, w.field, w.by, w.path[2*step+1], dt, w.pull)
			addPoints(born, w.spare)
			t.pull(w.spare, w.field, w.by, w.path[2*step], dt/2, w.spare)
			addPoints(born, w.spare)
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

// leave thins the tracers that a step has left beyond an open side. It does so smoothly, so that they have a derivative.
func (t *tracers) leave(w *batch, step int) {
	for i, mass := range w.mass[step] {
		if d := t.beyond(w.path[2*step+2][i]); d != (point{}) {
			mass *= float32(math.Exp(-float64(d[0]*d[0] + d[1]*d[1] + d[2]*d[2])))
		}
		if mass < 1e-12 {
			mass = 0 // Subnormal numbers are slow.
		}
		w.mass[step+1][i] = mass * t.lasting
	}
}

func (t *tracers) leaveAdjoint(w *batch, step int) {
	for i := range w.mass[step] {
		for axis, depth := range t.beyond(w.path[2*step+2][i]) {
			w.pull[i][axis] -= 2 * depth * w.byMass[i]
		}
	}
}
