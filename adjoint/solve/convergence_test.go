package solve_test

import (
	"math"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

func gaussian(cells []int, x, y, radius float64) *scene.Shape {
	values := array.OnCells(cells, 1)
	for cell, at := range lattice.Box(cells).All() {
		distance := math.Hypot((float64(at[0])+0.5)/float64(cells[0])-x, (float64(at[1])+0.5)/float64(cells[0])-y)
		values.Data[cell] = float32(math.Exp(-distance * distance / (radius * radius)))
	}
	return scene.Painted(values)
}

const widePair = `vortex=[{center=[0.4,0.65], strength=0.03, radius=0.18}, {center=[0.5,0.35], strength=-0.025, radius=0.18}]`

// smoothFlow is a Gaussian of smoke, carried by two wide vortices, with another Gaussian for its goal.
func smoothFlow(t *testing.T, parts ...string) *scene.Scene {
	s := sceneOf(t, append([]string{squash, widePair}, parts...)...)
	s.Smoke, s.Keyframes[0].Shape = gaussian(s.Domain.Cells, 0.42, 0.5, 0.12), gaussian(s.Domain.Cells, 0.6, 0.58, 0.12)
	return s
}

// Other smooth flows put a goal for the smoke between 0.1% and 0.7% at 128², of either sign: the correction that keeps
// the smoke's volume is no part of the adjoint, and its error falls more slowly. A goal for the velocity is free of it.
func TestTheGradientConvergesAtSecondOrder(t *testing.T) {
	const smokeGoal, velocityGoal = `domain={cells=[128,128], steps=48, dt=0.0125}`, `domain={cells=[128,128], steps=20, dt=0.025}`
	stirred := sceneOf(t, velocityGoal, widePair, rest, `solve.vary=["velocity"]`)
	for name, s := range map[string]*scene.Scene{"smoke": smoothFlow(t, smokeGoal, `solve.vary=["velocity"]`), "velocity": stirred} {
		t.Run(name, func(t *testing.T) {
			checks := must(solve.CheckGradients(t.Context(), gputest.Device(t), s, solve.CheckOptions{Grids: true}))
			if len(checks) != 3 || checks[0].Cells[0] != 32 || checks[1].Cells[0] != 64 {
				t.Fatalf("want checks at 32², 64² and 128², got %+v", checks)
			}
			atMost(t, "the error at 128²", checks[2].Apart(), 0.001)
			for i := range 2 {
				const rounding = 3e-5 // of a finite difference
				atMost(t, "the error on the next grid", checks[i+1].Apart(), max(checks[i].Apart()/3, rounding))
			}
			if _, meaning := solve.Convergence(checks); !strings.Contains(meaning, "as it should") {
				t.Error(meaning)
			}
		})
	}
}

// From G toward R, the slope by the viscosity is a small remainder of terms that cancel, and the letters' edges are
// sharper than a cell. The adjoint is steady from grid to grid, and finite differences swing about it by a fifth and more.
func TestTheSlopeByViscosity(t *testing.T) {
	const viscous = `domain={cells=[96,96], steps=14, dt=0.06, viscosity=0.001}; solve.vary=["viscosity"]`
	d := gputest.Device(t)
	wantGradients(t, d, smoothFlow(t, viscous), 0.02)
	wantGradients(t, d, sceneOf(t, viscous, pair, letters), 0.3)
}

func TestASolvedSceneIsJudgedAgainstItsStart(t *testing.T) {
	d, s := gputest.Device(t), sceneOf(t, tiny, `solve.iterations=10`)
	calls := 0
	first := must(solve.CheckGradients(t.Context(), d, s, solve.CheckOptions{Progress: func(done, total int) { calls = done - total + 1 }}))[0]
	if len(first.Differences) != 6 || first.AtStart != first.Adjoint || calls != 1 {
		t.Errorf("want a whole sweep that is its own start, and progress to the end; got %+v", first)
	}
	result := solved(t, d, s, solve.Options{}).Scene
	for _, start := range []*scene.Scene{nil, s} {
		last := must(solve.CheckGradients(t.Context(), d, result, solve.CheckOptions{Start: start}))[0]
		atMost(t, "the gap from the first gradient's size", math.Abs(last.AtStart/first.Adjoint-1), 0.01)
		atMost(t, "the error against the start", last.ApartOfStart(), 0.1)
	}
	_, err := solve.CheckGradients(t.Context(), d, result, solve.CheckOptions{Start: sceneOf(t, tiny, `domain.cells=[16,16]`)})
	wantRefusal(t, err, "domain.cells")
}

func TestFindings(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, c := range []struct {
		adjoint, difference, spread, start float64
		want                               solve.Finding
	}{
		{0, 0, 0, 0, solve.NoEffect},
		{1, 1.01, 0.001, 1, solve.Agrees},
		{1, 0.94, 0.001, 1, solve.Close},
		{0.003, 1, 0.001, 0.003, solve.Differs},
		{0.003, 1, 0.2, 300, solve.Flat},
		{1, -1, 0.001, 1, solve.Differs},
		{0, 1, 0.001, 0, solve.Differs},
		{1, 0.001, 0.001, 2, solve.Differs},
		{1, 1.01, 0.6, 1, solve.Unsettled},
		{1, 1.3, 0.4, 1, solve.Unsettled},
		{1, nan, inf, 1, solve.Unsettled},
		{nan, 1, 0.001, nan, solve.Unsettled},
	} {
		check := solve.GradientCheck{Comparison: solve.Comparison{Adjoint: c.adjoint, FiniteDifference: c.difference}, Spread: c.spread, AtStart: c.start}
		if check.Finding() != c.want || check.Meaning() == "" {
			t.Errorf("%+v: got %q, which means %q", c, check.Finding(), check.Meaning())
		}
	}
}
