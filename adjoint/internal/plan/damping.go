package plan

import (
	"math"
	"slices"

	"backdraft/sim/lattice"
)

// obstacleDamping returns a factor at each cell that rises smoothly from 0 at the obstacles to 1 at a distance in cells.
// A stream function times it makes a flow that rests near them, with no sharp corner for the winds to imitate.
func obstacleDamping(box lattice.Box, solid []bool, rest, distance float64) []float32 {
	reach := int(math.Ceil(rest + distance))
	squared := make([]float32, len(solid))
	for cell := range squared {
		if !solid[cell] {
			squared[cell] = float32(reach * reach)
		}
	}
	for axis, n := range box {
		before, stride := slices.Clone(squared), box.Stride(axis)
		for cell, at := range box.All() {
			for d := max(-reach, -at[axis]); d <= min(reach, n-1-at[axis]); d++ {
				squared[cell] = min(squared[cell], before[cell+d*stride]+float32(d*d))
			}
		}
	}
	for cell, s := range squared {
		t := min(max((math.Sqrt(float64(s))-rest)/distance, 0), 1)
		squared[cell] = float32(math.Sin(t * math.Pi / 2))
	}
	return squared
}
