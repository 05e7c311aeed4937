package sim_test

import (
	"slices"
	"testing"

	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

// Once the host knows the flow's speed, a frame is found only near the smoke.
func TestAFrameIsTheSameInAWindowAsOnTheWholeGrid(t *testing.T) {
	d := gputest.Device(t)
	for _, cells := range [][]int{{150, 97}, {56, 30, 27}} {
		s := stirred(14, 0.02, cells...)
		s.Smoke = scene.BallShape([]float64{0.4, 0.3, 0.25}[:len(cells)], 0.06)
		if len(cells) == 3 {
			ring := scene.NewRing(0.35, 0.27, 0.24)
			ring.Radius, ring.Core, ring.Circulation = 0.12, 0.06, 0.2
			s.Vortices, s.Rings = nil, []scene.Ring{ring}
		}
		whole, near := start(t, d, s), start(t, d, s)
		first := near.smoke()
		for near.At() < s.Domain.Steps {
			whole.Step()
			near.Step()
			if near.Courant(); !slices.Equal(near.smoke().Data, whole.smoke().Data) {
				t.Fatalf("on %v the frames differ at step %d", cells, near.At())
			}
		}
		if moved := gap(near.smoke().Data, first.Data); !(moved > 0.5) || !(near.Courant() < 2) {
			t.Errorf("on %v the smoke changed by only %g, or the window was the whole box at a Courant number of %g", cells, moved, near.Courant())
		}
	}
}
