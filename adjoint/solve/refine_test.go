package solve_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

const twoLetters = `domain={cells=[32,32], steps=24, dt=0.05}; wind.count=600; solve.iterations=2; smoke={text="C"}; ` +
	`keyframe=[{step=12, text="L", match_volume=true}, {text="S", match_volume=true}]`

// refined returns a refinement's summary, and its smoke at each step.
func refined(t *testing.T, d *gpu.Device, s *scene.Scene, how solve.Refinement) (*solve.Summary, []solve.Frame) {
	t.Helper()
	var frames []solve.Frame
	summary, err := solve.Refine(t.Context(), d, s, how, solve.ReplayOptions{Fields: []solve.Field{solve.Smoke}, Emit: func(f solve.Frame) error {
		frames = append(frames, f)
		return nil
	}})
	if err != nil {
		t.Fatal(err)
	}
	for step, f := range frames {
		if width := f.Cells.Shape[s.Domain.Dim()-1]; f.Step != step || len(frames) != s.Domain.Steps+1 || width != how.Scale*s.Domain.Cells[0] {
			t.Fatalf("frame %d of %d is of step %d, and %d cells wide", step, len(frames), f.Step, width)
		}
	}
	return summary, frames
}

// wantKeyframesKept refines a solved scene, and returns its last smoke.
func wantKeyframesKept(t *testing.T, d *gpu.Device, s *scene.Scene, scale int) solve.Frame {
	t.Helper()
	coarse, _ := replayed(t, d, s)
	fine, frames := refined(t, d, s, solve.Refinement{Scale: scale})
	for i, score := range fine.Keyframes {
		what := fmt.Sprintf("at %d times the cells and step %d, ", scale, score.Step)
		atMost(t, what+"1 − the solved IoU", 1-*coarse.Keyframes[i].IoU, 0.25)
		atMost(t, what+"the IoU lost", *coarse.Keyframes[i].IoU-*score.IoU, 0.04)
		if score.Step != coarse.Keyframes[i].Step {
			t.Errorf("keyframe %d is at step %d, want the scene's %d", i, score.Step, coarse.Keyframes[i].Step)
		}
	}
	atMost(t, "volume error", *fine.VolumeError, 1e-5)
	return frames[len(frames)-1]
}

// outlineLength is a 2D frame's total variation along x, in cells.
func outlineLength(f solve.Frame) (length float64) {
	for i, v := range f.Cells.Data[1:] {
		length += math.Abs(float64(v - f.Cells.Data[i]))
	}
	return length
}

func TestRefineKeepsTheKeyframesAndAddsDetail(t *testing.T) {
	d := gputest.Device(t)
	s := solved(t, d, sceneOf(t, twoLetters, pillar), solve.Options{}).Scene
	wantKeyframesKept(t, d, s, 2)
	plain := wantKeyframesKept(t, d, s, 3)
	rich, frames := refined(t, d, s, solve.Refinement{Scale: 3, Detail: 1})
	for _, score := range rich.Keyframes {
		atMost(t, "with detail, 1 − IoU", 1-*score.IoU, 0.3)
	}
	atMost(t, "with detail, volume error", *rich.VolumeError, 1e-5)
	atMost(t, "the outline's length over that with detail", outlineLength(plain)/outlineLength(frames[len(frames)-1]), 0.87)
}

// stopRefining cancels a refinement once it has given a step.
func stopRefining(t *testing.T, d *gpu.Device, s *scene.Scene, how solve.Refinement, step int) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := solve.Refine(ctx, d, s, how, solve.ReplayOptions{Fields: []solve.Field{solve.Smoke}, Emit: func(f solve.Frame) error {
		if f.Step == step {
			cancel()
		}
		return nil
	}})
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v, want the context's error", err)
	}
}

const journaled = `domain.cells=[16,16]; domain.steps=12; method.long=4; keyframe=[{step=2, ` + bar + `}, {` + bar + `}]`

func TestAResumedRefinementIsIdenticalToAnUnbrokenOne(t *testing.T) {
	d := gputest.Device(t)
	for name, change := range map[string]string{
		"a plain box":     `domain.dt=0.05`,
		"semi-Lagrangian": `method.scheme="semi-lagrangian"`,
		"a plume round a moving ball": `boundary.top="open"; domain.buoyancy=[0,1]; domain.viscosity=0.001; turbulence={strength=0.3, size=0.2}; ` +
			`source=[{ball={center=[0.5,0.2], radius=0.12}, rate=2}]; ` +
			`obstacle=[{ball={center=[0.3,0.7], radius=0.12}, surface="no-slip", path=[{time=0}, {time=1, offset=[0.3,0]}]}]`,
	} {
		s, from := sceneOf(t, tiny, pair, journaled, change), 0
		how := solve.Refinement{Scale: 2, Detail: 1, Journal: t.TempDir(), Resumed: func(step int) { from = step }}
		whole, wholeFrames := refined(t, d, s, solve.Refinement{Scale: 2, Detail: 1})
		stopRefining(t, d, s, how, 7)
		summary, frames := refined(t, d, s, how)
		if from == 0 || summary.Loss != whole.Loss || !slices.Equal(summary.Volume, whole.Volume) {
			t.Errorf("%s went on from step %d to a loss of %v, want %v", name, from, summary.Loss, whole.Loss)
		}
		for step, f := range frames {
			if !slices.Equal(f.Cells.Data, wholeFrames[step].Cells.Data) {
				t.Fatalf("%s, resumed at step %d, differs at step %d", name, from, step)
			}
		}
	}
}

