package tracer

import "math"

// Weight is how much of a component a tracer takes from one of a row of cells, along the component's own axis or across it.
// It is zero for a place outside the row. See shaders/tracer_velocity.glsl.
func Weight(place float64, cell, cells int, along bool) float64 {
	at, length := float64(cell), float64(cells)
	switch {
	case place < 0 || place > length || along && cell == 0:
		return 0
	case along:
		return spline(place-at) - spline(place+at) - spline(2*length-place-at)
	}
	return max(1-math.Abs(min(max(place-0.5, 0), length-1)-at), 0)
}

// spline is the quadratic B-spline.
func spline(x float64) float64 {
	if math.Abs(x) < 0.5 {
		return 0.75 - x*x
	}
	rest := max(1.5-math.Abs(x), 0)
	return rest * rest / 2
}
