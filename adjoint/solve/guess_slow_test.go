//go:build slow

package solve_test

import (
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
)

func TestSlowTheFirstGuessGoesRoundATrueObstacle(t *testing.T) {
	d := gputest.Device(t)
	s := sceneOf(t, `domain={cells=[48,48], steps=40, dt=0.02}; wind.count=600; solve.iterations=2; smoke.ball={center=[0.25,0.35], radius=0.1}`,
		`keyframe=[{ball={center=[0.75,0.35], radius=0.1}}]; obstacle=[{box={min=[0.46,-0.1], max=[0.54,0.5]}, surface="slip"}]`)
	summary, _ := replayed(t, d, solved(t, d, s, solve.Options{}).Scene)
	atMost(t, "1 − IoU", 1-*summary.Keyframes[0].IoU, 0.25)
}
