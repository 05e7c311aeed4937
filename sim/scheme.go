package sim

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// advector carries a pass's covector, and keeps it free of divergence. A force may be nil.
type advector interface {
	// halfway finds the covector half a step on, projected.
	halfway(dst, velocity, force *gpu.Field)
	// advance takes the covector a whole step on, given the velocity and the force at the step's midpoint. It advances the pass's maps too.
	advance(velocity, force *gpu.Field)
	// project keeps the part of a covector that the scheme can hold.
	project(dst, covector *gpu.Field)
}

// scheme is a way to carry the flow.
type scheme struct {
	long        int  // steps between the long map's restarts
	plain       bool // the covector's components are carried as they are, without the map's Jacobian
	mapped      bool // the covector and the smoke go through the long map, with BFECC
	newAdvector func(*Pass) advector
}

// schemeOf lists the schemes.
func schemeOf(m scene.Method) scheme {
	switch m.Scheme {
	case scene.TimeSparse:
		return timeSparse(m)
	case scene.EFM:
		return efm(m)
	case scene.SemiLagrangian:
		return semiLagrangian()
	case scene.Eigenfluids:
		return eigenfluids(m)
	}
	return longShort(m)
}
