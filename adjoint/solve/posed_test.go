package solve_test

import (
	"math"
	"path/filepath"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

// In each of these a keyframe takes its size or its colour from something that the solve varies.
func TestASolvedSceneHasTheGoalsThatItWasSolvedFor(t *testing.T) {
	const (
		small  = tiny + `; domain.cells=[16,16]; domain.steps=3; solve.iterations=3`
		source = `source=[{ball={center=[0.7,0.5], radius=0.15}, rate=2}]; `
		open   = `boundary={left={inflow=[0.5,0]}, right="open"}; `
	)
	d := gputest.Device(t)
	for name, settings := range map[string]string{
		"the smoke":          `solve.vary=["smoke"]`,
		"a source's rate":    source + `solve.vary=["source.rate"]`,
		"the mean colour":    source + `source.0.tint="#ff4000"; keyframe.0.match_volume=false; solve.vary=["source.rate"]`,
		"what stays in view": open + `solve.vary=["inflow"]`,
		"what is seen":       source + `keyframe.0.compare="opacity"; solve.vary=["velocity"]`,
	} {
		s := sceneOf(t, small, settings)
		result, path := solved(t, d, s, solve.Options{}), filepath.Join(t.TempDir(), "solved.toml")
		if err := result.Scene.Save(path); err != nil {
			t.Fatal(err)
		}
		replay := lossOf(t, d, must(scene.Load(path)))
		atMost(t, name+": the gap from the solve's loss", math.Abs(replay/bestOn(s.Domain.Cells, result.Iterations)-1), 1e-4)
		atMost(t, name+": the loss over the start's", replay/lossOf(t, d, s), 1)
	}
}
