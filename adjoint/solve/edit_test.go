package solve_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

const twoShapes = tiny + `; domain.steps=12; wind.count=200; solve.iterations=3; keyframe=[{step=6, ` + bar + `}, {ball={center=[0.5,0.55], radius=0.2}}]`

func TestSolvingOnAfterAnEditIsNoWorseThanStartingAgain(t *testing.T) {
	d := gputest.Device(t)
	before := solved(t, d, sceneOf(t, twoShapes), solve.Options{}).Scene
	for _, edit := range []string{
		`keyframe.0.box={min=[0.4,0.2], max=[0.6,0.8]}`, `keyframe.1.ball={center=[0.62,0.4], radius=0.2}`,
		pillar, zero + `; solve.iterations=8; keyframe.0.step=4`,
	} {
		s := sceneOf(t, twoShapes, edit)
		calm := lossOf(t, d, s)
		fresh, _ := replayed(t, d, solved(t, d, s, solve.Options{}).Scene)
		s.Wind.Table = before.Wind.Table
		onward, _ := replayed(t, d, solved(t, d, s, solve.Options{}).Scene)
		atMost(t, "after "+edit+", the loss gained, over that with no winds", (onward.Loss-fresh.Loss)/calm, 0.02)
		if s.Solve.Start == scene.FromPlan {
			atMost(t, "the last keyframe's IoU lost", *fresh.Keyframes[1].IoU-*onward.Keyframes[1].IoU, 0.02)
		}
	}
}

func TestAnEditKeepsTheWindsBeforeIt(t *testing.T) {
	d := gputest.Device(t)
	before := solved(t, d, sceneOf(t, twoShapes), solve.Options{}).Scene
	s := sceneOf(t, twoShapes, `solve.iterations=2; keyframe.1.ball={center=[0.62,0.4], radius=0.2}`)
	s.Wind.Table = before.Wind.Table
	var said []string
	var parts []float64
	after := solved(t, d, s, solve.Options{
		Status:   func(words string) { said = append(said, words) },
		Planning: func(part float64) { parts = append(parts, part) },
	}).Scene
	_, old := replayed(t, d, before, solve.Smoke)
	summary, now := replayed(t, d, after, solve.Smoke)
	atMost(t, "the change at the first keyframe", gap(values(now[frameKey{solve.Smoke, 6}]), 1, values(old[frameKey{solve.Smoke, 6}])), 1e-4)
	atMost(t, "the residual of the second", *summary.Keyframes[1].Residual, 0.08)
	if words := strings.Join(said, "\n"); strings.Contains(words, "keyframe 1 of") || !strings.Contains(words, "keyframe 2 of 2: ") {
		t.Errorf("want a plan for the second keyframe alone, got %q", said)
	}
	if len(parts) < 20 || !slices.IsSorted(parts) || parts[0] < 0.5 || parts[len(parts)-1] > 1 {
		t.Errorf("the plan's progress was %.2f", parts)
	}
}

// pausedAfter runs a session until an iteration, and returns its result with the last smoke that it showed.
func pausedAfter(t *testing.T, d *gpu.Device, session *solve.Session, s *scene.Scene, iteration int) (result *solve.Result, shown solve.Frame) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result, err := session.Solve(ctx, d, s, solve.Options{
		Preview: func(frames []solve.Frame) { shown = frames[len(frames)-1] },
		Improved: func(it solve.Iteration, _ *scene.Scene) {
			if it.Number == iteration {
				cancel()
			}
		},
	})
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v, want the context's error", err)
	}
	return result, shown
}

func iou(a, b []float32) float64 {
	both, either := 0.0, 0.0
	for i, v := range a {
		if min(v, b[i]) > 0.5 {
			both++
		}
		if max(v, b[i]) > 0.5 {
			either++
		}
	}
	return both / either
}

func TestAPauseGivesWhatWasShown(t *testing.T) {
	const shot = `domain={cells=[72,72], steps=24, dt=0.045}; smoke={ball={center=[0.3,0.3], radius=0.14}}; ` +
		`keyframe=[{text="S", center=[0.62,0.62], match_volume=true}]; ` + pillar
	d := gputest.Device(t)
	for start, iteration := range map[string]int{`solve.start="plan"`: 2, zero: 20} {
		s, session := sceneOf(t, shot, start), &solve.Session{}
		result, shown := pausedAfter(t, d, session, s, iteration)
		if !solve.NeedsCarry(result.Scene) {
			t.Fatalf("%s: want a pause on a coarse level, got %v", start, result.Iterations)
		}
		settled := must(session.Settle(t.Context(), d, result.Scene))
		summary, _ := replayed(t, d, settled)
		onScreen := iou(values(shown), must(s.TargetOn(0, shown.Cells.Shape)).Data)
		atMost(t, start+": 1 − the IoU shown", 1-onScreen, 0.6)
		atMost(t, start+": the IoU lost", onScreen-*summary.Keyframes[0].IoU, 0.05)
		if solve.NeedsCarry(settled) || len(solve.Warnings(settled)) > len(s.Warnings()) {
			t.Errorf("%s: the winds are still another grid's: %q", start, solve.Warnings(settled))
		}
	}
}

func TestAPauseKeepsTheOptimisersHistory(t *testing.T) {
	d, s, session := gputest.Device(t), sceneOf(t, tiny, zero, `solve.iterations=12`), &solve.Session{}
	whole := solved(t, d, s, solve.Options{})
	paused, _ := pausedAfter(t, d, session, s, 5)
	resumed := must(session.Solve(t.Context(), d, paused.Scene, solve.Options{}))
	if len(resumed.Iterations) != 12 || resumed.Iterations[4].Seconds != paused.Iterations[4].Seconds {
		t.Fatalf("%v does not go on from %v", resumed.Iterations, paused.Iterations)
	}
	atMost(t, "the change of the last loss", math.Abs(resumed.Iterations[11].Loss/whole.Iterations[11].Loss-1), 0.01)

	paused, _ = pausedAfter(t, d, session, s, 5)
	paused.Scene.Keyframes[0].Weight = 2
	if edited := must(session.Solve(t.Context(), d, paused.Scene, solve.Options{})); edited.Iterations[0].Loss == whole.Iterations[0].Loss {
		t.Error("an edited scene went on from the old one's history")
	}
}

func TestASolveSaysWhenItEndsFarFromItsGoal(t *testing.T) {
	d := gputest.Device(t)
	for settings, want := range map[string][]string{
		`solve.iterations=3`: nil,
		`solve.iterations=2; keyframe=[{` + bar + `}, {step=3, text="X", weight=0}]`:                  nil,
		zero + `; solve.iterations=2; keyframe=[{text="X"}]`:                                          {"step 6 has an IoU", "solve.iterations"},
		zero + `; wind.budget=1e-6; solve.iterations=3`:                                               {"far from its goal", "wind.budget"},
		pair + `; solve.vary=["viscosity"]; solve.iterations=2`:                                       {"far from its goal", `"wind"`},
		pair + `; keyframe=[]; vortex.0.target=[0.05,0.95]; solve={vary=["viscosity"], iterations=2}`: {"cells from their targets", "solve.vary"},
	} {
		warnings := strings.Join(solved(t, d, sceneOf(t, tiny, settings), solve.Options{}).Warnings, "\n")
		if (warnings == "") != (want == nil) || slices.ContainsFunc(want, func(words string) bool { return !strings.Contains(warnings, words) }) {
			t.Errorf("with %s, got %q, want %q", settings, warnings, want)
		}
	}
}
