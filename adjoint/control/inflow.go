package control

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// inflow varies every component of each inflow's velocity. Its gradient is the adjoint's stress on that side.
type inflow struct{ Setting }

func inflowKind() kind {
	return kind{
		control: func(s Setting) Control { return inflow{s} },
		idle: func(s *scene.Scene) string {
			if len(inflowsOf(s)) == 0 {
				return "no side is an inflow; add one under [boundary], as in left = { inflow = [1, 0] }"
			}
			return ""
		},
		keep:    func(s *scene.Scene, v *Values) { v.Numbers[scene.VaryInflow] = inflowsOf(s) },
		restore: func(s *scene.Scene, v *Values) { setInflows(s, v.Numbers[scene.VaryInflow]) },
	}
}

func eachInflow(s *scene.Scene, visit func(axis, end int, side scene.Side)) {
	for i := range 2 * s.Domain.Dim() {
		if side := s.Boundary.Side(i/2, i%2 == 1); side.Kind == scene.Inflow {
			visit(i/2, i%2, side)
		}
	}
}

// inflowsOf lays their velocities end to end.
func inflowsOf(s *scene.Scene) (velocities []float64) {
	eachInflow(s, func(_, _ int, side scene.Side) { velocities = append(velocities, side.Velocity...) })
	return velocities
}

func setInflows(s *scene.Scene, velocities []float64) {
	eachInflow(s, func(axis, end int, side scene.Side) {
		side.Velocity, velocities = slices.Clone(velocities[:len(side.Velocity)]), velocities[len(side.Velocity):]
		s.Boundary.Set(axis, end == 1, side)
	})
}

func (c inflow) Len() int { return len(inflowsOf(c.Base)) }

// stride is a third of the present speed, or else one that carries smoke a tenth of the domain by the last goal.
func (c inflow) stride() float64 {
	return max(floats.Norm(inflowsOf(c.Base), 2)/3, 0.1*c.Grid.Domain.Width/c.duration())
}

func (c inflow) Set(s *scene.Scene, x []float64) {
	velocities := inflowsOf(c.Base)
	floats.AddScaled(velocities, c.stride(), x)
	setInflows(s, velocities)
}

// gatherBoundary makes a gradient of the derivatives that a backward pass has gathered by its end.
func gatherBoundary(length int, gradient func(*sim.BoundaryGradient) []float64) Gatherer {
	var back *adjoint.Backward
	return Gatherer{
		Visit: func(pass *adjoint.Backward) { back = pass },
		Gradient: func(lattice.Vectors) []float64 {
			if back.Boundary() == nil {
				return make([]float64, length)
			}
			return gradient(back.Boundary())
		},
	}
}

func (c inflow) Gather(s *scene.Scene) Gatherer {
	return gatherBoundary(c.Len(), func(by *sim.BoundaryGradient) (gradient []float64) {
		eachInflow(s, func(axis, end int, side scene.Side) {
			gradient = append(gradient, by.Inflows[axis][end][:len(side.Velocity)]...)
		})
		floats.Scale(c.stride(), gradient)
		return gradient
	})
}
