package sim_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// taylorGreen is the cell (sin x cos y, −cos x sin y), which keeps its shape and decays as exp(−2νt).
func taylorGreen(side, steps int, dt, viscosity float64) *scene.Scene {
	s := box(steps, dt, side, side)
	s.Domain.Width, s.Domain.Viscosity = math.Pi, viscosity
	s.Velocity = &scene.Velocity{Faces: facesOf(s.Domain, func(axis int, x [3]float64) float64 {
		return float64(1-2*axis) * math.Sin(x[axis]) * math.Cos(x[1-axis])
	})}
	return s
}

func TestTaylorGreenDecaysAtTheExactRate(t *testing.T) {
	d := gputest.Device(t)
	for scheme, limit := range map[scene.Scheme]float64{
		scene.LongShort: 0.005, scene.EFM: 0.005, scene.Eigenfluids: 0.005, scene.TimeSparse: 0.02, scene.SemiLagrangian: 0.06,
	} {
		s := taylorGreen(48, 35, 0.04, 0.1)
		s.Method.Scheme = scheme
		r := start(t, d, s)
		decay, want := math.Exp(-2*0.1*35*0.04), r.grid.Box.Vectors()
		want.Add(decay, r.velocity())
		atMost(t, string(scheme)+": error of the velocity", fieldGap(r.finish().velocity(), want), limit)
		atMost(t, string(scheme)+": error of the energy", math.Abs(r.Energy()/(decay*decay*math.Pi*math.Pi/4)-1), 2*limit)
	}
}

func TestLargeViscosityStaysStable(t *testing.T) {
	d := gputest.Device(t)
	// A plain explicit step would be unstable here. The stages that replace it are of first order.
	miss := func(steps int) float64 {
		r := start(t, d, taylorGreen(32, steps, 0.6/float64(steps), 1))
		want := r.grid.Box.Vectors()
		want.Add(math.Exp(-2*0.6), r.velocity())
		return fieldGap(r.finish().velocity(), want)
	}
	atMost(t, "error at a viscosity of 1", miss(30), 0.02)
	atMost(t, "that over the error with half the steps", miss(60)/miss(30), 0.55)
	for _, steps := range []int{15, 4, 1} {
		atMost(t, fmt.Sprint("error in ", steps, " steps"), miss(steps), 0.02)
	}

	for _, viscosity := range []float64{0.05, 1, 1e9} {
		s := stirred(25, 0.04, 32, 32)
		s.Domain.Viscosity = viscosity
		r := start(t, d, s)
		first := r.Energy()
		for last := first; r.At() < s.Domain.Steps; last = r.Energy() {
			if r.Step(); !(r.Energy() <= last+1e-6*first) {
				t.Fatalf("viscosity %g: the energy rose from %g to %g at step %d", viscosity, last, r.Energy(), r.At())
			}
		}
		// No mode of the unit box decays more slowly than exp(−2π²νt).
		atMost(t, fmt.Sprint("energy left at a viscosity of ", viscosity), r.Energy()/first, max(math.Exp(-4*math.Pi*math.Pi*viscosity), 1e-6))
	}
}

func TestTaylorGreenPressureAndVorticity(t *testing.T) {
	r := start(t, gputest.Device(t), taylorGreen(48, 13, 0.04, 0.1)).finish()
	decay := math.Exp(-2 * 0.1 * 13 * 0.04)
	pressure := r.tabulate(func(x [3]float64) float64 { return decay * decay * (math.Cos(2*x[0]) + math.Cos(2*x[1])) / 4 })
	atMost(t, "error of the pressure", gap(r.Pressure().Data, pressure), 0.01)
	vorticity := r.tabulate(func(x [3]float64) float64 { return 2 * decay * math.Sin(x[0]) * math.Sin(x[1]) })
	atMost(t, "error of the vorticity", gap(r.grid.Vorticity(1/0.04, r.velocity()).Data, vorticity), 0.01)
}

// On the wall y = 0 the steady cell moves a point as tan(x/2) = tan(x₀/2) eᵗ, so the corners stretch by eᵗ.
func TestStretchAtAStagnationPoint(t *testing.T) {
	r := start(t, gputest.Device(t), taylorGreen(64, 9, 0.05, 0))
	still := r.Stretch().Data
	atMost(t, "error at step 0", gap(still, slices.Repeat([]float32{1}, len(still))), 1e-6)
	stretch := r.finish().Stretch().Data
	atMost(t, "error in a corner", math.Abs(float64(stretch[64+1])/math.Exp(9*0.05)-1), 0.02)
	atMost(t, "error at the centre, which only turns", math.Abs(float64(stretch[32*64+32])-1), 0.01)
	atMost(t, "shortfall from 1, which an even volume forbids", 1-float64(slices.Min(stretch)), 0.005)
}

