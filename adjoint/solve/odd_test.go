package solve_test

import (
	"math"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

// Each of these is legal, so it must give every field, and a few iterations must lower its loss.
func TestOddScenesSolve(t *testing.T) {
	const deep = `domain.cells=[12,12,12]; domain.steps=5; method.long=3; wind.count=64; ` + squash3 + `; `
	for _, c := range [][2]string{
		{"8 by 8", `domain.cells=[8,8]`},
		{"8 by 8 with the default winds", `domain.cells=[8,8]; wind.count=3000`},
		{"one step", `domain.steps=1`},
		{"long past the steps", `method.long=1000; method.short=999`},
		{"wide", `domain.cells=[120,8]; domain.width=15`},
		{"tall", `domain.cells=[8,120]`},
		{"tiny units", `domain.width=1e-3; domain.dt=1e-6; smoke={text="G"}; keyframe=[{text="C"}]`},
		{"huge units", `domain.width=1e4; domain.dt=1e3; smoke={text="G"}; keyframe=[{text="C"}]`},
		{"no smoke", `smoke={box={min=[2,2], max=[3,3]}}; ` + pair + `; ` + rest},
		{"an early keyframe", `keyframe.0.step=2`},
		{"two at one step", `keyframe=[{` + bar + `}, {` + bar + `, weight=2}, {velocity="rest", weight=0.01}]`},
		{"out of order", `keyframe=[{text="O"}, {step=3, ` + bar + `}]`},
		{"one wind", `wind.count=1`},
		{"few spectral winds", `wind.count=9; wind.kind="spectral"`},
		{"more spectral winds than cells", `wind.count=1000; wind.kind="spectral"`},
		{"the winds' centres too", `solve.vary=["wind.center","wind"]`},
		{"centres of no winds", pair + `; solve.vary=["wind.center","vortex.strength"]`},
		{"everything", pair + `; ` + pillar + `; solve.guess=2; solve.vary=["wind","wind.center","vortex.center","vortex.strength","vortex.radius","viscosity","velocity"]`},
		{"a vortex outside", `vortex=[{center=[1.3,-0.2], strength=0.02, radius=0.3}]; solve.vary=["vortex.strength","wind"]`},
		{"a sealed half", `obstacle=[{box={min=[-1,0.8], max=[2,0.85]}}]`},
		{"one eigenfunction", `method.scheme="eigenfluids"; method.modes=1; ` + pair + `; ` + rest},
		{"more eigenfunctions than cells", `method.scheme="eigenfluids"; method.modes=500`},
		{"another scheme backward", `method.scheme="semi-lagrangian"; method.backward="long-short"`},
		{"3D", deep + `domain.cells=[8,8,8]`},
		{"3D with an obstacle and viscosity", deep + ring + `; domain.viscosity=0.01; obstacle=[{ball={center=[0.8,0.2,0.2], radius=0.15}}]`},
		{"3D spectral", deep + `wind.kind="spectral"`},
		{"3D time-sparse, efm backward", deep + `method.scheme="time-sparse"; method.backward="efm"`},
		{"3D efm, semi-Lagrangian backward", deep + `method.scheme="efm"; method.backward="semi-lagrangian"`},
		{"3D semi-Lagrangian, time-sparse backward", deep + `method.scheme="semi-lagrangian"; method.backward="time-sparse"`},
	} {
		t.Run(c[0], func(t *testing.T) { wantProgress(t, sceneOf(t, tiny, c[1])) })
	}
}

func wantProgress(t *testing.T, s *scene.Scene) {
	t.Helper()
	d := gputest.Device(t)
	before := lossOf(t, d, s)
	for _, start := range []scene.Start{scene.FromPlan, scene.FromZero} {
		s.Solve.Start, s.Solve.Iterations = start, new(4)
		result := solved(t, d, s, solve.Options{Preview: func([]solve.Frame) {}})
		summary, _ := replayed(t, d, result.Scene, allFields()...)
		atMost(t, "from "+string(start)+", the loss over the first", summary.Loss/before, 0.995)
	}
}

func TestKeyframesOfNoWeightDoNotMisleadThePlan(t *testing.T) {
	d := gputest.Device(t)
	loss := func(keyframes string) float64 {
		return lossOf(t, d, solved(t, d, sceneOf(t, tiny, `solve.iterations=2; keyframe=[`+keyframes+`{`+bar+`}]`), solve.Options{}).Scene)
	}
	alone := loss("")
	for _, idle := range []string{`{step=3, text="X", weight=0}, `, `{text="X", weight=0}, `} {
		atMost(t, "the loss over that without "+idle, loss(idle)/alone, 1.2)
	}
}

func TestColourSmokeMeetsAKeyframe(t *testing.T) {
	wantProgress(t, must(scene.Open("steer-targets", settings(
		`domain={cells=[24,24], steps=6, dt=0.1}; vortex=[]; wind.count=100; solve.vary=["wind"]; keyframe=[{`+bar+`}]`)...)))
}

func TestFootageWorksWithAnyUnknown(t *testing.T) {
	for _, more := range []string{`solve.vary=["wind"]`, `solve.vary=["velocity","viscosity"]`, `solve.vary=["wind"]; keyframe=[{text="O", weight=0.1}]`} {
		wantProgress(t, must(scene.Open("video-leaf", settings(`domain={cells=[24,24], steps=7, dt=0.05}; footage.every=2; footage.fit=3; solve.guess=0; wind.count=64`, more)...)))
	}
}

func TestWindsFromAnotherGridAndStepAreCarriedOn(t *testing.T) {
	d := gputest.Device(t)
	s := solved(t, d, sceneOf(t, tiny, `solve.iterations=3`), solve.Options{}).Scene
	other := sceneOf(t, tiny, `domain={cells=[37,37], steps=14, dt=0.043}; solve.iterations=4`)
	calm := lossOf(t, d, other)
	other.Wind.Table = s.Wind.Table
	before := lossOf(t, d, other)
	atMost(t, "the loss over that with no winds", before/calm, 0.15)
	atMost(t, "the loss over the first", lossOf(t, d, solved(t, d, other, solve.Options{}).Scene)/before, 0.95)
}

func TestEmptyAndSolidBoxesReplay(t *testing.T) {
	d := gputest.Device(t)
	for _, s := range []*scene.Scene{
		sceneOf(t, `domain.steps=1`),
		sceneOf(t, `domain.steps=3`, pair, `keyframe=[{text="R"}]`),
		sceneOf(t, tiny, pair, `obstacle=[{box={min=[-1,-1], max=[2,2]}}]`),
	} {
		summary, frames := replayed(t, d, s, allFields()...)
		if summary.VolumeError != nil || math.IsNaN(summary.Loss+summary.PoissonIterations) || len(frames) < 10*(s.Domain.Steps+1) {
			t.Errorf("got %+v and %d frames, want every frame, and no volume error", summary, len(frames))
		}
	}
}
