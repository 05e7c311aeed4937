package solve_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

// smoothRandom is a slow flow of wide eddies with a bell of smoke, and another for its goal, all placed by a seed.
func smoothRandom(t *testing.T, seed uint64, cells, steps int, parts ...string) *scene.Scene {
	random := rand.New(rand.NewPCG(seed, 1))
	near := func(middle float64) float64 { return middle + 0.12*(random.Float64()-0.5) }
	eddy := func(x, y, strength float64) string {
		return fmt.Sprintf(`{center=[%g,%g], strength=%g, radius=0.2}`, near(x), near(y), strength*(1+random.Float64()))
	}
	base := fmt.Sprintf(`domain={cells=[%d,%d], steps=%d, dt=%g}; solve.vary=["velocity"]; vortex=[%s, %s]`,
		cells, cells, steps, 0.6/float64(steps), eddy(0.4, 0.65, 0.025), eddy(0.5, 0.35, -0.02))
	s := sceneOf(t, append([]string{squash, base}, parts...)...)
	s.Smoke = gaussian(s.Domain.Cells, near(0.42), near(0.5), 0.15)
	if k := &s.Keyframes[0]; k.Shape != nil {
		k.Shape, k.MatchVolume = gaussian(s.Domain.Cells, near(0.6), near(0.6), 0.15), false
	}
	return s
}

// Each scene leans on one term of the adjoint, and its limit is far below the error that leaving that term out makes.
func TestEachTermOfTheAdjoint(t *testing.T) {
	const deep = `domain={cells=[16,16,16], steps=5, dt=0.08}; solve.vary=["velocity"]; ` + squash3
	flat := func(settings string) func(*testing.T) *scene.Scene {
		return func(t *testing.T) *scene.Scene { return smoothRandom(t, 1, 32, 8, settings) }
	}
	for _, c := range []struct {
		name  string
		scene func(*testing.T) *scene.Scene
		limit float64
	}{
		{"stretching and the frozen-in coupling", flat(`method.long=3`), 0.03},
		{"viscosity", flat(rest + `; domain.viscosity=0.01`), 0.003},
		{"buoyancy", flat(rest + `; domain.buoyancy=[0,1.5]; solve.vary=["smoke"]`), 0.002},
		{"turbulence", flat(rest + `; turbulence={strength=2, size=0.4}; solve.vary=["smoke"]`), 0.025},
		{"fade", flat(`domain.fade=1.5`), 0.02},
		{"diffusion", flat(`domain.diffusivity=0.01`), 0.015},
		{"a jet", flat(rest + `; source=[{ball={center=[0.5,0.5], radius=0.2}, rate=0, velocity=[0.1,0]}]`), 0.015},
		{"an inflow", flat(rest + `; boundary={left={inflow=[0.3,0]}, right="open"}; solve.vary=["inflow"]`), 0.07},
		{"a moving obstacle", flat(rest + `; domain.viscosity=0.005; solve.vary=["obstacle.path"]; ` +
			`obstacle=[{ball={center=[0.7,0.5], radius=0.14}, surface="no-slip", path=[{time=0}, {time=0.6, offset=[0,0.1]}]}]`), 0.07},
		{"3D with an open side and a source", func(t *testing.T) *scene.Scene {
			return sceneOf(t, deep, `boundary.top="open"; domain.buoyancy=[0,1,0]; source=[{ball={center=[0.4,0.3,0.5], radius=0.2}, rate=2}]`,
				rest, `solve.vary=["source.rate"]`)
		}, 0.01},
		{"3D past an obstacle", func(t *testing.T) *scene.Scene {
			return sceneOf(t, deep, rest, `boundary={left={inflow=[0.5,0,0]}, right="open"}; domain.viscosity=0.01; solve.vary=["inflow"]`,
				`obstacle=[{ball={center=[0.5,0.5,0.5], radius=0.2}, surface="no-slip"}]`)
		}, 0.12},
	} {
		t.Run(c.name, func(t *testing.T) { wantGradients(t, gputest.Device(t), c.scene(t), c.limit) })
	}
}

// One scene's error may grow with the grid, where errors of either sign have cancelled. Their mean may not.
func TestTheGradientOfRandomSmoothFlowsConverges(t *testing.T) {
	const seeds = 4
	d := gputest.Device(t)
	var means [2]float64
	for i, cells := range []int{20, 40} {
		for seed := range uint64(seeds) {
			c := must(solve.Check(t.Context(), d, smoothRandom(t, seed+2, cells, cells/5)))[0]
			means[i] += math.Abs(c.FiniteDifference/c.Adjoint-1) / seeds
		}
	}
	atMost(t, "the mean error at 40²", means[1], 0.025)
	atMost(t, "that over the mean at 20²", means[1]/means[0], 0.4)
}
