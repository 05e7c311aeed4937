package plan

import (
	"math"
	"slices"

	"backdraft/sim/lattice"
)

// modes makes a velocity on a stage from the amplitudes of a stream function's sines,
// or in 3D a vector potential's. They are scaled to favour the smooth ones.
type modes struct {
	box               lattice.Box
	waves, transposed []lattice.Separable // for each plane
	gains, dampings   [][]float32
	// The modes are orthogonal, so a field's energy once it is projected is the sum of these times the squares of its gradient.
	energies []float64
}

// newModes takes the count of half waves along each axis, and the region's sides over its longest.
func newModes(st *stage, counts lattice.Box, sides []float64, falloff float64) *modes {
	m := &modes{box: st.box}
	for _, plane := range st.box.Planes() {
		var waves lattice.Separable
		for axis, n := range st.box {
			waves = append(waves, lattice.NewMatrix(n, counts[axis], func(i, k int) float64 {
				turns, place := slices.Contains(plane[:], axis), float64(i)
				if !turns {
					place += 0.5
				}
				halves, phase := st.wave(axis, k, turns)
				x := st.fraction(axis, place)
				return st.region.taper(axis, x) * math.Cos(math.Pi*halves*x-phase)
			}))
		}
		var gains []float32
		for _, at := range counts.All() {
			gain, energy := st.scales(plane, at, sides, falloff)
			gains, m.energies = append(gains, float32(gain)), append(m.energies, energy)
		}
		m.waves, m.transposed, m.gains = append(m.waves, waves), append(m.transposed, waves.Transpose()), append(m.gains, gains)
	}
	return m
}

// scales returns a mode's gain and its entry in energies.
func (st *stage) scales(plane [2]int, at [3]int, sides []float64, falloff float64) (gain, energy float64) {
	squared, stiffness, norm := 0.0, 0.0, 1.0
	for axis, n := range st.inner {
		halves, _ := st.wave(axis, at[axis], slices.Contains(plane[:], axis))
		squared += halves * halves / (sides[axis] * sides[axis])
		stiffness += math.Pow(2*math.Sin(math.Pi/2*halves/float64(n)), 2)
		if norm *= float64(n); halves >= float64(n) {
			norm = math.Inf(1) // These cells would take it for a longer wave.
		} else if halves > 0 {
			norm /= 2
		}
	}
	if squared == 0 {
		return 0, 0
	}
	// A unit of amplitude moves the fluid a fifth of the region. In cells, a stream function is an area.
	area := float64(st.inner[plane[0]]*st.inner[plane[1]]) / (sides[plane[0]] * sides[plane[1]])
	gain = 0.2 * area / (math.Pi * math.Sqrt(squared)) * math.Pow(1+squared/25, -falloff/2)
	return gain, 1 / (gain * gain * stiffness * norm)
}

// taper brings the flow to rest toward a side of the region that is not a wall.
func (r Region) taper(axis int, x float64) float64 {
	ease := func(x float64) float64 { return math.Sin(math.Pi / 2 * min(x/0.12, 1)) }
	gain := 1.0
	if r.low[axis] > 0 {
		gain *= ease(x)
	}
	if r.high[axis] < 1 {
		gain *= ease(1 - x)
	}
	return gain
}

func (m *modes) len() int { return len(m.gains) * len(m.gains[0]) }

func (m *modes) damped(plane int, potential []float32) []float32 {
	for i := 0; m.dampings != nil && i < len(potential); i++ {
		potential[i] *= m.dampings[plane][i]
	}
	return potential
}

func (m *modes) velocity(x []float64) lattice.Vectors {
	var spin lattice.Spin
	for plane, gains := range m.gains {
		amplitudes := make([]float32, len(gains))
		for i, gain := range gains {
			amplitudes[i] = gain * float32(x[plane*len(gains)+i])
		}
		spin = append(spin, m.damped(plane, m.waves[plane].Apply(amplitudes)))
	}
	return m.box.CurlTranspose(spin)
}

// gradient is velocity's transpose. It appends to a gradient.
func (m *modes) gradient(gradient []float64, byVelocity lattice.Vectors) []float64 {
	for plane, spin := range m.box.Curl(byVelocity) {
		for i, v := range m.transposed[plane].Apply(m.damped(plane, spin)) {
			gradient = append(gradient, float64(v*m.gains[plane][i]))
		}
	}
	return gradient
}
