package sim

import (
	"slices"

	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Pass carries a state along a flow, forward or backward in time: the velocity and the smoke, or their adjoints.
// A step is Halfway, then Advance. The fields that its methods return are its own, or those of the scope given.
type Pass struct {
	// Terms are the scene's. More may be added before the first step, unless they use smoke.
	Terms []Term
	// Renew, if set, replaces the frozen-in force at the long map's next restart.
	Renew func(frozenIn *gpu.Field)

	grid            *Grid
	own             *gpu.Scope
	scheme          scheme
	advector        advector
	step, direction int

	covector *gpu.Field // between restarts, only nearly free of divergence
	frozenIn *gpu.Field // a force that moves with the flow, or nil
	smoke    smokeCarrier
	long     *flowMap
	maps     []*flowMap // those that carry the covector

	// fast traces single steps by RK4 and ends each in a projection, which keeps a fast flow stable.
	fast bool
	// onRestart, if set, sees how far each cell's centre has moved just before the long map restarts.
	onRestart func(forward *gpu.Field)
}

// NewPass starts at a step with a state of zero, and with a scene's terms. Direction is 1 or −1.
func NewPass(g *Grid, s *scene.Scene, method scene.Method, step, direction int) *Pass {
	p := &Pass{grid: g, own: g.Device.Scope(), scheme: schemeOf(method), step: step, direction: direction, long: newFlowMap(g, direction)}
	p.covector, p.smoke = g.OnFaces(p.own).Clear(), smokeCarrier{Pass: p, flowMap: p.long}
	if p.scheme.mapped {
		p.maps = []*flowMap{p.long}
	}
	for _, newTerm := range termMakers {
		if term := newTerm(g, s, p.own); term != nil {
			p.Terms = append(p.Terms, term)
		}
	}
	if slices.ContainsFunc(p.Terms, Term.UsesSmoke) {
		p.smoke.everyStep(s.Channels())
	}
	p.advector = p.scheme.newAdvector(p)
	p.restart()
	return p
}

func (p *Pass) addMap() *flowMap {
	p.maps = append(p.maps, newFlowMap(p.grid, p.direction))
	return p.maps[len(p.maps)-1]
}

// Close releases everything.
func (p *Pass) Close() {
	for _, m := range append(p.maps, p.long, p.smoke.flowMap) {
		m.own.Close()
	}
	p.own.Close()
}

// At is the present step.
func (p *Pass) At() int { return p.step }

// Restarted reports whether the long map has just restarted.
func (p *Pass) Restarted() bool { return p.long.forward == nil }

func (p *Pass) restartDue() bool { return p.step%p.scheme.long == 0 }

// Plain reports whether the covector's components are carried as they are, without the map's Jacobian.
func (p *Pass) Plain() bool { return p.scheme.plain }

// State is the present state as the terms see it. Between restarts its velocity still has a little divergence.
func (p *Pass) State() State {
	if !p.smoke.stepped() {
		return State{Velocity: p.covector}
	}
	return State{Velocity: p.covector, Smoke: p.smoke.now()}
}

// Velocity finds the present covector, free of divergence, and returns dst.
func (p *Pass) Velocity(dst *gpu.Field) *gpu.Field {
	if p.Restarted() {
		return plus(dst, p.covector, 0, nil)
	}
	return p.grid.project(dst, p.covector, tightTolerance)
}

// Smoke is the present smoke, or nil if there is none.
func (p *Pass) Smoke() *gpu.Field { return p.smoke.now() }

// ProjectForce removes, in place and not very exactly, the gradient from a force that has one too sharp to be carried.
func (p *Pass) ProjectForce(force *gpu.Field) *gpu.Field {
	return p.grid.project(force, force, looseTolerance)
}

// Add adds to the state and to the frozen-in force, now and in the path integrals. Any of the three may be nil.
func (p *Pass) Add(jump State, frozenIn *gpu.Field) {
	scratch := p.grid.Device.Scope()
	defer scratch.Close()
	if jump.Velocity = scratch.Copy(jump.Velocity); jump.Velocity != nil {
		p.advector.project(jump.Velocity, jump.Velocity)
	}
	accumulate(p.own, &p.covector, 1, jump.Velocity)
	accumulate(p.own, &p.frozenIn, 1, frozenIn)
	for _, m := range p.maps {
		m.integral()
		m.recall(m.own, &m.covector, p.grid.pullCovector, jump.Velocity)
		m.recall(m.own, &m.frozenIn, p.grid.pullCovector, frozenIn)
	}
	p.smoke.add(jump.Smoke)
}

// Halfway returns the state half a step on, given the velocity that carries it and its rates.
func (p *Pass) Halfway(velocity *gpu.Field, r *Rates) (half State) {
	half.Velocity = p.grid.OnFaces(r.Scratch)
	p.advector.halfway(half.Velocity, velocity, r.Velocity.Field())
	if p.smoke.stepped() {
		half.Smoke = p.smoke.halfway(velocity, r)
	}
	return half
}

// Advance takes a step, given the velocity and the rates at its midpoint.
func (p *Pass) Advance(velocity *gpu.Field, r *Rates) {
	velocity = p.long.own.Copy(velocity)
	p.step += p.direction
	p.advector.advance(velocity, r.Velocity.Field())
	if p.smoke.advance(velocity, r); !p.restartDue() {
		return
	}
	if p.onRestart != nil {
		p.onRestart(p.long.forward)
	}
	if p.Renew != nil && p.frozenIn != nil {
		p.Renew(p.frozenIn)
	}
	p.smoke.resample()
	p.restart()
}

func (p *Pass) restart() {
	p.long.restart(nil, nil)
	for _, m := range p.maps {
		m.restart(p.covector, p.frozenIn)
	}
}

func (p *Pass) carryFrozenIn(flowMap *gpu.Field) {
	if p.frozenIn != nil {
		puller(p.grid.pullCovector).through(p.frozenIn, p.frozenIn, flowMap)
	}
}
