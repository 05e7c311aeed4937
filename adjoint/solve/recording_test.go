package solve_test

import (
	"reflect"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
)

func TestAResultReplaysAsItsSceneDoes(t *testing.T) {
	const (
		small = `domain={cells=[48,48], steps=13, dt=0.08}; wind.count=144; ` + squash
		loose = small + `; solve.residual=0.2`
	)
	shown := []solve.Field{solve.Smoke, solve.Velocity, solve.Target, solve.Solid, solve.Stretch}
	for name, c := range map[string]struct {
		settings    string
		told, asked []solve.Field
		kept        bool
	}{
		"a first guess":             {loose, shown, shown, true},
		"one iteration":             {small + `; solve.iterations=1; ` + pillar, shown, shown, true},
		"carried up from a level":   {loose + `; ` + zero, shown, shown, true},
		"within a budget":           {loose + `; wind.budget=0.02; solve.iterations=2`, shown, shown, true},
		"other fields than it said": {loose, shown, shown[:1], false},
		"the winds":                 {loose, []solve.Field{solve.Wind}, []solve.Field{solve.Wind}, false},
		"an adjoint":                {loose, []solve.Field{solve.AdjointSmoke}, []solve.Field{solve.AdjointSmoke}, false},
		"steps after the keyframe":  {loose + `; keyframe=[{step=10, ` + bar + `}]`, shown, shown, false},
	} {
		t.Run(name, func(t *testing.T) {
			d, want := gputest.Device(t), func(step int) bool { return step%3 != 2 }
			result := solved(t, d, sceneOf(t, c.settings), solve.Options{Replay: &solve.ReplayOptions{Fields: c.told, Want: want}})
			var frames [2][]solve.Frame
			var progress [2][][2]int
			options := func(i int) solve.ReplayOptions {
				return solve.ReplayOptions{
					Fields: c.asked, Want: want,
					Emit:     func(f solve.Frame) error { frames[i] = append(frames[i], f); return nil },
					Progress: func(done, total int) { progress[i] = append(progress[i], [2]int{done, total}) },
				}
			}
			before := d.Dispatches()
			got := must(result.Replay(t.Context(), d, options(0)))
			if kept := d.Dispatches() == before; kept != c.kept {
				t.Errorf("the solve kept the frames: %v", kept)
			}
			again := must(solve.Replay(t.Context(), d, result.Scene, options(1)))
			if !(got.ForwardSeconds > 0) {
				t.Errorf("the pass took %g s", got.ForwardSeconds)
			}
			if got.ForwardSeconds, got.BackwardSeconds = again.ForwardSeconds, again.BackwardSeconds; !reflect.DeepEqual(got, again) {
				t.Errorf("the summary is\n%+v\nand that of a replay\n%+v", got, again)
			}
			if len(frames[0]) == 0 || !reflect.DeepEqual(frames[0], frames[1]) || !reflect.DeepEqual(progress[0], progress[1]) {
				t.Errorf("its %d frames, or its progress, differ from a replay's %d", len(frames[0]), len(frames[1]))
			}
		})
	}
}

func TestAResultWhoseSceneWasChangedIsReplayedAnew(t *testing.T) {
	d := gputest.Device(t)
	result := solved(t, d, sceneOf(t, tiny, `solve.iterations=1`), solve.Options{Replay: &solve.ReplayOptions{}})
	result.Scene.Domain.Viscosity = 0.05
	if got, want := must(result.Replay(t.Context(), d, solve.ReplayOptions{})).Loss, lossOf(t, d, result.Scene); got != want {
		t.Errorf("the loss is %g, and that of the changed scene %g", got, want)
	}
}
