package grid

import "math"

func FacePlace(component, axis, cell int) float64 {
	if axis == component {
		return float64(cell)
	}
	return float64(cell) + 0.5
}

// HalfWaves is how many half waves the spectral winds at a place in their lattice have along an axis.
// Only whole waves fit between periodic sides, so there the places pair up, as a sine and a cosine.
func HalfWaves(place int, periodic bool) int {
	if periodic {
		return place + place%2
	}
	return place
}

// Mode is a sine along a component's own axis and a cosine across, as suits free-slip walls.
func (g Operators) Mode(component, axis, cell, k int) float64 {
	return g.WaveOf(component, axis, cell, k, false)
}

// WaveOf is mode along an axis that may be periodic.
func (g Operators) WaveOf(component, axis, cell, k int, periodic bool) float64 {
	n, waves := g.Box[axis], HalfWaves(k, periodic)
	angle := math.Pi * (float64(waves)*FacePlace(component, axis, cell)/float64(n) - float64(waves-k)/2)
	switch {
	case waves >= n:
		return 0 // The grid would take it for a longer wave.
	case axis == component:
		return math.Sin(angle)
	}
	return math.Cos(angle)
}
