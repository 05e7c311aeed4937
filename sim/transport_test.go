package sim_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"backdraft/assets/array"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

func TestVelocityIsFreeOfDivergenceAndSmokeIsKept(t *testing.T) {
	d := gputest.Device(t)
	pillar := stirred(25, 0.04, 48, 48)
	pillar.Obstacles = []scene.Shape{*scene.BallShape([]float64{0.66, 0.36}, 0.07)}
	ring := box(12, 0.04, 20, 18, 16)
	ring.Smoke = scene.BallShape([]float64{0.45, 0.45, 0.4}, 0.2)
	ring.Rings = []scene.Ring{{Center: []float64{0.35, 0.45, 0.4}, Normal: []float64{1, 0.3, 0}, Radius: 0.2, Core: 0.12, Circulation: 0.3}}
	for name, s := range map[string]*scene.Scene{"an odd grid": stirred(33, 0.04, 61, 53), "a pillar": pillar, "a ring": ring} {
		r := start(t, d, s)
		volume, worst := r.smoke().Sum(), [3]float64{}
		for r.At() < s.Domain.Steps {
			r.Step()
			smoke := r.smoke()
			worst[0] = max(worst[0], divergence(r.grid.Box, r.grid.Faces(1, r.velocity())))
			worst[1] = max(worst[1], math.Abs(smoke.Sum()/volume-1))
			worst[2] = max(worst[2], float64(slices.Max(smoke.Data))-1, -float64(slices.Min(smoke.Data)))
		}
		atMost(t, name+": divergence", worst[0], 2e-4)
		atMost(t, name+": volume error", worst[1], 6e-5)
		atMost(t, name+": smoke past its range", worst[2], 0.01)
	}
}

// sample interpolates a 2D array bilinearly, at a place counted from its first value.
func sample(a *array.Array, x, y float64) (value float64) {
	rows, columns := a.Shape[0], a.Shape[1]
	x, y = min(max(x, 0), float64(columns)-1.0001), min(max(y, 0), float64(rows)-1.0001)
	for corner := range 4 {
		i, j := int(x)+corner%2, int(y)+corner/2
		value += (1 - math.Abs(x-float64(i))) * (1 - math.Abs(y-float64(j))) * float64(a.Data[j*columns+i])
	}
	return value
}

// traceBack follows a place, in cells, from the last of some steps' velocities to the first, by Heun's method.
func traceBack(velocities []array.Faces, x, y float64) (float64, float64) {
	at := func(step int, x, y float64) (u, v float64) {
		return sample(velocities[step][0], x, y-0.5), sample(velocities[step][1], x-0.5, y)
	}
	for step := len(velocities) - 1; step > 0; step-- {
		u, v := at(step, x, y)
		earlierU, earlierV := at(step-1, x-u, y-v)
		x, y = x-(u+earlierU)/2, y-(v+earlierV)/2
	}
	return x, y
}

func TestParticlesAgreeWithTheSmokeAndTheFlowMap(t *testing.T) {
	const side = 64
	s := stirred(38, 0.04, side, side)
	r := start(t, gputest.Device(t), s)
	first, velocities := r.smoke(), []array.Faces{r.grid.Faces(1, r.velocity())}
	for r.At() < s.Domain.Steps {
		r.Step()
		velocities = append(velocities, r.grid.Faces(1, r.velocity()))
	}
	smoke, flowMap := r.smoke().Data, r.FlowMap().Data
	var traced []float32
	var furthest, worst float64
	for cell, at := range r.grid.Box.All() {
		x, y := float64(at[0])+0.5, float64(at[1])+0.5
		fromX, fromY := traceBack(velocities, x, y)
		traced = append(traced, float32(sample(first, fromX-0.5, fromY-0.5)))
		fromX, fromY = traceBack(velocities[30:], x, y)
		furthest = max(furthest, math.Hypot(fromX-x, fromY-y))
		worst = max(worst, math.Hypot(fromX-side*float64(flowMap[2*cell]), fromY-side*float64(flowMap[2*cell+1])))
	}
	if moved := gap(first.Data, traced); moved < 0.8 || furthest < 4 {
		t.Fatalf("the flow is too weak to show anything: the smoke changed by %g, and the map reaches %g cells", moved, furthest)
	}
	atMost(t, "gap between the smoke and the particles", gap(smoke, traced), 0.08)
	atMost(t, "cells between the flow map and the particles", worst, 0.08)
}

