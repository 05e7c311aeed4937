package stack

import (
	"math"
	"math/rand/v2"
	"testing"

	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/lattice"
)

func TestAMapAndADotAgreeWithTheHosts(t *testing.T) {
	owner, random := &Owner{Device: gputest.Device(t)}, rand.New(rand.NewPCG(1, 2))
	defer owner.Close()
	for _, box := range []lattice.Box{{21, 9}, {7, 1, 18}} {
		given := Zeros(Shape{box, 2, 2})
		for i := range given.Data {
			given.Data[i] = float32(random.NormFloat64())
		}
		// Each part has its own bands, and some rows are empty.
		maps := make([]lattice.Separable, given.Parts)
		for part := range maps {
			for _, n := range box {
				maps[part] = append(maps[part], lattice.NewMatrix(n+6, n, func(row, column int) float64 {
					return max(2+float64(part)-math.Abs(float64(row-column)), 0) * random.NormFloat64()
				}))
			}
		}
		field, first, second := owner.Of(given), owner.NewMap(given.Shape, maps...), owner.NewMap(given.Shape, maps...)
		doubled := second.ApplyAndAdd(field, first.Apply(field))
		found := Read(doubled, owner.NewSums(doubled.Shape).Dot(doubled, doubled))
		for slot := range Lanes * given.Groups {
			squares := 0.0
			for part, values := range given.Get(slot) {
				got := found[0].Get(slot)[part]
				for cell, half := range maps[part].Apply(values) {
					if !(math.Abs(float64(got[cell]-2*half)) < 1e-3) {
						t.Fatalf("%v, slot %d, part %d, cell %d: got %g, want %g", box, slot, part, cell, got[cell], 2*half)
					}
				}
				squares += lattice.Dot(got, got)
			}
			if got := found[1].TotalOf(slot); !(math.Abs(got/squares-1) < 1e-5) {
				t.Errorf("%v, slot %d: the squares sum to %g, want %g", box, slot, got, squares)
			}
		}
	}
}
