package transport

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
)

// semiLagrangian samples the velocity and the smoke linearly at every step.
func semiLagrangian() scheme {
	return scheme{long: 1, plain: true, newAdvector: func(p *Pass) advector {
		if !p.grid.Boundary().Plain() {
			return newBoundedAdvector(newOneStep(p, true), never)
		}
		return linearAdvector{newOneStep(p, true)}
	}}
}

type linearAdvector struct{ *oneStep }

func (a linearAdvector) advance(flow carrier, force *gpu.Field) {
	a.advanceMaps(flow.flux, nil)
	a.whole(flow.smooth, force)
	a.grid.Project(a.covector, a.covector, grid.TightTolerance)
}