func TestThinWallsLetNoSmokeThrough(t *testing.T) {
	const side = 40
	slanted := array.New(side, side)
	for y := range side {
		for x := range side {
			if x+y == 44 { // Its cells touch only at their corners.
				slanted.Data[y*side+x] = 1
			}
		}
	}
	d := gputest.Device(t)
	for _, wall := range []struct {
		name   string
		shape  *scene.Shape
		beyond func(x, y int) bool
	}{
		{"aligned", scene.BoxShape([]float64{24.0 / side, -1}, []float64{25.0 / side, 2}), func(x, _ int) bool { return x >= 24 }},
		{"straddling", scene.BoxShape([]float64{24.5 / side, -1}, []float64{25.5 / side, 2}), func(x, _ int) bool { return x >= 25 }},
		{"slanted", scene.Painted(slanted), func(x, y int) bool { return x+y >= 44 }},
	} {
		s := stirred(35, 0.06, side, side)
		s.Smoke, s.Obstacles = scene.BallShape([]float64{0.4, 0.42}, 0.17), []scene.Shape{*wall.shape}
		r := start(t, d, s)
		volume, smoke := r.smoke().Sum(), r.finish().smoke()
		var through, touching float64
		for cell, at := range r.grid.Box.All() {
			if wall.beyond(at[0], at[1]) {
				through += math.Abs(float64(smoke.Data[cell]))
			} else if wall.beyond(at[0]+2, at[1]) {
				touching += float64(smoke.Data[cell])
			}
		}
		if touching < 5 {
			t.Errorf("%s: only %g cells of smoke reach the wall, which shows nothing", wall.name, touching)
		}
		atMost(t, wall.name+": smoke through the wall", through/volume, 1e-7)
		atMost(t, wall.name+": volume error", math.Abs(smoke.Sum()/volume-1), 6e-5)
	}
}

func TestSealedPocketsEachKeepTheirSmoke(t *testing.T) {
	const side = 40
	walls, pocket := array.New(side, side), make([]int, side*side)
	for cell := range pocket {
		switch x, y := cell%side, cell/side; {
		case x == 6 && y == 6:
			pocket[cell] = 1 // a single cell
		case x >= 5 && x <= 7 && y >= 5 && y <= 7, max(x-26, 26-x, y-22, 22-y) == 8:
			walls.Data[cell] = 1
		case max(x-26, 26-x, y-22, 22-y) < 8:
			pocket[cell] = 2
		}
	}
	s := stirred(22, 0.04, side, side)
	s.Smoke, s.Obstacles = scene.BoxShape([]float64{0.1, 0.1}, []float64{0.62, 0.6}), []scene.Shape{*scene.Painted(walls)}
	r := start(t, gputest.Device(t), s)
	volumes := func() (sums [3]float64) {
		for cell, v := range r.smoke().Data {
			sums[pocket[cell]] += float64(v)
		}
		return sums
	}
	before, energy := volumes(), r.Energy()
	r.finish()
	for i, after := range volumes() {
		atMost(t, fmt.Sprint("volume error of pocket ", i), math.Abs(after/before[i]-1), 0.005)
	}
	atMost(t, "divergence", divergence(r.grid.Box, r.grid.Faces(1, r.velocity())), 2e-4)
	atMost(t, "energy over the first", r.Energy()/energy, 1.02)
	if err := r.Pressure().Finite(); err != nil {
		t.Error(err)
	}
}

func TestFastFlowStaysStable(t *testing.T) {
	d := gputest.Device(t)
	for _, scheme := range []scene.Scheme{scene.LongShort, scene.TimeSparse, scene.EFM, scene.SemiLagrangian, scene.Eigenfluids} {
		s := stirred(40, 0.22, 56, 56)
		s.Method.Scheme = scheme
		r := start(t, d, s)
		first, most := r.Energy(), 0.0
		for r.At() < s.Domain.Steps {
			r.Step()
			most = max(most, r.Energy())
		}
		if r.Courant() < 3 {
			t.Errorf("%s: the Courant number is only %.1f", scheme, r.Courant())
		}
		atMost(t, fmt.Sprintf("%s at Courant %.1f: the most energy over the first", scheme, r.Courant()), most/first, 1.1)
		if err := r.smoke().Finite(); err != nil {
			t.Error(err)
		}
	}
}
