package levelset

import "math"

// Spread shares an amount among the window's cells around a place in the whole lattice.
func (s *Shape) Spread(to []float64, place [3]float64, amount float64) {
	s.eachCorner(place, func(cell int, weight float64) { to[cell] += weight * amount })
}

// At interpolates values on the window, which are zero beyond it.
func (s *Shape) At(values []float32, place [3]float64) (value float32) {
	s.eachCorner(place, func(cell int, weight float64) { value += float32(weight) * values[cell] })
	return value
}

func (s *Shape) eachCorner(place [3]float64, visit func(cell int, weight float64)) {
	for corner := range 1 << len(s.Box) {
		cell, weight := 0, 1.0
		for axis, n := range s.Box {
			x := place[axis] - float64(s.First[axis]) - 0.5
			at := int(math.Floor(x)) + corner>>axis&1
			if cell, weight = cell+at*s.Stride(axis), weight*(1-math.Abs(x-float64(at))); at < 0 || at >= n {
				weight = 0
			}
		}
		if weight > 0 {
			visit(cell, weight)
		}
	}
}

// Gradient turns derivatives by the outline's motion outward, spread on the window, into one by the last Displace's field.
func (s *Shape) Gradient(byOutward []float64) []float32 {
	gradient := make([]float32, s.Count())
	for cell, at := range s.All() {
		if byOutward[cell] != 0 {
			gradient[cell] = float32(byOutward[cell]) * s.freedom[cell] / s.slope(cell, at)
		}
	}
	_, growth := s.trace()
	s.addLinear(gradient, growth, -1, s.linearFor(growth, s.momentsOf(gradient)))
	return gradient
}

// Motion is how a small further displacement would move the outline outward. It is zero beyond two of the flow's cells from that.
func (s *Shape) Motion(outward []float32) []float32 {
	_, growth := s.trace()
	motion, change := make([]float32, s.Count()), make([]float32, s.Count())
	for cell, by := range outward {
		motion[cell], change[cell] = s.freedom[cell]*by, growth[cell]*by
	}
	s.addLinear(motion, s.freedom, -1, s.linearFor(growth, s.momentsOf(change)))
	for cell, level := range s.level {
		if math.Abs(float64(level)) > 2*s.limits.Cell {
			motion[cell] = 0
		}
	}
	return motion
}
