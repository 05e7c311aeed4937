package control

import (
	"math"

	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// viscosity varies by a factor, or from zero by a sum. Its gradient is Σ u*·Δu over the steps.
type viscosity struct{ Setting }

func (viscosity) Len() int { return 1 }

// first is a viscosity that smooths over a twentieth of the domain by the last goal.
func (v viscosity) first() float64 {
	return v.Grid.Domain.Width * v.Grid.Domain.Width / 400 / v.duration()
}

func (v viscosity) Set(s *scene.Scene, x []float64) {
	s.Domain.Viscosity = v.Base.Domain.Viscosity * math.Exp(x[0])
	if v.Base.Domain.Viscosity == 0 {
		s.Domain.Viscosity = max(x[0], 0) * v.first()
	}
}

func (v viscosity) Gather(s *scene.Scene) Gatherer {
	g, sum := v.Grid, 0.0
	slope := s.Domain.Viscosity
	if v.Base.Domain.Viscosity == 0 {
		slope = v.first()
	}
	return Gatherer{
		Step: func(_ int, velocity, adjoint *gpu.Field) {
			laplacian := g.Laplacian(velocity, g.CellViscosity(s.Domain.Viscosity))
			defer laplacian.Release()
			sum += g.Dot(adjoint, laplacian)
		},
		Gradient: func(lattice.Vectors) []float64 {
			return []float64{sum * slope * g.Domain.Dt / math.Pow(g.Domain.CellSize(), 2)}
		},
	}
}
