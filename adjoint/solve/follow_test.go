package solve_test

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"backdraft/adjoint/control"
	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

// swing is a bar that turns and slides, a frame every two steps.
const (
	swinger = `box={min=[0.25,0.42], max=[0.65,0.58]}, fps=10, path=[{time=0}, {time=0.4, offset=[0.15,0.05], angle=40}, {time=0.8, angle=-10}]`
	swing   = `domain={cells=[24,24], steps=8, dt=0.05}; wind.count=144; follow=[{` + swinger + `}]`
)

func TestSmokeFollowsAFigureAndReplaysExactly(t *testing.T) {
	d := gputest.Device(t)
	for name, c := range map[string]struct {
		settings string
		iou      float64
	}{
		"alone":                {`solve.seed=1`, 0.88},
		"with rare restarts":   {`method.long=5; solve.iterations=2`, 0.85},
		"past a moving ball":   {`domain.buoyancy=[0,0.5]; obstacle=[{ball={center=[0.5,0.2], radius=0.1}, surface="slip", path=[{time=0}, {time=1, offset=[0.2,0]}]}]`, 0.85},
		"by its outline in 3D": {`domain.cells=[14,14,10]; domain.steps=4; wind.count=200; follow=[{box={min=[0.2,0.3,0.2], max=[0.6,0.7,0.5]}, view="front", fps=10, path=[{time=0}, {time=0.2, offset=[0.2,0,0]}]}]`, 0.8},
	} {
		s := sceneOf(t, swing, c.settings)
		result, path := solved(t, d, s, solve.Options{}), filepath.Join(t.TempDir(), "solved.toml")
		if err := result.Scene.Save(path); err != nil {
			t.Fatal(err)
		}
		summary, frames := replayed(t, d, must(scene.Load(path)), solve.Target)
		atMost(t, name+": 1 − the mean IoU", 1-*summary.Follows[0].MeanIoU, 1-c.iou)
		if last := result.Iterations[len(result.Iterations)-1].Loss; summary.Loss != last || len(frames) != s.Domain.Steps/2 {
			t.Errorf("%s: the solve's loss is %g and the replay's %g, with %d targets", name, last, summary.Loss, len(frames))
		}
	}
}

func TestAHorizonResumesExactlyAndItsFramesAreFinal(t *testing.T) {
	d, s := gputest.Device(t), sceneOf(t, swing, `solve.iterations=2`)
	left := 1 << 30
	whole := must(solve.Solve(fuse{t.Context(), &left}, d, s, solve.Options{})).Scene
	all := whole.Wind.Table.Strengths.Data
	for _, share := range []float64{0.4, 0.7} {
		var checkpoint []byte
		options := solve.Options{Save: func(data []byte) error { checkpoint = data; return nil }}
		part, err := solve.Solve(fuse{t.Context(), new(int(share * float64(1<<30-left)))}, d, s, options)
		if !errors.Is(err, context.Canceled) || d.InUse() != 0 {
			t.Fatalf("got %v with %d fields in use", err, d.InUse())
		}
		if some := part.Scene.Wind.Table.Strengths.Data; len(some) >= len(all) || !slices.Equal(some, all[:len(some)]) {
			t.Errorf("the %d strengths at the stop do not begin the whole solve's %d", len(some), len(all))
		}
		if resumed := solved(t, d, s, solve.Options{Resume: checkpoint}).Scene; !slices.Equal(resumed.Wind.Table.Strengths.Data, all) {
			t.Errorf("resumed after %g of the work, the winds differ", share)
		}
	}
}

func TestAnEditOfAFollowKeepsWhatCameBeforeIt(t *testing.T) {
	d := gputest.Device(t)
	before := solved(t, d, sceneOf(t, swing, `solve.iterations=2`), solve.Options{}).Scene
	_, old := replayed(t, d, before, solve.Smoke)
	s := sceneOf(t, swing, `domain.steps=10; follow.0.path=[{time=0}, {time=0.2, offset=[0.075,0.025], angle=20}, {time=0.5, offset=[0,0.1]}]`)
	s.Wind.Table = before.Wind.Table
	summary, now := replayed(t, d, solved(t, d, s, solve.Options{}).Scene, solve.Smoke)
	atMost(t, "the change at the last frame before the edit", gap(values(now[frameKey{solve.Smoke, 4}]), 1, values(old[frameKey{solve.Smoke, 4}])), 0)
	atMost(t, "1 − the least IoU", 1-*summary.Follows[0].LeastIoU, 0.25)
}

// With no wind, a feed fills an empty shape at its full rate, and then makes up for what fades.
func TestAFeedAddsNoMoreThanItsRateOrTheShapeLacks(t *testing.T) {
	const still = `domain={cells=[16,16], steps=10, dt=0.05}; smoke={box={min=[0,0], max=[0.125,0.125]}}; ` +
		`follow=[{box={min=[0.25,0.25], max=[0.75,0.75]}, feed=1}]; source=[{box={min=[0.875,0], max=[1,1]}}]`
	d := gputest.Device(t)
	for settings, want := range map[string]float64{
		`domain.fade=0.5`: 0.25 * 0.5, `follow.0.stop=0.25`: 0.25 * 0.25, `follow.0.feed=100`: 0.25,
		`follow.0.feed=0; keyframe=[{step=2, hold=4, feed=2, box={min=[0.25,0.25], max=[0.75,0.5]}}]`: 0.125 * 0.4,
	} {
		s := sceneOf(t, still, settings)
		s.Wind.Table = control.CalmWinds(s, []float64{0, 0}, []float64{1, 1}, []int{1}, 1)
		summary, _ := replayed(t, d, s)
		atMost(t, settings+": the error of what was fed", math.Abs(*summary.Fed/want-1), 0.005)
	}
}

func TestTheGradientAllowsForAFeed(t *testing.T) {
	s := smoothFlow(t, `domain={cells=[32,32], steps=6, dt=0.06}; wind.count=36; keyframe.0.step=2; keyframe.0.hold=4; keyframe.0.feed=8`)
	s.Keyframes[0].MatchVolume = false
	wantGradients(t, gputest.Device(t), s, 0.02)
}

func TestAHeldKeyframeIsPlannedAndThenFed(t *testing.T) {
	d := gputest.Device(t)
	s := sceneOf(t, tiny, `domain={cells=[24,24], steps=18, dt=0.04, fade=1.5}; keyframe=[{step=12, hold=6, feed=10, box={min=[0.25,0.4], max=[0.85,0.6]}}]`)
	summary, frames := replayed(t, d, solved(t, d, s, solve.Options{}).Scene, solve.Smoke)
	atMost(t, "1 − the IoU at the end of the hold", 1-iou(values(frames[frameKey{solve.Smoke, 18}]), must(s.TargetOn(0, s.Domain.Cells)).Data), 0.1)
	atMost(t, "the residual as it begins", *summary.Keyframes[0].Residual, 0.5)
}

func TestAHorizonKeepsToTheBudget(t *testing.T) {
	d := gputest.Device(t)
	summary, _ := replayed(t, d, solved(t, d, sceneOf(t, swing, `wind.budget=0.02; solve.iterations=1`), solve.Options{}).Scene)
	if !(summary.Effort <= 0.02 && summary.Effort > 0.01) {
		t.Errorf("the effort is %g, want most of 0.02", summary.Effort)
	}
}
