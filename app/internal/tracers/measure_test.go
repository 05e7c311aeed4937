package tracers

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func atMost(t *testing.T, what string, got, limit float64) {
	t.Helper()
	if t.Logf("%s: %.3g", what, got); !(got <= limit) {
		t.Errorf("%s is %.3g, want at most %.3g", what, got, limit)
	}
}

func small(frames int) Shot { return Shot{Flow: NewFlow(2, 3), Side: 96, Frames: frames, Noise: 0.02} }

func solved(t *testing.T, d *gpu.Device, s *scene.Scene) *scene.Scene {
	t.Helper()
	return must(solve.Solve(t.Context(), d, s, solve.Options{})).Scene
}

func framesOf(t *testing.T, d *gpu.Device, s *scene.Scene, field solve.Field) (frames []solve.Frame) {
	t.Helper()
	must(solve.Replay(t.Context(), d, s, solve.ReplayOptions{Fields: []solve.Field{field}, Emit: func(f solve.Frame) error {
		frames = append(frames, f)
		return nil
	}}))
	return frames
}

func TestParticlesGiveTheFlowItsPressureAndAForecastFromASavedScene(t *testing.T) {
	d, shot, path := gputest.Device(t), small(4), filepath.Join(t.TempDir(), "solved.toml")
	if err := solved(t, d, must(shot.Scene(t.TempDir(), "footage.fit=3"))).Save(path); err != nil {
		t.Fatal(err)
	}
	e := must(shot.Errors(t.Context(), d, must(scene.Open(path))))
	if len(e.Velocity) != 7 {
		t.Fatalf("four frames gave %d steps", len(e.Velocity))
	}
	atMost(t, "the velocity's error", slices.Max(e.Velocity[:5]), 0.06)
	atMost(t, "the forecast's error", e.Velocity[6], 0.1)
	atMost(t, "the vorticity's error", e.Vorticity[2], 0.08)
	atMost(t, "the pressure's error", e.Pressure[2], 0.25)
	atMost(t, "the error on the frame that was held out", *e.Footage.PredictionError, 0.1)
}

func TestHardPairsAreMeasured(t *testing.T) {
	d := gputest.Device(t)
	for name, c := range map[string]struct {
		change func(*Shot)
		limit  float64
	}{
		"fast":    {func(s *Shot) { s.Flow = NewFlow(3, 15) }, 0.1},
		"noisy":   {func(s *Shot) { s.Noise = 0.08 }, 0.25},
		"clutter": {func(s *Shot) { s.Clutter = true }, 0.4},
		"dye":     {func(s *Shot) { s.Dye = true }, 0.1},
	} {
		shot := small(2)
		c.change(&shot)
		e := must(shot.Errors(t.Context(), d, solved(t, d, must(shot.Scene(t.TempDir())))))
		atMost(t, name+": the velocity's error", e.Velocity[1], c.limit)
		atMost(t, name+": what is not explained", 1-*e.Footage.Explained, 0.4)
	}
}

func TestMoreIterationsDoNoHarm(t *testing.T) {
	d, shot, dir := gputest.Device(t), small(2), t.TempDir()
	after := func(limit string) float64 {
		return must(shot.Errors(t.Context(), d, solved(t, d, must(shot.Scene(dir, "solve.iterations="+limit))))).Velocity[1]
	}
	atMost(t, "the error after 200 over that after 2", after("200")/after("2"), 1.05)
}

func TestAScaleGivesRealUnits(t *testing.T) {
	d, dir := gputest.Device(t), t.TempDir()
	inPixels := solved(t, d, must(small(2).Scene(dir)))
	inMetres := solved(t, d, must(small(2).Scene(dir, "footage.pixel_size=2e-5", "footage.interval=0.004")))
	for field, unit := range map[solve.Field]float64{solve.Vorticity: 250, solve.Pressure: 0.005 * 0.005} {
		want, got := framesOf(t, d, inPixels, field)[1].Cells.Data, framesOf(t, d, inMetres, field)[1].Cells.Data
		gap := 0.0
		for i := range want {
			gap = max(gap, math.Abs(float64(got[i])/unit-float64(want[i])))
		}
		atMost(t, string(field), gap/float64(slices.Max(want)), 0.01)
	}
}

// meanOver is that of the cells in one quarter of a square field.
func meanOver(a *array.Array, right, top int) (mean float64) {
	half := a.Shape[0] / 2
	for i := range half * half {
		mean += float64(a.Data[(top*half+i/half)*2*half+right*half+i%half]) / float64(half*half)
	}
	return mean
}

func TestASpoiltCornerShowsAsUnexplainedUnlessItIsMasked(t *testing.T) {
	d, dir := gputest.Device(t), t.TempDir()
	must(small(2).Scene(dir))
	turnOver(t, filepath.Join(dir, "1.png"), 48)
	path := filepath.Join(dir, "scene.toml")
	unexplained := framesOf(t, d, solved(t, d, must(scene.Open(path))), solve.Unexplained)
	if len(unexplained) != 3 {
		t.Fatalf("%d of three steps have the field", len(unexplained))
	}
	atMost(t, "the share explained in the corner", 1-meanOver(unexplained[0].Cells, 0, 1), 0.45)
	atMost(t, "the share unexplained opposite it", meanOver(unexplained[0].Cells, 1, 0), 0.12)
	masked := solved(t, d, must(scene.Open(path, "footage.mask={box={min=[0,46], max=[50,96]}}")))
	atMost(t, "the share unexplained under a mask", meanOver(framesOf(t, d, masked, solve.Unexplained)[0].Cells, 0, 1), 0.01)
}

