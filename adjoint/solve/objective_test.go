package solve

import (
	"errors"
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

func TestALevelThatWasFooledIsSolvedAgainFromShakenWinds(t *testing.T) {
	s, err := scene.Open("morph", "domain={cells=[64,64], steps=16, dt=0.06}", "wind.count=144", `solve={start="zero", residual=0.001}`)
	if err != nil {
		t.Fatal(err)
	}
	v := &solver{}
	if v.problem, err = newProblem(t.Context(), gputest.Device(t), s); err != nil {
		t.Fatal(err)
	}
	if v.progress, err = v.begin(); err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(v.measureStart(t.Context()), v.descend(t.Context())); err != nil {
		t.Fatal(err)
	}
	var ends []float64
	for range windRestarts + 1 {
		// The level claims to have met the limit, which the scene's own grid then denies.
		last := &v.Iterations[len(v.Iterations)-1]
		ends, last.Loss = append(ends, last.Loss), 1e-6*last.Loss
		if err := v.proveIfPromising(t.Context()); err != nil {
			t.Fatal(err)
		}
		kept := v.best().Wind.Table.Strengths
		if err := v.descend(t.Context()); err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(v.best().Wind.Table.Strengths.Data, kept.Data) {
			t.Error("a restart has replaced the best result before it was proved")
		}
	}
	slices.Sort(ends)
	if v.Kicks != windRestarts || len(slices.Compact(ends)) != windRestarts+1 || !(ends[windRestarts] < 0.8*v.Iterations[0].Loss) {
		t.Errorf("%d restarts ended at %v, from %g", v.Kicks, ends, v.Iterations[0].Loss)
	}
}
