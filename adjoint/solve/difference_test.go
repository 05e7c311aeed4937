package solve_test

import (
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
)

// Central differences would give half the slope, since the step past the bound is held at it.
func TestUnknownsAtABoundGetOneSidedDifferences(t *testing.T) {
	const (
		small  = `domain={cells=[40,40], steps=6, dt=0.06}`
		atGoal = `{ball={center=[0.6,0.58], radius=0.12}, rate=0}`
		astray = `{ball={center=[0.3,0.45], radius=0.1}, rate=0}`
		rates  = `; solve.vary=["source.rate"]`
	)
	d := gputest.Device(t)
	for _, c := range []struct {
		settings string
		oneSided bool
		want     solve.Finding
	}{
		{`solve.vary=["smoke"]`, true, solve.Agrees},
		{`source=[` + atGoal + `]` + rates, true, solve.Agrees},
		{`source=[` + atGoal + `, ` + astray + `]; source.1.rate=1` + rates, true, solve.Agrees},
		{`source=[` + astray + `]` + rates, true, solve.AtBound},
		{`source=[` + astray + `]; source.0.rate=1` + rates, false, solve.Agrees},
	} {
		check := must(solve.CheckGradients(t.Context(), d, smoothFlow(t, small, c.settings), solve.CheckOptions{}))[0]
		if t.Logf("%s: %+v", c.settings, check); check.OneSided != c.oneSided || check.Finding() != c.want {
			t.Errorf("%s: one-sided is %v and the finding %q; want %v and %q", c.settings, check.OneSided, check.Finding(), c.oneSided, c.want)
		}
	}
}
