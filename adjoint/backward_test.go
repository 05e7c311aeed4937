package adjoint_test

import (
	"math"
	"testing"

	"backdraft/adjoint"
	"backdraft/shaders/gpu"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// energyAdjoint takes the last step's energy as the loss, whose adjoint with no viscosity is the velocity itself.
// It returns the share of the energy that is kept, and |u* − u| / |u| at step 0.
func energyAdjoint(t *testing.T, d *gpu.Device, s *scene.Scene) (kept, miss float64) {
	t.Helper()
	solid, err := sim.SolidCells(s, s.Domain.Cells)
	if err != nil {
		t.Fatal(err)
	}
	g := sim.NewGrid(d, s.Domain, solid)
	defer g.Close()
	flow, err := sim.NewFlow(g, s)
	if err != nil {
		t.Fatal(err)
	}
	defer flow.Close()
	flow.History = sim.NewHistory()
	defer flow.History.Close()
	first := g.Take(flow.Velocity())
	for range s.Domain.Steps {
		flow.Step()
	}
	last := flow.Velocity()
	back := adjoint.NewBackward(g, s, flow.History, s.Domain.Steps)
	defer back.Close()
	back.Add(last, nil)
	for back.At() > 0 {
		back.Step(func(_, _ *gpu.Field) {})
	}
	end, gap := g.Take(last), g.Take(back.Velocity())
	gap.Add(-1, first)
	kept, miss = end.Dot(end)/first.Dot(first), math.Sqrt(gap.Dot(gap)/first.Dot(first))
	t.Logf("%s on %v: energy kept %.4f, u* off by %.2f%%", s.Method.Scheme, s.Domain.Cells, kept, 100*miss)
	return kept, miss
}

func flowOf(width float64, steps int, cells ...int) *scene.Scene {
	s := scene.New(cells...)
	s.Domain.Width, s.Domain.Steps, s.Domain.Dt = width, steps, 0.04
	return s
}

func withVortices(s *scene.Scene, rows ...[3]float64) *scene.Scene {
	for _, row := range rows {
		s.Vortices = append(s.Vortices, scene.Vortex{Center: row[:2], Strength: row[2], Radius: 0.04})
	}
	return s
}

func leapfrog(steps int) *scene.Scene {
	return withVortices(flowOf(2, steps, 256, 128),
		[3]float64{0.25, 0.74, 0.005}, [3]float64{0.25, 0.62, 0.005}, [3]float64{0.25, 0.38, -0.005}, [3]float64{0.25, 0.26, -0.005})
}

func TestOneVortexIsItsOwnAdjoint(t *testing.T) {
	kept, miss := energyAdjoint(t, gputest.Device(t), withVortices(flowOf(1, 200, 128, 128), [3]float64{0.5, 0.5, -0.01}))
	if !(math.Abs(kept-1) <= 0.002 && miss <= 0.015) {
		t.Error("want the energy within 0.002, and u* within 1.5%")
	}
}

func TestLeapfrogRanksTheSchemes(t *testing.T) {
	d, misses := gputest.Device(t), map[scene.Scheme]float64{}
	for _, scheme := range []scene.Scheme{scene.LongShort, scene.TimeSparse, scene.EFM, scene.SemiLagrangian} {
		s := leapfrog(200)
		s.Method.Scheme = scheme
		_, misses[scheme] = energyAdjoint(t, d, s)
	}
	ours := misses[scene.LongShort]
	if !(ours <= 0.05 && misses[scene.EFM] <= 0.08 && ours <= misses[scene.TimeSparse] && 3*ours <= misses[scene.SemiLagrangian]) {
		t.Error("want long-short within 5% and efm within 8%, and long-short ahead of time-sparse, and of semi-Lagrangian threefold")
	}
}

func TestAnyLongAndShortOnAnOddGrid(t *testing.T) {
	d := gputest.Device(t)
	for _, periods := range [][2]int{{10, 1}, {1, 1}, {12, 3}, {7, 2}, {4, 9}} {
		s := withVortices(flowOf(1, 53, 121, 93), [3]float64{0.4, 0.35, 0.005}, [3]float64{0.58, 0.4, 0.004}, [3]float64{0.5, 0.6, -0.003})
		s.Method.Long, s.Method.Short = periods[0], periods[1]
		if kept, miss := energyAdjoint(t, d, s); !(math.Abs(kept-1) <= 0.03 && miss <= 0.05) {
			t.Errorf("long and short %v: want the energy within 3%%, and u* within 5%%", periods)
		}
	}
}

func TestFlowPastAnObstacle(t *testing.T) {
	s := withVortices(flowOf(1, 100, 128, 128), [3]float64{0.25, 0.58, 0.005}, [3]float64{0.25, 0.42, -0.005})
	s.Obstacles = []scene.Shape{*scene.BallShape([]float64{0.5, 0.5}, 0.08)}
	if kept, miss := energyAdjoint(t, gputest.Device(t), s); !(math.Abs(kept-1) <= 0.05 && miss <= 0.15) {
		t.Error("want the energy within 5%, and u* within 15%")
	}
}

func TestRingsAreTheirOwnAdjoint(t *testing.T) {
	s := flowOf(2, 60, 96, 48, 48)
	for _, x := range []float64{0.3, 0.48} {
		s.Rings = append(s.Rings, scene.Ring{Center: []float64{x, 0.5, 0.5}, Normal: []float64{1, 0, 0}, Radius: 0.21, Core: 0.07, Circulation: 0.1})
	}
	if kept, miss := energyAdjoint(t, gputest.Device(t), s); !(math.Abs(kept-1) <= 0.03 && miss <= 0.08) {
		t.Error("want the energy within 3%, and u* within 8%")
	}
}
