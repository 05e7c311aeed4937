package sim_test

import (
	"math"
	"slices"
	"testing"

	"backdraft/assets/array"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

func emitter(radius, rate float64, center ...float64) scene.Source {
	source := scene.NewSource(scene.BallShape(center, radius))
	source.Rate = rate
	return source
}

func TestEmittedSmokeIsCounted(t *testing.T) {
	d := gputest.Device(t)
	for _, cells := range [][]int{{40, 48}, {16, 18, 16}} {
		for _, fade := range []float64{0, 0.8} {
			s, dim := box(20, 0.05, cells...), len(cells)
			s.Domain.Buoyancy, s.Domain.Fade = []float64{0, 1.5, 0}[:dim], fade
			s.Sources = []scene.Source{emitter(0.15, 1.6, []float64{0.45, 0.25, 0.5}[:dim]...)}
			s.Sources[0].Start, s.Sources[0].Stop, s.Sources[0].Tint = 0.12, new(0.73), "#ff3300" // Both times fall within steps.
			r := start(t, d, s).finish()
			seconds := 0.61
			if fade > 0 {
				seconds = (math.Exp(-fade*0.27) - math.Exp(-fade*0.88)) / fade
			}
			want, smoke := 1.6*seconds*must(s.Sources[0].Shape.On(s.Domain, cells)).Sum(), r.smoke()
			var totals [3]float64
			for i, v := range smoke.Data {
				totals[i%3] += float64(v)
			}
			atMost(t, "the error in red", math.Abs(totals[0]/want-1), 1e-3)
			atMost(t, "the error in green", math.Abs(totals[1]/want/0.2-1), 1e-3)
			atMost(t, "blue", math.Abs(totals[2]), 0)
			atMost(t, "the supply's error", math.Abs(must(s.SupplyOn(20, cells)).Sum()/(1.2*want)-1), 1e-5)
		}
	}
}

func TestAGaussianFadesAndSpreads(t *testing.T) {
	d := gputest.Device(t)
	// The second diffusivity is far past the limit of a plain explicit step.
	for _, c := range []struct {
		cells       []int
		steps       int
		diffusivity float64
	}{{[]int{48, 48}, 20, 0.001}, {[]int{96, 96}, 20, 0.005}, {[]int{32, 32, 32}, 10, 0.002}} {
		s := box(c.steps, 1/float64(c.steps), c.cells...)
		s.Domain.Fade, s.Domain.Diffusivity = 0.7, c.diffusivity
		exact := func(time float64) (values []float32) {
			variance := 0.008 + 2*c.diffusivity*time
			for _, at := range lattice.Box(c.cells).All() {
				value := math.Exp(-0.7 * time)
				for axis, n := range c.cells {
					x := (float64(at[axis])+0.5)/float64(n) - 0.5
					value *= math.Sqrt(0.008/variance) * math.Exp(-x*x/(2*variance))
				}
				values = append(values, float32(value))
			}
			return values
		}
		s.Smoke = scene.Painted(&array.Array{Shape: c.cells, Data: exact(0)})
		atMost(t, "the error", gap(start(t, d, s).finish().smoke().Data, exact(1)), 0.015)
	}
}

// Smoke that varies as cos πx sin πy, upward, pushes the fluid with half its force along y and the rest taken by pressure.
func TestBuoyancyFromRest(t *testing.T) {
	s, layers := box(1, 0.01, 48, 48), array.OnCells([]int{48, 48}, 1)
	for cell, at := range lattice.Box(s.Domain.Cells).All() {
		layers.Data[cell] = float32(1 + math.Cos(math.Pi*(float64(at[0])+0.5)/48)*math.Sin(math.Pi*(float64(at[1])+0.5)/48))
	}
	s.Smoke, s.Domain.Buoyancy = scene.Painted(layers), []float64{0, 0.7}
	r := start(t, gputest.Device(t), s).finish()
	want := r.grid.FromFaces(1/r.grid.Speed(), facesOf(s.Domain, func(axis int, x [3]float64) float64 {
		sinX, cosX := math.Sincos(math.Pi * x[0])
		sinY, cosY := math.Sincos(math.Pi * x[1])
		return 0.01 * 0.7 / 2 * []float64{-sinX * cosY, cosX * sinY}[axis]
	}))
	atMost(t, "the velocity's error", fieldGap(r.velocity(), want), 0.005)
}

func TestASourceDrivesTheFluidWhileItIsOn(t *testing.T) {
	s := box(20, 0.02, 48, 48)
	jet := emitter(0.1, 1, 0.5, 0.25)
	jet.Velocity, jet.Start = []float64{0.2, 0.5}, 0.1
	s.Sources = []scene.Source{jet, jet, jet} // Together they must not overshoot.
	r := start(t, gputest.Device(t), s)
	for r.At() < 5 {
		r.Step()
	}
	atMost(t, "the speed before the start", r.velocity().Largest(), 1e-9)
	for axis, component := range r.finish().velocity() {
		atMost(t, "the error in the middle", math.Abs(float64(component[12*48+24])*r.grid.Speed()/jet.Velocity[axis]-1), 0.05)
	}
}

func TestTurbulenceHasItsStrengthOnEveryGrid(t *testing.T) {
	d := gputest.Device(t)
	force := func(seed int64, smoke float32, cells ...int) array.Faces {
		s, values := box(1, 0.1, cells...), array.OnCells(cells, 1)
		values.Data = slices.Repeat([]float32{smoke}, len(values.Data))
		s.Smoke, s.Turbulence = scene.Painted(values), &scene.Turbulence{Strength: 0.3, Size: 0.12 * float64(len(cells)-1), Seed: seed}
		r := start(t, d, s)
		return r.grid.Faces(r.grid.Speed()/s.Domain.Dt, r.BodyForce())
	}
	all := func(f array.Faces) (values []float32) {
		for _, component := range f {
			values = append(values, component.Data...)
		}
		return values
	}
	for _, cells := range [][]int{{128, 128}, {40, 40, 40}} {
		values := all(force(1, 5, cells...))
		atMost(t, "the strength's error", math.Abs(math.Sqrt(lattice.Dot(values, values)/float64(lattice.Box(cells).Count()))/0.3-1), 0.15)
	}
	fine := force(1, 5, 192, 192)
	atMost(t, "the gap between two grids", gap(all(force(1, 5, 96, 96)), all(array.ResampleFaces(fine, []int{96, 96}))), 0.1)
	atMost(t, "the gap between two runs", gap(all(force(1, 5, 192, 192)), all(fine)), 0)
	atMost(t, "the likeness of two seeds", -gap(all(force(2, 5, 192, 192)), all(fine)), -1)
	atMost(t, "the force with no smoke", lattice.Vectors{all(force(1, 0, 32, 32))}.Largest(), 0)
}
