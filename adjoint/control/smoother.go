package control

import (
	"math"
	"slices"

	"backdraft/sim/lattice"
)

// smoother makes a field from the amplitudes of its cosines, with the short waves held back.
// That does what a solve on a series of finer and finer lattices would.
type smoother struct {
	waves, transposed lattice.Separable
	gains             []float32
}

// squaredWaves is the squared count of half waves along a box's longest side, for these counts along its axes.
func squaredWaves(box lattice.Box, wave [3]int) (squared float64) {
	for axis, n := range box {
		squared += math.Pow(float64(wave[axis]*slices.Max(box))/float64(n), 2)
	}
	return squared
}

// holdBack is the gain of the wave with these counts of half waves along a box's axes.
func holdBack(box lattice.Box, wave [3]int, detail float64) float64 {
	return math.Pow(1+squaredWaves(box, wave)/(detail*detail), -0.75)
}

// modesFor counts the waves along each axis that are worth having.
func modesFor(box lattice.Box, detail float64) lattice.Box {
	return box.Scaled(min(1, 8*detail/float64(slices.Max(box))), 1)
}

func newSmoother(box lattice.Box, detail float64) smoother {
	var s smoother
	modes := modesFor(box, detail)
	for axis, n := range box {
		s.waves = append(s.waves, lattice.NewMatrix(n, modes[axis], func(i, k int) float64 {
			return math.Sqrt(float64(min(k+1, 2))) * math.Cos(math.Pi*float64(k)*(float64(i)+0.5)/float64(n))
		}))
	}
	for _, wave := range modes.All() {
		s.gains = append(s.gains, float32(holdBack(box, wave, detail)))
	}
	s.transposed = s.waves.Transpose()
	return s
}

// newLongWaves is a smoother whose gains fall as a bell, with a deviation in half waves. A few points then decide a field with no cusp at any.
func newLongWaves(box lattice.Box, deviation float64) smoother {
	s := newSmoother(box, deviation)
	for i, wave := range modesFor(box, deviation).All() {
		s.gains[i] = float32(math.Exp(-squaredWaves(box, wave) / (2 * deviation * deviation)))
	}
	return s
}

// expand returns scale times the field of some amplitudes.
func (s smoother) expand(scale float64, x []float64) []float32 {
	field := make([]float32, len(s.gains))
	for i, gain := range s.gains {
		field[i] = gain * float32(scale*x[i])
	}
	if s.waves == nil {
		return field
	}
	return s.waves.Apply(field)
}

// reduce is expand's transpose. It appends to a gradient.
func (s smoother) reduce(gradient []float64, scale float64, field []float32) []float64 {
	if s.waves != nil {
		field = s.transposed.Apply(field)
	}
	for i, gain := range s.gains {
		gradient = append(gradient, scale*float64(gain*field[i]))
	}
	return gradient
}
