package plan

import "backdraft/sim/lattice"

// between returns the knot before a fraction of the time, and how far that is toward the next.
func between(knots int, fraction float64) (int, float64) {
	place := fraction * float64(knots-1)
	knot := min(int(place), knots-2)
	return knot, place - float64(knot)
}

// blend is the velocity at a fraction of the time, which is linear between knots.
func blend(knots []lattice.Vectors, fraction float64) lattice.Vectors {
	knot, toward := between(len(knots), fraction)
	field := make(lattice.Vectors, len(knots[0]))
	field.Add(1-toward, knots[knot])
	field.Add(toward, knots[knot+1])
	return field
}

// each applies a map to each component.
func each(maps []lattice.Separable, field lattice.Vectors) (mapped lattice.Vectors) {
	for axis, values := range field {
		mapped = append(mapped, maps[axis].Apply(values))
	}
	return mapped
}
