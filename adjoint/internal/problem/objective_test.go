package problem

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestPassesThatLeaveOutTheFixedStepsGiveTheSameLossAndGradient(t *testing.T) {
	// The 25 spans do not fall on these steps.
	s := must(scene.Open("morph", "domain={cells=[24,24], steps=57, dt=0.02}", "wind.count=64",
		"vortex=[{center=[0.4,0.5], strength=0.01, radius=0.15}]", `keyframe=[{step=20, text="O"}, {text="R"}]`))
	d := gputest.Device(t)
	p := must(New(t.Context(), d, s))
	var losses [2]float64
	var gradients [2][]float64
	var dispatches [2]int
	for i := range 2 {
		o := must(p.Objective(p.Own(), must(p.Start()), Shaping{Detail: 40, Late: 1, From: 0.8}))
		if i == 1 {
			o.Fixed = 0
		}
		if err := o.Advance(t.Context()); err != nil {
			t.Fatal(err)
		}
		before := d.Dispatches()
		loss, gradient, err := o.Evaluate(t.Context(), slices.Repeat([]float64{0.01}, o.Len()))
		if err != nil {
			t.Fatal(err)
		}
		losses[i], gradients[i] = loss, must(gradient())
		dispatches[i] = d.Dispatches() - before
		o.Close()
	}
	if losses[0] != losses[1] || !slices.Equal(gradients[0], gradients[1]) || !(floats.Norm(gradients[0], 2) > 0) {
		t.Errorf("the losses are %v, and the gradients %g apart", losses, floats.Distance(gradients[0], gradients[1], 2))
	}
	if 3*dispatches[0] > dispatches[1] {
		t.Errorf("%d dispatches, and %d for the whole", dispatches[0], dispatches[1])
	}
}
