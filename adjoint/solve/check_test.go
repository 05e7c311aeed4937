package solve_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

func wantGradients(t *testing.T, d *gpu.Device, s *scene.Scene, limit float64) {
	t.Helper()
	comparisons, err := solve.Check(t.Context(), d, s)
	if err != nil {
		t.Fatal(err)
	}
	for _, unknown := range s.Solve.Vary {
		if !slices.ContainsFunc(comparisons, func(c solve.Comparison) bool { return c.Name == string(unknown) }) {
			t.Errorf("%s was not checked", unknown)
		}
	}
	for _, c := range comparisons {
		atMost(t, fmt.Sprintf("error of %+v", c), math.Abs(c.FiniteDifference/c.Adjoint-1), limit)
	}
}

func TestCheckOnGToR(t *testing.T) {
	d, s := gputest.Device(t), sceneOf(t, `domain={cells=[128,128], steps=12, dt=0.08}`, letters, zero, `solve.iterations=1`)
	wantGradients(t, d, s, 0.1)
	result := solved(t, d, s, solve.Options{})
	if len(result.Iterations) != 1 || !(lossOf(t, d, result.Scene) < lossOf(t, d, s)) {
		t.Fatalf("want one iteration that lowers the loss, got %v", result.Iterations)
	}
	wantGradients(t, d, result.Scene, 0.15)
}

func TestCheckOnEveryUnknownGoalAndScheme(t *testing.T) {
	const (
		flat    = `domain={cells=[64,64], steps=14, dt=0.06}; wind.count=300; ` + pair + `; `
		fine    = flat + `domain.cells=[96,96]; `
		deep    = `domain={cells=[24,24,24], steps=6, dt=0.08}; method.long=4; wind.count=125; ` + ring + `; `
		all     = `; solve.vary=["wind","vortex.center","vortex.strength","vortex.radius","viscosity","velocity"]`
		two     = `; solve.vary=["wind","vortex.strength"]`
		viscous = `; domain.viscosity=0.001`
	)
	for _, c := range [][2]string{
		{"smoke", fine + letters + viscous + `; solve.vary=["wind","vortex.center","vortex.strength","vortex.radius","velocity"]`},
		{"rest", flat + rest + viscous + all},
		{"a vortex's target", flat + `vortex.0.target=[0.7,0.7]` + viscous + all},
		{"viscosity from zero", flat + rest + `; solve.vary=["viscosity"]`},
		{"a large viscosity", flat + rest + `; domain.viscosity=0.02; solve.vary=["viscosity","velocity"]`},
		{"an obstacle", fine + letters + `; ` + pillar + two},
		{"an obstacle and rest", flat + rest + `; ` + pillar + viscous + `; solve.vary=["wind","vortex.center","viscosity","velocity"]`},
		{"keyframes off the restarts", fine + `smoke={text="G"}; keyframe=[{step=7, text="R", weight=2}, {step=12, text="A"}, {step=12, velocity="rest"}]` + two},
		{"spectral winds", fine + letters + `; wind.kind="spectral"`},
		{"a short map", fine + letters + `; method.long=6; method.short=2` + two},
		{"time-sparse", fine + letters + `; method.scheme="time-sparse"` + two},
		{"efm", fine + letters + `; method.scheme="efm"` + two},
		{"semi-lagrangian", fine + letters + `; method.scheme="semi-lagrangian"` + two},
		{"eigenfluids", fine + letters + `; method.scheme="eigenfluids"` + two},
		{"3D smoke", deep + squash3},
		{"3D rest", deep + rest + viscous + `; solve.vary=["viscosity","velocity"]`},
	} {
		t.Run(c[0], func(t *testing.T) { wantGradients(t, gputest.Device(t), sceneOf(t, c[1]), 0.15) })
	}
}

func TestCheckOnColourFootage(t *testing.T) {
	s := must(scene.Open("video-logo", settings(`domain.cells=[96,96]; domain.steps=12; footage.every=4; solve.guess=0`, pair)...))
	wantGradients(t, gputest.Device(t), s, 0.15)
}

func TestCheckThroughSubsteps(t *testing.T) {
	const long = `domain={cells=[40,40], steps=4, dt=0.2, viscosity=0.002}; wind.count=100; ` + rest + `; `
	d := gputest.Device(t)
	wantGradients(t, d, sceneOf(t, long+`vortex=[{center=[0.45,0.5], strength=0.35, radius=0.17}]; solve.vary=["wind","viscosity"]`), 0.05)
	for _, flow := range []string{
		`domain.buoyancy=[0,0.6]; source=[{ball={center=[0.45,0.3], radius=0.14}, rate=2}]; solve.vary=["buoyancy","source.rate"]`,
		`obstacle=[{ball={center=[0.5,0.4], radius=0.15}, surface="no-slip", path=[{time=0}, {time=0.8, offset=[0.05,0.1]}]}]; ` +
			`boundary={left={inflow=[0.3,0]}, right="open"}; solve.vary=["inflow","obstacle.path"]`,
	} {
		split := must(solve.Check(t.Context(), d, sceneOf(t, long+flow, `method.long=1; domain.substeps=2`)))
		short := must(solve.Check(t.Context(), d, sceneOf(t, long+flow, `method.long=1; domain.steps=8; domain.dt=0.1`)))
		for i, c := range split {
			atMost(t, fmt.Sprintf("the gap between %+v and %+v", c, short[i]), math.Abs(c.Adjoint/short[i].Adjoint-1), 0.002)
		}
	}
}

func TestCheckWithShapesFromASequence(t *testing.T) {
	walker, err := filepath.Abs("../../assets/testdata/walker.gltf")
	if err != nil {
		t.Fatal(err)
	}
	const flat = `domain={cells=[48,48], steps=10, dt=0.02}; boundary.top="open"; keyframe={ball={center=[0.72,0.6], radius=0.2}}; `
	for name, keys := range map[string]string{
		"source":   `domain.cells=[80,80]; source={file=%q, size=0.8, rate=3, velocity=[0.2,0.1]}; solve.vary=["source.rate","source.center"]`,
		"obstacle": `obstacle={file=%q, size=0.8, surface="slip"}; smoke.ball={center=[0.7,0.4], radius=0.15}; wind.count=100`,
	} {
		t.Run(name, func(t *testing.T) {
			wantGradients(t, gputest.Device(t), sceneOf(t, flat+fmt.Sprintf(keys, walker)), 0.1)
		})
	}
}
