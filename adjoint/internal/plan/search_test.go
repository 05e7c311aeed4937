package plan

import (
	"math"
	"slices"
	"testing"
)

func TestTheRestOfATransitionKeepsItsVelocity(t *testing.T) {
	// One mode, whose amplitude is a distance over the whole transition.
	for name, c := range map[string]struct {
		transition transition
		want       []float64
	}{
		"a free end":     {transition{steps: 40, free: 2, amplitudes: []float64{4, 12}}, []float64{10.0 / 3, 14.0 / 3, 6}},
		"an end at rest": {transition{steps: 60, free: 2, amplitudes: []float64{4, 15}, last: [][]float32{}}, []float64{25.0 / 6, 20.0 / 6, 15.0 / 6, 10.0 / 6, 5.0 / 6}},
	} {
		got := c.transition.rest(20).amplitudes
		if !slices.EqualFunc(got, c.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
