package control

import (
	"math"

	"backdraft/assets/array"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// overlap is a wind's squared radius over the lattice's squared spacing: enough that equal winds sum to an even force.
const overlap = 1.2

// CalmWinds returns a table of the winds that a scene asks for, all of zero strength. Gaussian ones lie on a
// lattice between two corners. Their strengths may change at the given steps, and in up to maxSpans spans before each.
func CalmWinds(s *scene.Scene, low, high []float64, steps []int, maxSpans int) *scene.Winds {
	table, from := &scene.Winds{Times: []float64{0}, Split: true}, 0
	for _, to := range steps {
		// Spans of equal length where the steps allow it, and fewer where there are very many keyframes.
		most := max(min(maxSpans, 8*maxSpans/len(steps)), 1)
		length := (to - from + most - 1) / most
		for from < to {
			from = min(from+length, to)
			table.Times = append(table.Times, float64(from)*s.Domain.Dt)
		}
	}
	volume, dim := 1.0, len(low)
	for axis := range dim {
		volume *= high[axis] - low[axis]
	}
	spacing, box := math.Pow(volume/float64(s.Wind.Count), 1/float64(dim)), make(lattice.Box, dim)
	for axis := range box {
		box[axis] = max(int(math.Round((high[axis]-low[axis])/spacing)), 1)
	}
	table.Lattice, table.Strengths = box, array.New(len(table.Times)-1, box.Count(), dim)
	if s.Wind.Kind == scene.Spectral {
		return table
	}
	table.Centers, table.Radii = array.New(box.Count(), dim), array.New(box.Count())
	for wind, at := range box.All() {
		table.Radii.Data[wind] = float32(math.Sqrt(overlap) * spacing)
		for axis, n := range box {
			table.Centers.Data[wind*dim+axis] = float32(low[axis] + (high[axis]-low[axis])*(float64(at[axis])+0.5)/float64(n))
		}
	}
	return table
}
