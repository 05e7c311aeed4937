package adjoint_test

import (
	"encoding/json"
	"flag"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

var repin = flag.Bool("repin", false, "write testdata/pinned.json anew, after a result has been corrected")

const pinnedFile = "testdata/pinned.json"

// pinnedScenes are small runs of every scheme, as settings with "; " between.
func pinnedScenes() map[string]string {
	const (
		flat = `domain={cells=[30,26], steps=11, dt=0.07}; method.long=4; smoke={ball={center=[0.45,0.45], radius=0.17}}; ` +
			`vortex=[{center=[0.35,0.55], strength=0.03, radius=0.13}, {center=[0.42,0.28], strength=-0.025, radius=0.12}]; ` +
			`keyframe=[{step=6, ball={center=[0.55,0.5], radius=0.17}}, {step=11, ball={center=[0.6,0.4], radius=0.17}}, {step=11, velocity="rest"}]`
		deep = `domain={cells=[14,12,10], steps=5, dt=0.08}; method.long=3; smoke={ball={center=[0.45,0.45,0.35], radius=0.2}}; ` +
			`ring=[{center=[0.35,0.45,0.35], normal=[1,0.3,0], radius=0.2, core=0.14, circulation=0.3}]; ` +
			`keyframe=[{step=4, ball={center=[0.55,0.45,0.35], radius=0.2}}, {step=5, velocity="rest"}]`
		viscous = `; domain.viscosity=0.001`
		pillar  = `; obstacle=[{ball={center=[0.72,0.4], radius=0.1}}]` + viscous
		boulder = `; obstacle=[{ball={center=[0.75,0.45,0.35], radius=0.16}}]` + viscous
	)
	scenes := map[string]string{
		"2D short map":   flat + `; method.long=6; method.short=2`,
		"2D fast":        flat + `; domain.dt=0.35`,
		"2D very thick":  flat + `; domain.viscosity=0.02`,
		"2D eigenfluids": flat + viscous + `; method.scheme="eigenfluids"`,
		"2D empty":       flat,
		"3D empty":       deep,
	}
	for _, scheme := range []string{"long-short", "time-sparse", "efm", "semi-lagrangian"} {
		scenes["2D "+scheme] = flat + pillar + `; method.scheme="` + scheme + `"`
		scenes["3D "+scheme] = deep + boulder + `; method.scheme="` + scheme + `"`
	}
	return scenes
}

// sampled runs a scene both ways, and keeps some forty values of each field at the end of its pass.
func sampled(t *testing.T, s *scene.Scene) map[solve.Field][]float32 {
	t.Helper()
	fields := map[solve.Field][]float32{}
	_, err := solve.Replay(t.Context(), gputest.Device(t), s, solve.ReplayOptions{
		Fields: []solve.Field{solve.Smoke, solve.Velocity, solve.Pressure, solve.AdjointVelocity, solve.AdjointSmoke},
		Want:   func(step int) bool { return step == 0 || step == s.Domain.Steps },
		Emit: func(f solve.Frame) error {
			var all []float32
			for _, a := range append(slices.Clone(f.Faces), f.Cells) {
				if a != nil {
					all = append(all, a.Data...)
				}
			}
			fields[f.Field] = make([]float32, 41)
			for i, v := range all {
				fields[f.Field][i%41] += v * float32(math.Cos(float64(i)))
			}
			return nil
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	return fields
}

// The pinned values change only with a correction of the numerics, by -repin. Each is a sum of values with mixed signs, so a change anywhere shows.
func TestResultsAreThosePinned(t *testing.T) {
	pinned := map[string]map[solve.Field][]float32{}
	if data, err := os.ReadFile(pinnedFile); !*repin && (err != nil || json.Unmarshal(data, &pinned) != nil) {
		t.Fatalf("cannot read %s: %v", pinnedFile, err)
	}
	for name, settings := range pinnedScenes() {
		t.Run(name, func(t *testing.T) {
			s, err := scene.LoadFS(fstest.MapFS{"s.toml": {Data: []byte("[domain]\ncells = [8, 8]\n")}}, "s.toml", strings.Split(settings, "; ")...)
			if err != nil {
				t.Fatal(err)
			}
			fields := sampled(t, s)
			if *repin {
				pinned[name] = fields
			}
			for field, got := range fields {
				var miss, norm float64
				for i, want := range pinned[name][field] {
					miss, norm = math.Hypot(miss, float64(got[i]-want)), math.Hypot(norm, float64(want))
				}
				if !(miss/norm <= 1e-4) {
					t.Errorf("%s has changed by %.2g", field, miss/norm)
				}
			}
		})
	}
	if *repin {
		data, _ := json.Marshal(pinned) // Only a NaN fails, and that has failed above.
		if err := os.WriteFile(pinnedFile, []byte(strings.ReplaceAll(string(data), "],", "],\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}
