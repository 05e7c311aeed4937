package pullback_test

import (
	"math"
	"testing"

	"backdraft/adjoint/pullback"
	"backdraft/assets/array"
	"backdraft/sim/lattice"
)

// From rest the flow is linear in a small velocity, so the two passes must be each other's transpose.
func TestBothEndsOfAPeriodicSeamHaveTheirTrueDerivatives(t *testing.T) {
	m, s := open(t, `domain.cells=[16,12]; boundary.all="periodic"`)
	const small = 1e-3
	ends := func(axis int, last bool) array.Faces {
		faces := array.OnFaces(s.Domain.Cells)
		first, along, across := 0, [2]int{17, 1}[axis], [2]int{16, 12 * 16}[axis]
		if last {
			first += across
		}
		for i, n := 0, s.Domain.Cells[1-axis]; i < n; i++ {
			faces[axis].Data[first+i*along] = small
		}
		return faces
	}
	for i := range 8 {
		axis := i / 4
		in, weights := ends(axis, i&1 == 0), ends(axis, i&2 == 0)
		last, tape, err := m.Record(t.Context(), pullback.Inputs{State: pullback.State{Velocity: in}}, pullback.Span{Steps: 2})
		if err != nil {
			t.Fatal(err)
		}
		by := must(tape.Backward(t.Context(), pullback.State{Velocity: weights}))
		got, want := lattice.Dot(by.Velocity[axis].Data, in[axis].Data), lattice.Dot(last.Velocity[axis].Data, weights[axis].Data)
		if !(math.Abs(got-want) <= 0.01*math.Abs(want)) {
			t.Errorf("case %d: the derivative is %.3g, and the difference %.3g", i, got/small/small, want/small/small)
		}
	}
}
