package body

import (
	"math"
	"testing"

	"backdraft/sim/lattice"
)

// A shape that was painted on coarser cells has such an edge.
func TestASoftEdgeIsNoThinPart(t *testing.T) {
	box, centre := lattice.Box{40, 40, 40}, Vec{20.2, 19.9, 20}
	for _, softness := range []float64{1, 3, 4} {
		cover := make([]float32, box.Count())
		for cell, at := range box.All() {
			cover[cell] = float32(0.5 + 0.5*math.Tanh(2*(8-centre.Plus(-1, box.Center(at)).Length())/softness))
		}
		d := NewDrawn(cover, box, Vec{}, 0.5, false)
		if gap := d.Distance(Vec{}.Plus(0.5, centre.Plus(8, Along(0)))); d.Thickened || !(math.Abs(gap) < 0.1) {
			t.Errorf("an edge %g cells soft is %g from its place, and thickened is %v", softness, gap, d.Thickened)
		}
	}
}
