package sim

import "backdraft/shaders/gpu"

// semiLagrangian samples the velocity and the smoke linearly at every step.
func semiLagrangian() scheme {
	return scheme{long: 1, plain: true, newAdvector: func(p *Pass) advector { return linearAdvector{newOneStep(p, true)} }}
}

type linearAdvector struct{ *oneStep }

func (a linearAdvector) advance(velocity, force *gpu.Field) {
	a.long.advance(velocity, nil)
	a.whole(velocity, force)
	a.project(a.covector, a.covector)
}
