package transport

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// advector carries a pass's covector, and keeps it free of divergence. A force may be nil.
type advector interface {
	// halfway finds the covector half a step on, projected.
	halfway(dst, velocity, force *gpu.Field)
	// advance takes the covector a whole step on, given the velocity and the force at the step's midpoint. It advances the pass's maps too.
	advance(flow carrier, force *gpu.Field)
	// add adds the part of a jump that the scheme can hold. It may change the jump.
	add(jump *gpu.Field)
}

// carrier is the flow at a step's midpoint. Its two forms are the same field but for bodies: see Boundary.extended and Boundary.flux.
type carrier struct{ smooth, flux *gpu.Field }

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
