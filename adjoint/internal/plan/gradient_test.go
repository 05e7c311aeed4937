package plan

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/internal/descent"
	"backdraft/adjoint/internal/sight"
	"backdraft/adjoint/internal/stack"
	"backdraft/shaders/gpu"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// ballToBox is a transition from rest. With an obstacle it ends at rest too.
func ballToBox(t *testing.T, d *gpu.Device, cells []int, obstacle bool) *transition {
	s, dim := scene.New(cells...), len(cells)
	s.Smoke = scene.BallShape([]float64{0.4, 0.4, 0.45}[:dim], 0.18)
	s.Keyframes = []scene.Keyframe{{Step: 20, Weight: 1, Shape: scene.BoxShape([]float64{0.4, 0.3, 0.3}[:dim], []float64{0.7, 0.6, 0.6}[:dim])}}
	if obstacle {
		s.Obstacles = []scene.Shape{*scene.BallShape([]float64{0.8, 0.2, 0.5}[:dim], 0.1)}
	}
	g := sim.NewGrid(d, s.Domain, must(sim.SolidCells(s, cells)))
	t.Cleanup(g.Close)
	tr := &transition{
		grid: g, scene: s, region: must(RegionOf(s, false)), steps: 20, counts: lattice.Box{5, 4, 3}[:dim], free: 2,
		smoke: sight.Split(must(s.SmokeOn(cells)), cells), first: g.Box.Vectors(),
		aims: []aim{{s.Keyframes[0], sight.Split(must(s.TargetOn(0, cells)), cells)}},
	}
	if obstacle {
		tr.damping, tr.last = obstacleDamping(g.Box, g.Solid, 1, 5), g.Box.Vectors()
	}
	return tr
}

// slopeError compares the gradient with central differences along it, at a random point.
func slopeError(f descent.Objective, count int) float64 {
	random, x := rand.New(rand.NewPCG(1, 2)), make([]float64, count)
	for i := range x {
		x[i] = 0.2 * random.NormFloat64()
	}
	_, findGradient, _ := f(x)
	gradient := must(findGradient())
	norm := floats.Norm(gradient, 2)
	loss := func(step float64) float64 {
		value, _, _ := f(floats.AddScaledTo(make([]float64, count), x, step/norm, gradient))
		return value
	}
	return math.Abs((loss(0.002)-loss(-0.002))/0.004/norm - 1)
}

func TestGradientIsExact(t *testing.T) {
	d := gputest.Device(t)
	for _, cells := range [][]int{{40, 34}, {18, 16, 15}} {
		for _, obstacle := range []bool{false, true} {
			tr := ballToBox(t, d, cells, obstacle)
			check := func(name string, blur, limit float64, goal func(*model, level) term) {
				r := level{cells: cells[0] - 2, steps: 6, smokeCells: cells[0], blur: blur}
				m := tr.model(r)
				defer m.close()
				miss := slopeError(m.objective(goal(m, r)), tr.free*m.modes.len())
				if t.Logf("%v, obstacle %v, %s: %.2g", cells, obstacle, name, miss); !(miss < limit) {
					t.Errorf("%v, obstacle %v, %s: the gradient is off by %.2g, want under %g", cells, obstacle, name, miss, limit)
				}
			}
			check("blurred", 0.05, 0.005, func(m *model, r level) term { return m.newMatch(r) })
			check("by distance", 0, 0.005, func(m *model, r level) term { return m.newMatch(r) })
			way, _, err := tr.findRoute()
			if err != nil {
				t.Fatal(err)
			}
			check("along a route", 0.05, 0.005, func(m *model, _ level) term { return m.follow(way, 0.7) })
			tr.far = 0.5
			check("from afar", 0.05, 0.005, func(m *model, r level) term { return m.newMatch(r) })
		}
	}
}

// plumeToBox is a transition with all that a plume brings: births, colours, fading, a background, a hold and a budget.
func plumeToBox(t *testing.T, d *gpu.Device, cells []int, sides, top scene.SideKind) *transition {
	tr, dim := ballToBox(t, d, cells, false), len(cells)
	s := tr.scene
	s.Domain.Buoyancy, s.Domain.Fade, s.Domain.Viscosity, s.Domain.Diffusivity = []float64{2, 30, 0}[:dim], 2, 0.01, 0.002
	s.Boundary = scene.Boundary{Left: &scene.Side{Kind: sides}, Right: &scene.Side{Kind: sides}, Top: &scene.Side{Kind: top}}
	s.Sources = []scene.Source{{Shape: scene.BallShape([]float64{0.85, 0.7, 0.5}[:dim], 0.15), Rate: 4, Tint: "#ff8020"}}
	tr.smoke, tr.emissions = sight.Split(must(s.SmokeOn(cells)), cells), []sight.Colors{sight.Split(must(s.EmissionOn(0, cells)), cells)}
	tr.aims[0].Compare = scene.Opacity
	if dim == 3 {
		tr.aims = append(tr.aims, tr.aims[0])
		tr.aims[1].View = scene.SideView
	}
	box := tr.grid.Box
	spin := box.Curl(box.Vectors())
	for cell, at := range box.All() {
		spin[len(spin)-1][cell] = float32(4 * math.Sin(math.Pi*float64(at[0])/float64(box[0])) * math.Sin(math.Pi*float64(at[1])/float64(box[1])))
	}
	tr.free, tr.hold, tr.budget = 4, 6, &budget{left: 2, small: 0.1}
	tr.background = &background{box: box, adjustable: true, velocities: slices.Repeat([]lattice.Vectors{box.CurlTranspose(spin)}, tr.free+1)}
	return tr
}

// nothing is a term of zero.
type nothing struct{}

func (nothing) measure() []*stack.Stack { return nil }
func (nothing) pull()                   {}

func TestGradientIsExactForAPlume(t *testing.T) {
	d := gputest.Device(t)
	for _, cells := range [][]int{{40, 34}, {18, 16, 15}} {
		for _, sides := range [][2]scene.SideKind{{scene.Slip, scene.Slip}, {scene.OpenSide, scene.OpenSide}, {scene.Periodic, scene.OpenSide}} {
			r := level{cells: cells[0] - 2, steps: 8, smokeCells: cells[0], blur: 0.03, tracers: 500}
			m := plumeToBox(t, d, cells, sides[0], sides[1]).model(r)
			misses := []float64{slopeError(m.objective(nothing{}), len(m.origin()))}
			m.effort = nil
			misses = append(misses, slopeError(m.objective(m.newMatch(r)), len(m.origin())))
			m.close()
			if t.Logf("%v, %v: %.2g", cells, sides, misses); !(misses[0] < 0.01 && misses[1] < 0.01) {
				t.Errorf("%v, %v: the gradients of the effort and the match are off by %.2g, want under 0.01", cells, sides, misses)
			}
		}
	}
}
