package document

import (
	"slices"

	"backdraft/sim/scene"
)

// plumeSeconds is the time that a plume takes to rise through the box and curl.
const plumeSeconds = 2.5

// AddSource adds a shape as a source. The first one brings buoyancy, unless something else already drives the flow.
// In an empty scene it brings the rest of what a plume needs too.
func AddSource(s *scene.Scene, shape *scene.Shape) Slot {
	side := slices.Min(s.Domain.Extent())
	upward := func(amount float64) []float64 { return []float64{0, amount * side, 0}[:s.Domain.Dim()] }
	source := scene.Source{Shape: shape, Rate: 2}
	if Empty(s) {
		s.Domain.Dt = max(s.Domain.Dt, plumeSeconds/float64(s.Domain.Steps))
		s.Turbulence = &scene.Turbulence{Strength: 0.3 * side, Size: 0.14 * side, Seed: 1}
		s.Domain.Buoyancy, source.Velocity, source.Rate = upward(0.7), upward(0.3), 3
		if s.Boundary.Side(1, true).Kind == scene.Slip {
			s.Boundary.Set(1, true, scene.Side{Kind: scene.OpenSide})
		}
	} else if !s.Driven() {
		s.Domain.Buoyancy = upward(0.7)
	}
	s.Sources = append(s.Sources, source)
	return Slot{Source, len(s.Sources) - 1}
}

// Empty reports whether a scene has no smoke and no motion, so that nothing in it depends on its time step.
func Empty(s *scene.Scene) bool { return Still(s) && !HasSmoke(s) }
