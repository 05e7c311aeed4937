package control

import (
	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// inflowKind varies every component of each inflow's velocity. Its gradient is the adjoint's stress on that side.
func inflowKind() kind {
	return quantityKind{
		unknown: scene.VaryInflow, keys: "boundary.*.inflow", gather: gatherInflows,
		// A third of the present speed, or else one that carries smoke a tenth of the domain by the last goal.
		stride: func(s Setting, q scene.Quantity) float64 {
			return max(floats.Norm(q.Value, 2)/3, 0.1*s.Grid.Domain.Width/s.duration())
		},
		idle: func(s *scene.Scene) string {
			if !s.Boundary.Has(scene.Inflow, s.Domain.Dim()) {
				return "no side is an inflow; add one under [boundary], as in left = { inflow = [1, 0] }"
			}
			return ""
		},
	}.kind()
}

func gatherInflows(_ Setting, s *scene.Scene, by []derivative) Gatherer {
	return gatherBoundary(0, func(found *sim.BoundaryGradient) []float64 {
		for i := range 2 * s.Domain.Dim() {
			if s.Boundary.Side(i/2, i%2 == 1).Kind != scene.Inflow {
				continue
			}
			for knot, slope := range found.InflowKnots[i/2][i%2] {
				copy(by[0].knots[knot], slope[:])
			}
			by = by[1:]
		}
		return nil
	})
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
