package control

import (
	"math"
	"slices"

	"backdraft/adjoint"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// viscosity varies by a factor, or from zero by a sum. Its gradient is Σ u*·Δu over the steps.
type viscosity struct{ Setting }

func viscosityKind() kind {
	return kind{
		control: func(s Setting) Control { return viscosity{s} },
		idle: func(s *scene.Scene) string {
			stirred := slices.ContainsFunc(s.Solve.Vary, func(u scene.Unknown) bool { return u != scene.VaryViscosity && Idle(s, u) == "" })
			if AtRest(s) && s.Solve.Guess == 0 && !stirred {
				return "the fluid is at rest; add a velocity, a vortex or winds"
			}
			return ""
		},
		keep:    func(s *scene.Scene, v *Values) { v.Viscosity = s.Domain.Viscosity },
		restore: func(s *scene.Scene, v *Values) { s.Domain.Viscosity = v.Viscosity },
	}
}

func (viscosity) Len() int { return 1 }

func (v viscosity) Ways() []float64 { return []float64{way(v.Base.Domain.Viscosity == 0, false)} }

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
	sum := v.Grid.NewViscosityGradient(s.Domain.Viscosity)
	slope := s.Domain.Viscosity
	if v.Base.Domain.Viscosity == 0 {
		slope = v.first()
	}
	var back *adjoint.Backward
	return Gatherer{
		Visit: func(pass *adjoint.Backward) { back = pass },
		Step:  func(_ int, velocity, adjoint *gpu.Field) { sum.Add(velocity, adjoint) },
		Gradient: func(lattice.Vectors) []float64 {
			total := sum.Finish()
			if by := back.Boundary(); by != nil {
				total += by.Viscosity
			}
			return []float64{total * slope}
		},
	}
}
