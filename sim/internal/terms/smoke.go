package terms

import (
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
	"backdraft/sim/scene"
)

// smokeKind may have three colours.
var smokeKind = scalarKind{
	name:  "smoke",
	first: func(g grid.Operators, _ *scene.Scene) *array.Array { return g.Setup().Smoke },
	terms: []termMaker{newEmission, newFeeding, newSmokeBuoyancy, newSmokeFade, newSmokeDiffusion, newSceneTurbulence},
}

// newSmokeBuoyancy keeps a buoyancy of zero if that is varied, since its gradient needs the smoke at every step.
func newSmokeBuoyancy(g grid.Operators, s *scene.Scene, _ *gpu.Scope) Term {
	if !s.Domain.Buoyant() && !s.Varies(scene.VaryBuoyancy) {
		return nil
	}
	return buoyancy{onScalar{g, Smoke}, func(from, to float64) []float64 { return s.Domain.During(from, to).Buoyancy }}
}

func newSmokeFade(g grid.Operators, s *scene.Scene, _ *gpu.Scope) Term {
	if s.Domain.Fade == 0 {
		return nil
	}
	return fade{onScalar{g, Smoke}, func(from, to float64) float64 { return s.Domain.During(from, to).Fade }}
}

func newSmokeDiffusion(g grid.Operators, s *scene.Scene, _ *gpu.Scope) Term {
	if s.Domain.Diffusivity == 0 {
		return nil
	}
	return diffusion{onScalar{g, Smoke}, func(from, to float64) float64 { return s.Domain.During(from, to).Diffusivity }}
}
