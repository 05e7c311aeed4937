package terms

import (
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
	"backdraft/sim/scene"
)

// temperatureKind is in degrees above the surroundings, and may be below zero.
var temperatureKind = scalarKind{
	name: "temperature",
	first: func(g grid.Operators, s *scene.Scene) *array.Array {
		if s.Heat == nil || s.Heat.First == nil {
			return nil
		}
		return array.Resample(s.Heat.First, g.Box)
	},
	terms: []termMaker{newConduction, newHeatBuoyancy, newCooling, newHeating},
}

// newConduction is there even with no diffusivity, so that a temperature is always carried at every step.
func newConduction(g grid.Operators, s *scene.Scene, own *gpu.Scope) Term {
	heat := s.Heating()
	if heat == nil {
		return nil
	}
	within := diffusion{onScalar{g, Temperature}, func(_, _ float64) float64 { return heat.Diffusivity }}
	return newWallDiffusion(within, s, s.Heaters(), own)
}

func newHeatBuoyancy(g grid.Operators, s *scene.Scene, _ *gpu.Scope) Term {
	if s.Heat == nil || s.Heat.Buoyancy == nil {
		return nil
	}
	return buoyancy{onScalar{g, Temperature}, func(_, _ float64) []float64 { return s.Heat.Buoyancy }}
}

func newCooling(g grid.Operators, s *scene.Scene, _ *gpu.Scope) Term {
	if s.Heat == nil || s.Heat.Cooling == 0 {
		return nil
	}
	return fade{onScalar{g, Temperature}, func(_, _ float64) float64 { return s.Heat.Cooling }}
}

func newHeating(g grid.Operators, s *scene.Scene, own *gpu.Scope) Term {
	return newRelaxation(onScalar{g, Temperature}, s, func(source scene.Source) *float64 { return source.Temperature }, own)
}
