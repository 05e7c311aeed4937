package solve

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

func TestABackwardPassThatEndsWithTheFreeWindsGivesTheWholeGradient(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	// The 25 spans do not fall on these steps.
	s, err := scene.Open("morph", "domain={cells=[24,24], steps=37, dt=0.02}", "wind.count=64")
	check(err)
	d := gputest.Device(t)
	p, err := newProblem(t.Context(), d, s)
	check(err)
	base, err := p.start()
	check(err)
	o, err := p.objective(p.own(), base, roundShapings[1])
	check(err)
	defer o.Close()
	var gradients [2][]float64
	var dispatches [2]int
	for i, still := range []int{o.still, 0} {
		o.still = still
		_, gradient, err := o.Evaluate(t.Context(), o.shaken(1))
		check(err)
		before := d.Dispatches()
		gradients[i], err = gradient()
		check(err)
		dispatches[i] = d.Dispatches() - before
	}
	if !slices.Equal(gradients[0], gradients[1]) || !(floats.Norm(gradients[0], 2) > 0) || 3*dispatches[0] > dispatches[1] {
		t.Errorf("the gradients are %g apart, after %v dispatches", floats.Distance(gradients[0], gradients[1], 2), dispatches)
	}
}
