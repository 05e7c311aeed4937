package transport

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
	"backdraft/sim/scene"
)

// longShort is the paper's scheme. A short map of more than one step has semi-Lagrangian steps between its restarts.
func longShort(m scene.Method) scheme {
	if m.Short == 1 || m.Short >= m.Long {
		return mapped(m.Long, m.Short > 1, func(*Pass) mapChoice { return never })
	}
	return mapped(m.Long, true, func(p *Pass) mapChoice {
		short := p.addMap()
		return func() (*flowMap, bool) {
			if p.step%m.Short != 0 || p.substep != 0 {
				return never()
			}
			return short, true
		}
	})
}

// timeSparse has semi-Lagrangian steps between the long map's restarts.
func timeSparse(m scene.Method) scheme {
	return mapped(m.Long, true, func(*Pass) mapChoice { return never })
}

// efm goes through the long map at every step.
func efm(m scene.Method) scheme {
	return mapped(m.Long, false, func(p *Pass) mapChoice { return func() (*flowMap, bool) { return p.long, false } })
}

// mapChoice gives the map for a step between the long map's restarts, and whether it restarts then. Nil means a one-step map.
type mapChoice func() (m *flowMap, restarts bool)

func never() (*flowMap, bool) { return nil, false }

func mapped(long int, linear bool, newChoice func(*Pass) mapChoice) scheme {
	return scheme{long: long, mapped: true, newAdvector: func(p *Pass) advector {
		if !p.grid.Boundary().Plain() {
			return newBoundedAdvector(newOneStep(p, linear), newChoice(p))
		}
		return mapAdvector{newOneStep(p, linear), newChoice(p)}
	}}
}

// mapAdvector carries the covector through flow maps, with single steps between.
type mapAdvector struct {
	*oneStep
	choose mapChoice
}

func (a mapAdvector) advance(flow carrier, force *gpu.Field) {
	velocity := flow.smooth
	a.advanceMaps(flow.flux, force)
	switch m, restarts := a.choose(); {
	case a.restartDue():
		a.through(a.long, velocity, force)
	case m != nil:
		if a.through(m, velocity, force); restarts {
			m.restart(a.covector, a.frozenIn)
		}
	default:
		a.whole(velocity, force)
		a.speed.projectIfFast(a.covector)
	}
}

// through replaces the covector and the frozen-in force by those that a map gives.
// Where the map is torn, noise from it would feed on itself, so there they take a single step instead.
func (a mapAdvector) through(m *flowMap, velocity, force *gpu.Field) {
	g, scratch := a.grid, a.grid.Device.Scope()
	defer scratch.Close()
	trust, mapped := scratch.Field(g.Box, 1), g.OnFaces(scratch)
	torn := m.trust(trust)
	if torn {
		a.whole(velocity, force)
	}
	carry := func(dst, origin *gpu.Field, tolerance float64) {
		if m.carry(mapped, g.pullCovector, origin); torn {
			// Unprojected, the two differ by a gradient, which mixing would turn into a curl.
			g.Compute(mapped, "map_mend", nil, gpu.In("mapped", g.Project(mapped, mapped, tolerance)),
				gpu.In("stepped", g.Project(dst, dst, tolerance)), gpu.In("trust", trust))
		}
		g.Project(dst, mapped, tolerance)
	}
	carry(a.covector, m.integral(), grid.TightTolerance)
	if m.frozenIn != nil && (a.Renew == nil || !a.restartDue()) {
		carry(a.frozenIn, m.frozenIn, grid.LooseTolerance)
	}
}