func TestAStoppedSolveResumesAndStretchesJoin(t *testing.T) {
	d, shot := gputest.Device(t), small(9)
	shot.Side = 64
	s := must(shot.Scene(t.TempDir(), "solve.iterations=4"))
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var checkpoint []byte
	first, err := solve.Solve(ctx, d, s, solve.Options{
		Save: func(data []byte) error { checkpoint = data; return nil },
		Improved: func(_ solve.Iteration, best *scene.Scene) {
			if len(best.Footage.Flow.Stretches) > 1 {
				stop()
			}
		},
	})
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v, want a stop in the second stretch", err)
	}
	rest := must(solve.Solve(t.Context(), d, s, solve.Options{Resume: checkpoint}))
	before, after := first.Scene.Footage.Flow, rest.Scene.Footage.Flow
	if !slices.Equal(before.Stretches[0].Start.Data, after.Stretches[0].Start.Data) || after.End() != 8 || len(rest.Iterations) <= len(first.Iterations) {
		t.Errorf("the resumed flow ends at %g, or does not go on from the first", after.End())
	}
	atMost(t, "the velocity's error at any step", slices.Max(must(shot.Errors(t.Context(), d, rest.Scene)).Velocity), 0.1)
}

func TestTheGradientAgreesWithFiniteDifferences(t *testing.T) {
	s := must(small(3).Scene(t.TempDir(), "domain.viscosity=2", "solve.vary=velocity,viscosity"))
	checks := must(solve.Check(t.Context(), gputest.Device(t), s))
	if len(checks) != 2 {
		t.Fatalf("got %v", checks)
	}
	for _, c := range checks {
		atMost(t, c.Name, math.Abs(c.Adjoint/c.FiniteDifference-1), 0.1)
	}
}

func TestClosedSidesAreWarnedOfAndSuited(t *testing.T) {
	dir := t.TempDir()
	closed := must(small(3).Scene(dir, "boundary.all=slip", "footage.particles=false", "solve.vary=velocity", "domain.steps=2", "domain.cells=24,24"))
	warnings := strings.Join(must(solve.Advise(closed)), "\n")
	if !strings.Contains(warnings, `"unseen"`) || !strings.Contains(warnings, "particles = true") {
		t.Errorf("got the warnings %q", warnings)
	}
	s := must(solve.SuitFootage(t.Context(), closed))
	if !s.Footage.Particles || s.Boundary.Side(0, false).Kind != scene.Unseen || s.Domain.Steps != 2*s.Footage.Every || closed.Measured() {
		t.Errorf("got %+v and %+v", s.Domain, s.Footage)
	}
	if left := must(solve.Advise(s)); len(left) > 0 {
		t.Errorf("a suited scene has the warnings %q", left)
	}
}

func TestACutIsReported(t *testing.T) {
	d, dir := gputest.Device(t), t.TempDir()
	must(small(3).Scene(dir))
	turnOver(t, filepath.Join(dir, "2.png"), 96)
	result := must(solve.Solve(t.Context(), d, must(scene.Open(filepath.Join(dir, "scene.toml"))), solve.Options{}))
	if len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], "could not be followed") {
		t.Errorf("got the warnings %q", result.Warnings)
	}
	atMost(t, "the velocity's error before the cut", must(small(3).Errors(t.Context(), d, result.Scene)).Velocity[1], 0.1)
}

// turnOver turns a square at the top left of a frame upside down, so that its particles match no other frame's.
func turnOver(t *testing.T, path string, side int) {
	t.Helper()
	picture := must(png.Decode(bytes.NewReader(must(os.ReadFile(path))))).(*image.Gray)
	was := slices.Clone(picture.Pix)
	for y := range side {
		copy(picture.Pix[y*picture.Stride:][:side], was[(side-1-y)*picture.Stride:])
	}
	var file bytes.Buffer
	if err := errors.Join(png.Encode(&file, picture), os.WriteFile(path, file.Bytes(), 0o666)); err != nil {
		t.Fatal(err)
	}
}

func TestDoubleFramesAreMeasuredPairByPair(t *testing.T) {
	d, shot, dir := gputest.Device(t), small(5), t.TempDir()
	want := framesOf(t, d, solved(t, d, must(shot.Scene(dir))), solve.Velocity)
	// Frame 2 is lost, so the time between the pairs is twice that within them.
	for frame, name := range map[int]string{0: "A1", 1: "B1", 3: "A2", 4: "B2"} {
		if err := os.Rename(filepath.Join(dir, fmt.Sprint(frame, ".png")), filepath.Join(dir, name+".pair")); err != nil {
			t.Fatal(err)
		}
	}
	got := framesOf(t, d, solved(t, d, must(scene.Open(dir, "footage.file=*.pair"))), solve.Velocity)
	for step, same := range map[int]int{0: 0, 1: 1, 2: 2, 4: 6, 5: 7, 6: 8} {
		var miss, size float64
		for i, v := range want[same].Faces[0].Data {
			miss, size = miss+math.Pow(float64(got[step].Faces[0].Data[i]-v), 2), size+float64(v*v)
		}
		atMost(t, fmt.Sprint("the error at step ", step), math.Sqrt(miss/size), 0.1)
	}
}
