package follow

import (
	"math"
	"testing"

	"backdraft/assets/array"
	"backdraft/sim/lattice"
)

func TestDriftFindsAShiftAndKeepsTheVolume(t *testing.T) {
	for _, box := range []lattice.Box{{40, 32}, {24, 20, 22}} {
		const shift = 0.6
		smoke, missing := make([]float32, box.Count()), make([]float32, box.Count())
		ball := func(at [3]int, x float64) float32 {
			distance := float64(at[0]-box[0]/2) - x
			for axis := 1; axis < len(box); axis++ {
				distance = math.Hypot(distance, float64(at[axis]-box[axis]/2))
			}
			return float32(0.5 - 0.5*math.Tanh(distance-5))
		}
		for cell, at := range box.All() {
			smoke[cell], missing[cell] = ball(at, 0), ball(at, shift)-ball(at, 0)
		}
		move := newDrift(box, smokeBlur, narrowEddy, wideEddy).undo(smoke, missing)
		mean := lattice.Dot(move[0], smoke) / (&array.Array{Data: smoke}).Sum()
		if !(math.Abs(mean/shift-1) < 0.2) {
			t.Errorf("on %v the smoke is moved by %.2f cells, want %.2f", box, mean, shift)
		}
		for cell, at := range box.All() {
			divergence := 0.0
			for axis, n := range box {
				if divergence -= float64(move[axis][cell]); at[axis]+1 < n {
					divergence += float64(move[axis][cell+box.Stride(axis)])
				}
			}
			if !(math.Abs(divergence) < 1e-5) {
				t.Fatalf("on %v the divergence at %v is %g", box, at, divergence)
			}
		}
	}
}

func TestSampleIsExactOnARamp(t *testing.T) {
	box := lattice.Box{4, 3, 5}
	ramp := array.OnCells(box, 1)
	for cell, at := range box.All() {
		ramp.Data[cell] = float32(at[0] + 10*at[1] + 100*at[2])
	}
	for place, want := range map[[3]float64]float32{{1.5, 0.25, 3.75}: 379, {-2, 7, 4}: 420, {3, 2, 0}: 23} {
		if got := sample(ramp, place); got != want {
			t.Errorf("at %v got %v, want %v", place, got, want)
		}
	}
}