func TestAJournalOfOtherWorkIsNotResumed(t *testing.T) {
	d, s, from := gputest.Device(t), sceneOf(t, tiny, pair, journaled), 0
	how := solve.Refinement{Scale: 2, Detail: 1, Journal: filepath.Join(t.TempDir(), "work"), Resumed: func(step int) { from = step }}
	stopRefining(t, d, s, how, 7)
	how.Detail = 0
	stopRefining(t, d, s, how, 7)
	if from != 0 {
		t.Errorf("went on from step %d of another refinement", from)
	}
	if err := os.Truncate(filepath.Join(how.Journal, "frames.gz"), 20); err != nil {
		t.Fatal(err)
	}
	if refined(t, d, s, how); from != 0 {
		t.Errorf("went on from step %d of a damaged journal", from)
	}
	if err := how.Forget(); err != nil || len(must(os.ReadDir(filepath.Dir(how.Journal)))) > 0 {
		t.Errorf("the journal was not removed: %v", err)
	}
}

func TestARefinementsMemoryDoesNotGrowWithTheSteps(t *testing.T) {
	d, s := gputest.Device(t), sceneOf(t, tiny, pair, `domain={cells=[16,16], steps=100, dt=0.05}`)
	var heaps []float64
	var bytes []int64
	must(solve.Refine(t.Context(), d, s, solve.Refinement{Scale: 2, Detail: 1, Journal: t.TempDir()}, solve.ReplayOptions{
		Fields: []solve.Field{solve.Smoke},
		Emit: func(f solve.Frame) error {
			if f.Step == 20 || f.Step == 90 {
				_, heap := usage(d)
				heaps, bytes = append(heaps, heap), append(bytes, d.PeakBytes())
			}
			return nil
		},
	}))
	// One step's coarse state is 3 kB, and its frame 4 kB.
	atMost(t, "the heap's growth in 70 steps", heaps[1]-heaps[0], 100e3)
	atMost(t, "the device's", float64(bytes[1]-bytes[0]), 0)
}

func TestARefinementThatBlowsUpNamesTheScenesStep(t *testing.T) {
	// The source's speed is far beyond what any splitting of a step can carry, from step 5 on.
	s := sceneOf(t, tiny, `domain={cells=[12,12], steps=6, dt=0.1}`,
		`source=[{ball={center=[0.5,0.5], radius=0.2}, rate=1, start=0.4, velocity=[0,1e5]}]`)
	_, err := solve.Refine(t.Context(), gputest.Device(t), s, solve.Refinement{Scale: 3}, solve.ReplayOptions{})
	if err == nil || !strings.Contains(err.Error(), "step 5") {
		t.Errorf("got %v, want a failure at step 5", err)
	}
}

// ripples counts the places in a 2D frame where the smoke rises, falls and rises again, or the reverse, from cell to cell.
func ripples(f solve.Frame) (count int) {
	const visible = 0.03
	v := f.Cells.Data
	for _, stride := range []int{1, f.Cells.Shape[1]} {
		for i := 0; i+3*stride < len(v); i++ {
			a, b, c := v[i+stride]-v[i], v[i+stride]-v[i+2*stride], v[i+3*stride]-v[i+2*stride]
			if !(min(a, b, c) <= visible && max(a, b, c) >= -visible) {
				count++
			}
		}
	}
	return count
}

func TestRefinedSmokeHasNoStripesAlongTheGrid(t *testing.T) {
	s := sceneOf(t, `domain={cells=[16,16], steps=40, dt=0.08, buoyancy=[0,0.3]}; smoke={box={min=[0.2,0.2], max=[0.5,0.8]}}`,
		`vortex=[{center=[0.5,0.5], radius=0.15, strength=0.04}]`)
	summary, frames := refined(t, gputest.Device(t), s, solve.Refinement{Scale: 3})
	count := 0
	for _, f := range frames {
		count += ripples(f)
	}
	// A few are wisps that touch. Left to grow, ripples number about 10 a frame.
	atMost(t, "the ripples in a frame", float64(count)/float64(len(frames)), 4)
	atMost(t, "volume error", *summary.VolumeError, 1e-5)
}

func TestRefineRefusesWhatItCannotDo(t *testing.T) {
	for words, how := range map[string]solve.Refinement{
		"scale of 0": {}, "scale of 17": {Scale: 17}, "detail of -1": {Scale: 2, Detail: -1}, "detail of NaN": {Scale: 2, Detail: math.NaN()},
	} {
		_, err := how.Scene(sceneOf(t, tiny))
		wantRefusal(t, err, words)
	}
}

func TestWindsOfAnotherGridOrStepAreWarnedOf(t *testing.T) {
	winds := solved(t, gputest.Device(t), sceneOf(t, tiny, zero, `solve.iterations=2`), solve.Options{}).Scene.Wind.Table
	for change, want := range map[string]bool{
		`look.smoke="#ff0000"`: false, `domain.steps=9`: false, `domain.cells=[48,48]`: true, `domain.steps=12; domain.dt=0.05`: true,
	} {
		s := sceneOf(t, tiny, change)
		s.Wind.Table = winds
		warnings := solve.Warnings(s)
		if slices.ContainsFunc(warnings, func(w string) bool { return strings.Contains(w, "backdraft refine") }) != want {
			t.Errorf("after %s, got the warnings %q", change, warnings)
		}
	}
}
