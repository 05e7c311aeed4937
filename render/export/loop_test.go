package export

import (
	"bytes"
	"fmt"
	stdgif "image/gif"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

// loopFrames reads the smoke's arrays in order.
func loopFrames(t *testing.T, dir string) (frames []*array.Array) {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(dir, "smoke", "*.npy"))
	must(t, err)
	for _, path := range paths {
		data, err := os.ReadFile(path)
		must(t, err)
		frame, err := array.ReadNPY(data)
		must(t, err)
		frames = append(frames, frame)
	}
	return frames
}

// unevenness is the most that a frame of a loop changes, over the median.
func unevenness(frames []*array.Array) float64 {
	var changes []float64
	for i, frame := range frames {
		changes = append(changes, 0)
		for cell, v := range frames[(i+1)%len(frames)].Data {
			changes[i] += math.Abs(float64(v - frame.Data[cell]))
		}
	}
	slices.Sort(changes)
	return changes[len(changes)-1] / changes[len(changes)/2]
}

// A puff goes once round a periodic box, and ends well to the side of where it began. A cross-fade would show two, each half as dense.
func TestALoopMovesItsSmokeAndDoesNotFadeIt(t *testing.T) {
	const steps, radius = 20, 0.25
	for _, cells := range [][]int{{32, 32}, {20, 20, 20}} {
		s := newScene(steps, cells...)
		s.Boundary.Set(0, false, scene.Side{Kind: scene.Periodic})
		s.Boundary.Set(0, true, scene.Side{Kind: scene.Periodic})
		fill := drifting([3]float64{1, 0.2}, func(at [3]float64, time float64) float64 {
			offset := []float64{math.Remainder(at[0]-1-time, 2), at[1] - 0.8 - 0.2*time, at[2] - float64(len(cells)-2)}
			return math.Exp(-(offset[0]*offset[0] + offset[1]*offset[1] + offset[2]*offset[2]) / (radius * radius))
		})
		frames := loopFrames(t, exported(t, fill, s, Options{Formats: []Format{NPY}, Loop: true}))
		if len(frames) != steps {
			t.Fatalf("the loop has %d frames", len(frames))
		}
		near(t, fmt.Sprint("on ", cells, " the unevenness"), unevenness(frames), 1, 0.3)
		last := frames[steps-1]
		for i, frame := range frames {
			near(t, fmt.Sprint("on ", cells, " the peak of frame ", i), float64(slices.Max(frame.Data)/slices.Max(last.Data)), 1, 0.15)
			near(t, fmt.Sprint("on ", cells, " the amount in frame ", i), frame.Sum()/last.Sum(), 1, 0.2)
		}
	}
}

func plume() *scene.Scene {
	s := scene.New(24, 32)
	s.Domain.Steps, s.Domain.Dt, s.Domain.Buoyancy, s.Domain.Fade = 72, 0.08, []float64{0, 0.7}, 0.3
	s.Boundary.Set(1, true, scene.Side{Kind: scene.OpenSide})
	s.Sources = []scene.Source{{Shape: scene.BallShape([]float64{0.5, 0.15}, 0.09), Rate: 3, Velocity: []float64{0, 0.3}}}
	s.Turbulence = &scene.Turbulence{Strength: 0.4, Size: 0.2, Seed: 1}
	return s
}

func TestAPlumeLoopsWithNoSeam(t *testing.T) {
	dir, warnings := t.TempDir(), ""
	folder, err := OpenFolder(dir)
	must(t, err)
	o := Options{Formats: []Format{NPY, GIF}, Width: 24, Loop: true, From: 39, Every: 2, Warn: func(text string) { warnings += text }}
	_, err = Write(t.Context(), gputest.Device(t), plume(), folder, o)
	must(t, err)
	must(t, folder.Close())
	frames := loopFrames(t, dir)
	near(t, "the unevenness", unevenness(frames), 1, 0.3)
	if len(frames) != 16 || warnings != "the loop closes at step 71, not 72, so that its frames are evenly spaced" {
		t.Errorf("%d frames came with the warnings %q", len(frames), warnings)
	}
	movie, err := stdgif.DecodeAll(bytes.NewBufferString(contents(t, dir)["smoke.gif"]))
	must(t, err)
	if !slices.Equal(movie.Delay, slices.Repeat([]int{4}, 16)) {
		t.Errorf("the GIF's delays are %v", movie.Delay)
	}
}

func TestSteeringAsksForTheFirstStateAgain(t *testing.T) {
	s, d, warning := plume(), gputest.Device(t), ""
	s.Domain.Steps = 12
	o := Options{From: 4, Warn: func(text string) { warning = text }}
	steered, err := o.Steered(t.Context(), d, s)
	must(t, err)
	summary, err := solve.Replay(t.Context(), d, steered, solve.ReplayOptions{})
	must(t, err)
	first, last := summary.Keyframes[0], summary.Keyframes[1]
	if len(steered.Keyframes) != 4 || first.Step != 4 || last.Step != 12 || *first.IoU != 1 || !(*last.IoU < 0.9) {
		t.Errorf("the keyframes are %+v", summary.Keyframes)
	}
	for words, from := range map[string]*scene.Scene{"has a keyframe already": steered, "has no smoke": s} {
		o.From = 0
		if same, err := o.Steered(t.Context(), d, from); err != nil || same != from || !strings.Contains(warning, words) {
			t.Errorf("got %v and the warning %q, want %q", err, warning, words)
		}
	}
}

func TestALoopThatFailsKeepsItsFramesSoFar(t *testing.T) {
	dir := t.TempDir()
	fill := uniform(func(f solve.Frame) float32 { return 1 / float32(3-f.Step) })
	if err := fill.export(t.Context(), nil, dir, newScene(8, 8, 8), Options{Formats: []Format{PNG}, Width: 8, Loop: true}); err == nil {
		t.Error("an infinite frame is no failure")
	}
	wantFiles(t, dir, "smoke/0000.png", "smoke/0001.png", "smoke/0002.png")
}

func TestALoopThatSurgesIsEvenedOut(t *testing.T) {
	s, warning := newScene(20, 40, 12), ""
	s.Boundary.Set(0, false, scene.Side{Kind: scene.Periodic})
	s.Boundary.Set(0, true, scene.Side{Kind: scene.Periodic})
	var fill source = func(s *scene.Scene, f *solve.Frame) {
		sin, cos := math.Sincos(math.Pi * float64(f.Step) * s.Domain.Dt)
		drifting([3]float64{1 + 0.8*cos}, func(at [3]float64, time float64) float64 {
			return math.Exp(-math.Pow(math.Remainder(at[0]-time-0.8*sin/math.Pi, 2)/0.2, 2))
		})(s, f)
	}
	frames := loopFrames(t, exported(t, fill, s, Options{Formats: []Format{NPY}, Loop: true, Warn: func(text string) { warning += text }}))
	near(t, "the unevenness", unevenness(frames), 1, 0.15)
	for _, frame := range frames {
		near(t, "the peak", float64(slices.Max(frame.Data)), 1, 0.03)
	}
	if len(frames) != 20 || !strings.Contains(warning, "evened out") {
		t.Errorf("%d frames came with the warning %q", len(frames), warning)
	}
}
