package scene

import "slices"

// New returns an empty scene on these cells, with every default.
func New(cells ...int) *Scene {
	return &Scene{
		Domain: Domain{Cells: slices.Clone(cells), Width: 1, Steps: 100, Dt: 0.01},
		Method: Method{Scheme: LongShort, Long: 10, Short: 1, Modes: 32},
		Wind:   Wind{Kind: Gaussian, Count: 3000},
		Solve:  Solve{Vary: []Unknown{VaryWind}, Start: FromPlan, Seed: 1},
		Look:   Look{Smoke: "#f2ede4", Backdrop: "#101218"},
	}
}

// NewVortex returns a vortex with the default strength and radius.
func NewVortex(center ...float64) Vortex {
	return Vortex{Center: slices.Clone(center), Strength: 0.006, Radius: 0.04}
}

// NewRing returns a ring of the default size that travels along x.
func NewRing(center ...float64) Ring {
	return Ring{Center: slices.Clone(center), Normal: []float64{1, 0, 0}, Radius: 0.21, Core: 0.05, Circulation: 0.1}
}

// Varies reports whether a solve may vary this unknown.
func (s *Scene) Varies(unknown Unknown) bool { return slices.Contains(s.Solve.Vary, unknown) }
