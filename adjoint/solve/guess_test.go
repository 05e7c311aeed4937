package solve_test

import (
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
)

func TestTheFirstGuessBrakesForAKeyframeAtRest(t *testing.T) {
	d := gputest.Device(t)
	for name, steps := range map[string][2]string{"after the shape": {"8", "16"}, "just before it": {"16", "14"}} {
		losses := map[string]float64{}
		for _, start := range []string{"plan", "zero"} {
			s := sceneOf(t, `domain={cells=[24,24], steps=16, dt=0.03}; wind.count=100; solve.iterations=2; smoke.ball={center=[0.4,0.5], radius=0.15}`,
				`keyframe=[{step=`+steps[0]+`, ball={center=[0.5,0.5], radius=0.15}}, {step=`+steps[1]+`, velocity="rest"}]; solve.start="`+start+`"`)
			iterations := solved(t, d, s, solve.Options{}).Iterations
			losses[start] = iterations[len(iterations)-1].Loss
		}
		atMost(t, "with rest "+name+", the loss over that from zero wind", losses["plan"]/losses["zero"], 0.05)
	}
}
