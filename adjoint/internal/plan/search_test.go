package plan

import (
	"math"
	"slices"
	"testing"
)

func TestTheRestOfALegKeepsItsVelocity(t *testing.T) {
	// One mode, whose amplitude is a distance over the whole leg.
	for name, c := range map[string]struct {
		leg  leg
		want []float64
	}{
		"a free end":     {leg{steps: 40, free: 2, amplitudes: []float64{4, 12}}, []float64{3, 4, 5, 6}},
		"an end at rest": {leg{steps: 60, free: 2, amplitudes: []float64{4, 15}, last: [][]float32{}}, []float64{4, 3, 2, 1}},
	} {
		got := c.leg.rest(20).amplitudes
		if !slices.EqualFunc(got, c.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
