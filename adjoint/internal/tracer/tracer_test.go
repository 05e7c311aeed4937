package tracer

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"backdraft/adjoint/internal/stack"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/lattice"
)

func newOwner(t *testing.T) *stack.Owner {
	owner := &stack.Owner{Device: gputest.Device(t)}
	t.Cleanup(owner.Close)
	return owner
}

func walled(box lattice.Box) Space {
	space := Space{Box: box}
	for axis, n := range box {
		space.High[axis] = float64(n)
	}
	return space
}

func ownCells(box lattice.Box) Cells { return Cells{Box: box, Zoom: [3]float64{1, 1, 1}} }

// knotsOf tabulates a velocity, given the fraction of the time.
func knotsOf(t *Tracers, velocity func(time float64, place [3]float64, axis int) float64) stack.Values {
	values := stack.Zeros(t.Knots())
	for knot := range t.Intervals + 1 {
		field := t.box.Vectors()
		for cell, at := range t.box.All() {
			for axis := range field {
				field[axis][cell] = float32(velocity(float64(knot)/float64(t.Intervals), lattice.FacePlace(at, axis), axis))
			}
		}
		for _, slot := range t.Slots(knot) {
			values.Set(slot, field)
		}
	}
	return values
}

// ending carries the tracers, and returns the mass and the centroid of their smoke.
func ending(t *Tracers, knots stack.Values) (mass float64, centroid [3]float64) {
	t.Carry(t.owner.Of(knots))
	smoke := stack.Read(t.NewCanvas(ownCells(t.box), 1, []int{t.Steps}).Splat())[0]
	mass, values := smoke.TotalOf(0), smoke.Get(0)[0]
	for cell, at := range t.box.All() {
		for axis := range t.box {
			centroid[axis] += float64(values[cell]) * (float64(at[axis]) + 0.5) / mass
		}
	}
	return mass, centroid
}

func TestAQuickeningRotationIsFollowedToSecondOrder(t *testing.T) {
	owner := newOwner(t)
	for _, box := range []lattice.Box{{24, 25}, {24, 25, 7}} {
		var misses []float64
		for _, steps := range []int{20, 40} {
			seeds := []Seed{{Place: [3]float32{19, 12, 3}, Mass: 3}}
			tracers := New(owner, walled(box), Timing{Steps: steps, Intervals: 4, Lasting: 0.99}, seeds)
			mass, end := ending(tracers, knotsOf(tracers, func(time float64, p [3]float64, axis int) float64 {
				return (1 + 2*time) * [3]float64{12 - p[1], p[0] - 12, 0}[axis]
			}))
			misses = append(misses, math.Hypot(end[0]-12-7*math.Cos(2), end[1]-12-7*math.Sin(2)))
			if want := 3 * math.Pow(0.99, float64(steps)); !(math.Abs(mass/want-1) < 1e-5) {
				t.Errorf("%v: the mass is %g, want %g", box, mass, want)
			}
		}
		if !(misses[1] < 0.03 && misses[0] > 3.5*misses[1]) {
			t.Errorf("%v: 20 and 40 steps miss by %.3g cells", box, misses)
		}
	}
}

func TestATracerWrapsAtAPeriodicSideAndIsLostAtAnOpenOne(t *testing.T) {
	owner := newOwner(t)
	for _, periodic := range []bool{true, false} {
		space := Space{Box: lattice.Box{16, 8}, Low: [3]float64{3}, High: [3]float64{13, 8}, Periodic: [3]bool{periodic}}
		tracers := New(owner, space, Timing{Steps: 20, Intervals: 1, Lasting: 1}, []Seed{{Place: [3]float32{5, 4}, Mass: 1}})
		mass, end := ending(tracers, knotsOf(tracers, func(_ float64, _ [3]float64, axis int) float64 { return float64(23 * (1 - axis)) }))
		if periodic && !(math.Abs(mass-1)+math.Abs(end[0]-8) < 1e-4) || !periodic && !(mass < 1e-6) {
			t.Errorf("periodic %v: a mass of %g ends at %g", periodic, mass, end)
		}
	}
}

func TestWeightIsWhatATracerFeelsBesideTheWalls(t *testing.T) {
	owner, box := newOwner(t), lattice.Box{6, 7}
	face := func(x, y float64) float64 { return 0.01 * math.Sin(3*x+y*y) }
	for _, place := range [][3]float32{{0.7, 0.6}, {5.2, 6.4}, {2.4, 3.1}} {
		tracers := New(owner, walled(box), Timing{Steps: 1, Intervals: 1, Lasting: 1}, []Seed{{Place: place, Mass: 1}})
		_, end := ending(tracers, knotsOf(tracers, func(_ float64, p [3]float64, _ int) float64 { return face(p[0], p[1]) }))
		for axis := range box {
			want := float64(place[axis])
			for _, at := range box.All() {
				p := lattice.FacePlace(at, axis)
				want += face(p[0], p[1]) * Weight(float64(place[0]), at[0], box[0], axis == 0) * Weight(float64(place[1]), at[1], box[1], axis == 1)
			}
			if !(math.Abs(end[axis]-want) < 1e-5) {
				t.Errorf("from %v along %d: got %g, want %g", place, axis, end[axis], want)
			}
		}
	}
}

// There are enough tracers that a processor's threads take them in batches.
func TestSumsAreTheSameHoweverTheyAreSharedOut(t *testing.T) {
	owner, random := newOwner(t), rand.New(rand.NewPCG(1, 2))
	for _, box := range []lattice.Box{{12, 9}, {8, 7, 6}} {
		seeds := make([]Seed, 6000)
		for i := range seeds {
			seeds[i] = Seed{Step: i / 1000, Mass: random.Float32(), Tint: [3]float32{1, random.Float32(), 0}}
			for axis, n := range box {
				seeds[i].Place[axis] = float32(n) * random.Float32()
			}
		}
		tracers := New(owner, walled(box), Timing{Steps: 24, Intervals: 2, Lasting: 1}, seeds)
		knots := owner.Of(knotsOf(tracers, func(float64, [3]float64, int) float64 { return random.NormFloat64() }))
		canvas := tracers.NewCanvas(ownCells(box), 3, []int{3, Unused, 24})
		var results [2][]float32
		for i, atomic := range []bool{false, true} {
			tracers.atomic = atomic
			tracers.Carry(knots)
			smoke := canvas.Splat()
			canvas.Pull(smoke)
			found := stack.Read(smoke, tracers.CarryBack())
			results[i] = slices.Concat(found[0].Data, found[1].Data)
			if slices.Max(found[1].Data) <= 0 {
				t.Errorf("%v: there is no derivative", box)
			}
		}
		if !slices.Equal(results[0], results[1]) {
			t.Errorf("%v: a thread for each layer and a thread for each tracer give different sums", box)
		}
	}
}
