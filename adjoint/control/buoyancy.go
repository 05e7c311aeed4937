package control

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// buoyancyKind varies each of its components. Its gradient is Σ ξu* over the steps.
func buoyancyKind() kind {
	return quantityKind{
		unknown: scene.VaryBuoyancy, keys: "domain.buoyancy", gather: gatherBuoyancy,
		// Half the present buoyancy, or else one that lifts smoke about a tenth of the domain by the last goal.
		stride: func(s Setting, q scene.Quantity) float64 {
			return max(floats.Norm(q.Value, 2)/2, 0.4*s.Grid.Domain.Width/math.Pow(s.duration(), 2))
		},
		idle: func(s *scene.Scene) string {
			if s.Smoke == nil && s.Footage == nil && len(s.Sources)+len(s.Follows) == 0 {
				return "there is no smoke to be buoyant; add a [smoke] or a [[source]]"
			}
			return ""
		},
	}.kind()
}

func gatherBuoyancy(s Setting, _ *scene.Scene, by []derivative) Gatherer {
	g, own := s.Grid, s.Grid.Device.Scope()
	var units []*gpu.Field
	for axis := range g.Box {
		unit := g.Vectors()
		for face := range unit[axis] {
			unit[axis][face] = 1
		}
		units = append(units, own.Keep(g.UploadAll(unit)))
	}
	var back *adjoint.Backward
	sums := products{grid: g}
	return Gatherer{
		Visit: func(pass *adjoint.Backward) { back = pass },
		Step: func(step int, _, adjoint *gpu.Field) {
			flow, _ := back.Midpoint()
			weighed := g.WeighBySmoke(adjoint.Like(), adjoint, flow.Smoke)
			defer weighed.Release()
			from, to := g.Seconds(step)
			for axis, unit := range units {
				sums.send(weighed, unit, func(sum float64) { by[0].add(from, to, axis, sum*g.Domain.Dt/g.Speed()) })
			}
		},
		Gradient: func(lattice.Vectors) []float64 {
			sums.queue.Flush()
			own.Close()
			return nil
		},
	}
}
