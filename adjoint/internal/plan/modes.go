package plan

import (
	"math"
	"slices"

	"backdraft/sim/lattice"
)

// modes makes a velocity on a region's cells from the amplitudes of a stream function's sines,
// or in 3D a vector potential's. They are scaled to favour the smooth ones.
type modes struct {
	box               lattice.Box
	waves, transposed []lattice.Separable // for each plane
	gains, dampings   [][]float32
}

// newModes takes the count of half waves along each axis, and the region's sides over its longest.
func newModes(r Region, box, counts lattice.Box, sides []float64) *modes {
	m := &modes{box: box}
	for _, plane := range box.Planes() {
		var waves lattice.Separable
		for axis, n := range box {
			waves = append(waves, lattice.NewMatrix(n, counts[axis], func(i, k int) float64 {
				if !slices.Contains(plane[:], axis) {
					x := (float64(i) + 0.5) / float64(n)
					return r.taper(axis, x) * math.Cos(math.Pi*float64(k)*x)
				}
				x := float64(i) / float64(n)
				return r.taper(axis, x) * math.Sin(math.Pi*float64(k+1)*x)
			}))
		}
		var gains []float32
		for _, at := range counts.All() {
			squared := 0.0
			for axis := range box {
				if slices.Contains(plane[:], axis) {
					at[axis]++
				}
				squared += math.Pow(float64(at[axis])/sides[axis], 2)
			}
			// A unit of amplitude moves the fluid a fifth of the region. In cells, a stream function is an area.
			area := float64(box[plane[0]]*box[plane[1]]) / (sides[plane[0]] * sides[plane[1]])
			gains = append(gains, float32(0.2*area/(math.Pi*math.Sqrt(squared))*math.Pow(1+squared/25, -0.75)))
		}
		m.waves, m.transposed, m.gains = append(m.waves, waves), append(m.transposed, waves.Transpose()), append(m.gains, gains)
	}
	return m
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
