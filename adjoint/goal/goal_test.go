package goal_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"backdraft/adjoint/goal"
	"backdraft/adjoint/internal/sight"
	"backdraft/assets/array"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// flowAtGoal runs a scene, given as settings with "; " between, up to its first goal.
func flowAtGoal(t *testing.T, settings string, blur float64) (*scene.Scene, *sim.Grid, *sim.Flow, goal.Goal) {
	t.Helper()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	s, err := scene.LoadFS(fstest.MapFS{"scene.toml": {Data: []byte("domain.cells = [8, 8]")}}, "scene.toml", strings.Split(settings, "; ")...)
	check(err)
	setup, err := sim.NewSetup(s, s.Domain)
	check(err)
	g := setup.NewGrid(gputest.Device(t))
	t.Cleanup(g.Close)
	goals, err := goal.All(goal.Setting{Grid: g, Scene: s, Stride: 1, Blur: blur})
	check(err)
	flow, err := sim.NewFlow(g, s)
	check(err)
	t.Cleanup(flow.Close)
	for flow.At() < goals[0].Step() {
		flow.Step()
	}
	return s, g, flow, goals[0].Goal
}

func wantNear(t *testing.T, name string, got, want float64) {
	t.Helper()
	if !(math.Abs(got/want-1) < 1e-5) {
		t.Errorf("the %s is %g, and on the host %g", name, got, want)
	}
}

func wantSame(t *testing.T, got, want lattice.Vectors) {
	t.Helper()
	got.Add(-1, want)
	if off := math.Sqrt(got.Dot(got) / want.Dot(want)); !(off < 1e-5) {
		t.Errorf("the derivative is off the host's by %g", off)
	}
}

func TestTheDeviceSeesSmokeAsTheHostDoes(t *testing.T) {
	const (
		flat   = `domain={cells=[37,45], steps=3, dt=0.1}; vortex=[{center=[0.4,0.6], strength=0.02, radius=0.15}]; smoke={ball={center=[0.45,0.5], radius=0.25}}; `
		bar    = `box={min=[0.2,0.4], max=[0.9,0.7]}, weight=3`
		tinted = `source=[{ball={center=[0.6,0.6], radius=0.2}, rate=4, tint="#20c0ff"}]; `
		deep   = `domain={cells=[13,35,10], steps=2, dt=0.1}; ring=[{center=[0.4,1.3,0.4], normal=[0,1,0], radius=0.25, core=0.15, circulation=0.2}]; ` +
			`smoke={ball={center=[0.45,1.3,0.4], radius=0.3}}; keyframe=[{box={min=[0.2,0.9,0.1], max=[0.9,1.5,0.5]}`
	)
	for name, settings := range map[string]string{
		"density":          flat + `keyframe=[{` + bar + `}]`,
		"beside a solid":   flat + `obstacle=[{ball={center=[0.7,0.55], radius=0.1}}]; keyframe=[{` + bar + `}]`,
		"opacity":          flat + `keyframe=[{compare="opacity", ` + bar + `}]`,
		"colours":          flat + tinted + `keyframe=[{` + bar + `}]`,
		"any colour":       flat + tinted + `keyframe=[{compare="opacity", ` + bar + `}]`,
		"3D":               deep + `}]`,
		"from the front":   deep + `, view="front"}]`,
		"from the side":    deep + `, view="side"}]`,
		"from the top":     deep + `, view="top"}]`,
		"a tinted outline": deep + `, view="top"}]; source=[{ball={center=[0.6,1,0.4], radius=0.2}, rate=4, tint="#20c0ff"}]`,
	} {
		for _, blur := range []float64{0, 0.07} {
			t.Run(name, func(t *testing.T) {
				s, g, flow, compared := flowAtGoal(t, settings, blur)
				smoke, ok := compared.(*goal.Smoke)
				if !ok {
					t.Fatalf("the goal is a %T", compared)
				}
				eye := sight.Of(s.Keyframes[0], g.Box, 1/float64(slices.Max(g.Box)))
				inFluid := func(a *array.Array) sight.Colors {
					field := g.UploadCells(a)
					defer field.Release()
					return sight.Split(g.DownloadCells(field), g.Box)
				}
				field := flow.Smoke()
				defer field.Release()
				target := eye.Outline(inFluid(smoke.Target))
				miss, adjoint := eye.See(inFluid(g.DownloadCells(field)))
				first, _ := eye.See(inFluid(smoke.Initial))
				both, either := overlap(miss, target)
				miss.Add(-1, target)
				first.Add(-1, target)

				got, weight := smoke.Compare(flow), s.Keyframes[0].Weight*g.CellVolume()
				if eye.Flat() {
					weight /= g.Domain.CellSize()
				}
				if got.Match.Both != both || got.Match.Either != either || both == 0 {
					t.Errorf("%+v, and on the host %d and %d", got.Match, both, either)
				}
				wantNear(t, "miss", got.Match.Miss, miss.Dot(miss))
				wantNear(t, "first miss", got.Match.InitialMiss, first.Dot(first))
				wantNear(t, "loss", got.Loss, weight*miss.Dot(miss)/2)
				filter := lattice.Blur(eye.Frame(), blur/g.Domain.CellSize()).Apply
				miss = miss.Map(filter)
				wantNear(t, "guide", got.Guide, weight*miss.Dot(miss)/2)
				miss.Scale(weight)
				wantSame(t, lattice.Vectors{got.BySmoke.Data}, lattice.Vectors{adjoint(miss.Map(filter)).Join(g.Box).Data})
			})
		}
	}
}

func overlap(seen, target sight.Colors) (both, either int) {
	for c := range seen {
		for i, v := range seen[c] {
			if v > 0.5 || target[c][i] > 0.5 {
				either++
			}
			if v > 0.5 && target[c][i] > 0.5 {
				both++
			}
		}
	}
	return both, either
}

func TestTheDeviceComparesEveryFaceOfAVelocity(t *testing.T) {
	const flat = `domain={cells=[37,32], steps=2, dt=0.02}; vortex=[{center=[0.8,0.6], strength=0.02, radius=0.15}]; keyframe=[{velocity="rest", weight=2}]`
	for name, settings := range map[string]string{
		"closed":   flat,
		"a tunnel": flat + `; boundary={left={inflow=[1,0]}, right="open", top="open"}; obstacle=[{ball={center=[0.4,0.4], radius=0.15}, surface="slip"}]`,
		"3D":       `domain={cells=[12,10,9], steps=2, dt=0.02}; keyframe=[{velocity="rest", weight=2}]; boundary={left={inflow=[1,0,0]}, front="open"}`,
	} {
		t.Run(name, func(t *testing.T) {
			_, g, flow, _ := flowAtGoal(t, settings, 0)
			target := g.Vectors()
			for axis, values := range target {
				for face := range values {
					values[face] = float32(math.Sin(float64(face + axis)))
				}
			}
			got, miss := (&goal.Velocity{Grid: g, Weight: 2, Target: target}).Compare(flow), g.Take(flow.Velocity())
			miss.Add(-1, target)
			want, weight := g.Vectors(), 2*g.CellVolume()*g.Speed()*g.Speed()
			want.Add(weight, miss)
			wantNear(t, "loss", got.Loss, weight*miss.Dot(miss)/2)
			wantSame(t, got.ByVelocity, want)
		})
	}
}
