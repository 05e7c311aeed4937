package levelset

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"backdraft/sim/lattice"
)

func ball(box lattice.Box, center [3]float64, radius float64) []float32 {
	cover := make([]float32, box.Count())
	for cell, at := range box.All() {
		x := box.Center(at)
		cover[cell] = clamp(float32(0.5 + radius - math.Hypot(math.Hypot(x[0]-center[0], x[1]-center[1]), x[2]-center[2])))
	}
	return cover
}

func TestAnyDisplacementKeepsToTheLimits(t *testing.T) {
	for _, c := range []struct {
		box    lattice.Box
		center [3]float64
	}{{lattice.Box{120, 70}, [3]float64{50.3, 24.6}}, {lattice.Box{56, 48, 48}, [3]float64{28.3, 20.6, 24}}} {
		cover, limits := ball(c.box, c.center, 13), Limits{Cell: 2, Thinnest: 5, Gap: 4}
		s, random := New(c.box, cover, limits), rand.New(rand.NewPCG(1, 2))
		for range 3 {
			outward := make([]float32, s.Count())
			for cell := range outward {
				outward[cell] = float32(random.NormFloat64())
			}
			outward = lattice.Blur(s.Box, 4).Apply(outward)
			lattice.AddScaled(outward, 12/slices.Max(outward), outward)
			moved := s.Displace(outward)
			for i, moment := range s.momentsOf(moved) {
				if !(math.Abs(moment-s.moments[i]) < 1e-3*s.moments[0]) {
					t.Errorf("in %dD, moment %d went from %g to %g", len(c.box), i, s.moments[i], moment)
				}
			}
			toCore := s.distance(s.cores(s.distance(moved)))
			for cell, at := range s.All() {
				if moved[cell] > 0.5 && (float64(s.First[1]+at[1]) < limits.Gap || s.freedom[cell] == 1 && toCore[cell] > float32(limits.Thinnest/2+1.5)) {
					t.Fatalf("in %dD, the shape at %v is too near a side, or %g from any part that is thick enough", len(c.box), at, toCore[cell])
				}
			}
		}
	}
}

func TestTheGradientMatchesFiniteDifferences(t *testing.T) {
	box := lattice.Box{100, 100}
	s := New(box, ball(box, [3]float64{50.3, 48.6}, 18), Limits{Cell: 2, Thinnest: 5, Gap: 4})
	weights, along := make([]float32, s.Count()), make([]float32, s.Count())
	for cell, at := range s.All() {
		b := s.basis(at)
		weights[cell], along[cell] = float32(b[1]*b[1]+b[2]), float32(math.Cos(2*b[1])+b[2])
	}
	loss := func(step float32) float64 {
		outward := make([]float32, len(along))
		lattice.AddScaled(outward, step, along)
		return lattice.Dot(weights, s.Displace(outward))
	}
	want := (loss(0.25) - loss(-0.25)) / 0.5
	loss(0)
	_, growth := s.trace()
	byOutward := make([]float64, s.Count())
	for cell := range byOutward {
		byOutward[cell] = float64(weights[cell] * growth[cell])
	}
	if got := lattice.Dot(s.Gradient(byOutward), along); !(math.Abs(got/want-1) < 0.03) {
		t.Errorf("the slope is %g, and finite differences give %g", got, want)
	}
}