func TestVortexHasItsFormulasVorticity(t *testing.T) {
	s := box(20, 0.04, 64, 64)
	s.Vortices = []scene.Vortex{{Center: []float64{0.5, 0.5}, Strength: -0.02, Radius: 0.1}}
	r := start(t, gputest.Device(t), s)
	want := r.tabulate(func(x [3]float64) float64 {
		return 2 * -0.02 / 0.01 * math.Exp(-((x[0]-0.5)*(x[0]-0.5)+(x[1]-0.5)*(x[1]-0.5))/0.01)
	})
	atMost(t, "error at the start", gap(r.grid.Vorticity(1/0.04, r.velocity()).Data, want), 0.02)
	atMost(t, "error at the end", gap(r.grid.Vorticity(1/0.04, r.finish().velocity()).Data, want), 0.03)
	place := r.Cores()[0].Place
	atMost(t, "cells that the core has strayed", math.Hypot(place[0]-32, place[1]-32), 0.02)
}

func TestRingHasItsVorticityAndTravelsAlongItsNormal(t *testing.T) {
	d := gputest.Device(t)
	for _, normal := range [][]float64{{1, 0, 0}, {0, -2, 1}} {
		ring := scene.Ring{Center: []float64{0.5, 0.5, 0.5}, Normal: normal, Radius: 0.24, Core: 0.11, Circulation: 0.3}
		s := box(5, 0.04, 24, 24, 24)
		s.Rings = []scene.Ring{ring}
		r, unit := start(t, d, s), floats.ScaleTo(make([]float64, 3), 1/floats.Norm(normal, 2), normal)
		var want []float32
		var heights []float64
		for _, at := range r.grid.Box.All() {
			x := r.centre(at)
			floats.Sub(x[:], ring.Center)
			height := floats.Dot(x[:], unit)
			floats.AddScaled(x[:], -height, unit)
			out := max(floats.Norm(x[:], 2), 1e-9)
			size := 0.3 * math.Exp(-(height*height+(out-0.24)*(out-0.24))/(0.11*0.11)) / (math.Pi * 0.11 * 0.11)
			for k := range 3 {
				i, j := (k+1)%3, (k+2)%3
				want = append(want, float32(size*(unit[i]*x[j]-unit[j]*x[i])/out))
			}
			heights = append(heights, height)
		}
		// Averaging to the centres blurs a core of under three cells by about a tenth.
		atMost(t, fmt.Sprint("error of the vorticity about ", normal), gap(r.grid.Vorticity(1/0.04, r.velocity()).Data, want), 0.1)
		var moment, total float64
		for i, w := range r.grid.Vorticity(1, r.finish().velocity()).Data {
			moment, total = moment+heights[i/3]*float64(w*w), total+float64(w*w)
		}
		// Saffman's speed in open space. The walls slow it.
		free := 0.3 / (4 * math.Pi * 0.24) * (math.Log(8*0.24/0.11) - 0.558)
		if speed := moment / total / 0.2; !(speed > 0.5*free && speed < free) {
			t.Errorf("normal %v: the ring moves along it at %.3f, want a little under %.3f", normal, speed, free)
		}
	}
}

func TestFlowUniformAlongZMatches2D(t *testing.T) {
	d := gputest.Device(t)
	flat := stirred(14, 0.04, 32, 32)
	flat.Domain.Viscosity, flat.Smoke = 1e-3, scene.BoxShape([]float64{0.3, 0.3}, []float64{0.6, 0.55})
	thin := start(t, d, flat)
	first := thin.velocity()

	deep := box(14, 0.04, 32, 32, 8)
	deep.Domain.Viscosity, deep.Smoke = 1e-3, scene.BoxShape([]float64{0.3, 0.3, -1}, []float64{0.6, 0.55, 1})
	extrude := func(v lattice.Vectors) lattice.Vectors {
		return lattice.Vectors{slices.Repeat(v[0], 8), slices.Repeat(v[1], 8), make([]float32, 32*32*8)}
	}
	g := start(t, d, deep).grid
	deep.Velocity = &scene.Velocity{Faces: g.Faces(g.Speed(), extrude(first))}
	thick := start(t, d, deep).finish()
	atMost(t, "gap between the velocities", fieldGap(thick.velocity(), extrude(thin.finish().velocity())), 0.005)
	atMost(t, "gap between the smokes", gap(thick.smoke().Data, slices.Repeat(thin.smoke().Data, 8)), 0.01)
}
