package plan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/internal/stack"
	"backdraft/sim/lattice"
)

// modes makes a velocity on a layout from the amplitudes of a stream function's sines,
// or in 3D a vector potential's. They are scaled to favour the smooth ones.
type modes struct {
	gains []float64 // from an amplitude to a sine's weight, a plane after a plane
	// The modes are orthogonal, so the energy of a field's part in them is the sum of these times the squares of its projections.
	energies []float64

	staging           stack.Values // room for weights on their way to the device
	weights, curl     *stack.Stack
	waves, transposed *stack.Map
	damping           *stack.Stack // nil with no obstacles
}

// newModes takes the shape of the potential.
func (m *model) newModes(edges stack.Shape) *modes {
	lay, made := m.layout, &modes{staging: stack.Zeros(stack.Shape{Box: m.counts, Parts: edges.Parts, Groups: edges.Groups})}
	low, sides := m.region.Corners(m.scene.Domain)
	floats.Sub(sides, low)
	floats.Scale(1/floats.Max(sides), sides)
	var waves, transposed []lattice.Separable
	var damping [][]float32
	for _, plane := range lay.box.Planes() {
		sines := lay.sines(plane, m.counts)
		waves, transposed = append(waves, sines), append(transposed, sines.Transpose())
		for _, at := range m.counts.All() {
			gain, energy := lay.scales(plane, at, sides, m.falloff())
			made.gains, made.energies = append(made.gains, gain), append(made.energies, energy)
		}
		if m.damping != nil {
			damping = append(damping, lay.covered.crop(m.grid.Box, lay.box, nil, plane[:]).Apply(m.damping))
		}
	}
	made.weights, made.curl = m.owner.New(made.staging.Shape), m.owner.New(edges)
	made.waves, made.transposed = m.owner.NewMap(made.staging.Shape, waves...), m.owner.NewMap(edges, transposed...)
	if damping != nil {
		made.damping = m.owner.Constant(lay.box, damping)
	}
	return made
}

// sines maps the weights of so many waves along each axis to the potential in a plane.
func (lay *layout) sines(plane [2]int, counts lattice.Box) (waves lattice.Separable) {
	for axis, n := range lay.box {
		waves = append(waves, lattice.NewMatrix(n, counts[axis], func(i, k int) float64 {
			turns, place := slices.Contains(plane[:], axis), float64(i)
			if !turns {
				place += 0.5
			}
			halves, phase := lay.wave(axis, k, turns)
			x := lay.fraction(axis, place)
			return lay.region.taper(axis, x) * math.Cos(math.Pi*halves*x-phase)
		}))
	}
	return waves
}

// scales returns a mode's gain and its entry in energies, given the region's sides over its longest.
func (lay *layout) scales(plane [2]int, at [3]int, sides []float64, falloff float64) (gain, energy float64) {
	squared, stiffness, norm := 0.0, 0.0, 1.0
	for axis, n := range lay.inner {
		halves, _ := lay.wave(axis, at[axis], slices.Contains(plane[:], axis))
		squared += halves * halves / (sides[axis] * sides[axis])
		stiffness += math.Pow(2*math.Sin(math.Pi/2*halves/float64(n)), 2)
		norm *= float64(n)
		if halves >= float64(n) {
			norm = math.Inf(1) // These cells would take it for a longer wave.
		} else if halves > 0 {
			norm /= 2
		}
	}
	if squared == 0 {
		return 0, 0
	}
	// A unit of amplitude moves the fluid a fifth of the region. In cells, a stream function is an area.
	area := float64(lay.inner[plane[0]]*lay.inner[plane[1]]) / (sides[plane[0]] * sides[plane[1]])
	gain = 0.2 * area / (math.Pi * math.Sqrt(squared)) * math.Pow(1+squared/25, -falloff/2)
	return gain, 1 / (stiffness * norm)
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

func (m *modes) len() int { return len(m.gains) }

// potential sums the sines with some weights.
func (m *modes) potential(weights stack.Values) *stack.Stack {
	return m.waves.Apply(m.weights.Upload(weights)).Multiply(m.damping)
}

// project dots a field with each mode's velocity. It is the adjoint of potential and its curl.
func (m *modes) project(field *stack.Stack) *stack.Stack {
	return m.transposed.Apply(m.curl.Compute("plan_curl", nil, field.In("field")).Multiply(m.damping))
}
