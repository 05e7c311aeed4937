package scene

import "slices"

// New returns an empty scene on these cells, with every default.
func New(cells ...int) *Scene {
	s := withDefaults[Scene]()
	s.Domain.Cells = slices.Clone(cells)
	return &s
}

// NewVortex returns a vortex with the default strength and radius.
func NewVortex(center ...float64) Vortex {
	v := withDefaults[Vortex]()
	v.Center = slices.Clone(center)
	return v
}

// NewRing returns a ring of the default size that travels along x.
func NewRing(center ...float64) Ring {
	r := withDefaults[Ring]()
	r.Center = slices.Clone(center)
	return r
}

// NewSource returns a source of this shape that emits at the default rate, and never stops.
func NewSource(shape *Shape) Source {
	s := withDefaults[Source]()
	s.Shape = shape
	return s
}

// NewTurbulence returns turbulence of the default strength and size.
func NewTurbulence() *Turbulence { return new(withDefaults[Turbulence]()) }

// NewForce returns the goal of a small force on an obstacle, along a direction.
func NewForce(obstacle int, along ...float64) Force {
	f := withDefaults[Force]()
	f.Obstacle, f.Along = obstacle, slices.Clone(along)
	return f
}

// Varies reports whether a solve may vary this unknown.
func (s *Scene) Varies(unknown Unknown) bool { return slices.Contains(s.Solve.Vary, unknown) }
