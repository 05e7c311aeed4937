package solve_test

import (
	"math"
	"strings"
	"testing"
	"testing/fstest"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Parts of scenes. A key that is set again takes the later value.
const (
	letters = `smoke={text="G"}; keyframe=[{text="R", match_volume=true}]`
	disc    = `smoke={ball={center=[0.45,0.5], radius=0.2}}`
	bar     = `box={min=[0.25,0.4], max=[0.85,0.6]}, match_volume=true`
	squash  = disc + `; keyframe=[{` + bar + `}]`
	tiny    = `domain={cells=[24,24], steps=6, dt=0.1}; wind.count=100; ` + squash
	pair    = `vortex=[{center=[0.35,0.6], strength=0.012, radius=0.09}, {center=[0.4,0.38], strength=-0.01, radius=0.1}]`
	pillar  = `obstacle=[{ball={center=[0.72,0.28], radius=0.08}}]`
	squash3 = `smoke={ball={center=[0.45,0.5,0.5], radius=0.25}}; keyframe=[{box={min=[0.2,0.35,0.3], max=[0.85,0.65,0.7]}, match_volume=true}]`
	ring    = `ring=[{center=[0.35,0.5,0.5], normal=[1,0.2,0], radius=0.24, core=0.14, circulation=0.15}]`
	rest    = `keyframe=[{velocity="rest"}]`
	zero    = `solve.start="zero"`

	allOfAVortex = `solve.vary=["vortex.center","vortex.strength","vortex.radius"]`
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func settings(parts ...string) []string { return strings.Split(strings.Join(parts, "; "), "; ") }

// sceneOf makes a scene from settings as --set takes them, with "; " between.
func sceneOf(t testing.TB, parts ...string) *scene.Scene {
	t.Helper()
	s, err := scene.LoadFS(fstest.MapFS{"scene.toml": {Data: []byte("[domain]\ncells = [8, 8]\n")}}, "scene.toml", settings(parts...)...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func solved(t *testing.T, d *gpu.Device, s *scene.Scene, options solve.Options) *solve.Result {
	t.Helper()
	result, err := solve.Solve(t.Context(), d, s, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

type frameKey struct {
	field solve.Field
	step  int
}

// replayed returns a scene's summary, and every frame of some fields.
func replayed(t *testing.T, d *gpu.Device, s *scene.Scene, fields ...solve.Field) (*solve.Summary, map[frameKey]solve.Frame) {
	t.Helper()
	frames := map[frameKey]solve.Frame{}
	summary, err := solve.Replay(t.Context(), d, s, solve.ReplayOptions{Fields: fields, Emit: func(f solve.Frame) error {
		frames[frameKey{f.Field, f.Step}] = f
		return nil
	}})
	if err != nil {
		t.Fatal(err)
	}
	return summary, frames
}

func lossOf(t *testing.T, d *gpu.Device, s *scene.Scene) float64 {
	t.Helper()
	summary, _ := replayed(t, d, s)
	return summary.Loss
}

func allFields() []solve.Field {
	return []solve.Field{
		solve.Smoke, solve.Velocity, solve.Vorticity, solve.Pressure, solve.Wind, solve.FlowMap, solve.Stretch,
		solve.Target, solve.Solid, solve.AdjointVelocity, solve.AdjointVorticity, solve.AdjointSmoke,
	}
}

func values(f solve.Frame) (all []float32) {
	if f.Cells != nil {
		return f.Cells.Data
	}
	for _, component := range f.Faces {
		all = append(all, component.Data...)
	}
	return all
}

// gap is |got − scale × want| / |scale × want|.
func gap(got []float32, scale float64, want []float32) float64 {
	var miss, norm float64
	for i, v := range want {
		scaled := scale * float64(v)
		miss, norm = miss+(float64(got[i])-scaled)*(float64(got[i])-scaled), norm+scaled*scaled
	}
	return math.Sqrt(miss / norm)
}

// atMost fails on a figure past its limit, and on one that is not a number.
func atMost(t *testing.T, what string, got, limit float64) {
	t.Helper()
	if t.Logf("%s: %.3g", what, got); !(got <= limit) {
		t.Errorf("%s is %.3g, want at most %.3g", what, got, limit)
	}
}

func wantRefusal(t *testing.T, err error, words ...string) {
	t.Helper()
	for _, word := range words {
		if !scene.IsInput(err) || !strings.Contains(err.Error(), word) {
			t.Errorf("got %v, want a refusal that says %q", err, word)
		}
	}
}
