// Package transport carries a state along flow maps, forward or backward in time, and keeps what the backward pass needs of the forward one.
package transport

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
	"backdraft/sim/internal/terms"
	"backdraft/sim/scene"
)

// Pass carries a state along a flow, forward or backward in time: the velocity and the scalars, or their adjoints.
// A substep is Halfway, then Advance, and a step has one or more. The fields that its methods return are its own, or those of the scope given.
type Pass struct {
	// Terms are the scene's. More may be added before the first step, unless they use smoke.
	Terms []terms.Term
	// Renew, if set, replaces the frozen-in force at the long map's next restart.
	Renew func(frozenIn *gpu.Field)
	// Boundary, if set on a backward pass, gathers the derivatives by the sides and the obstacles.
	Boundary *BoundaryGradient

	grid            kernels
	own             *gpu.Scope
	scheme          scheme
	advector        advector
	step, direction int
	split           split // of the step under way, or else of the last
	substep         int   // how many of those are done

	covector *gpu.Field // in a plain box, only nearly free of divergence between restarts
	smooth   *gpu.Field // the covector continued into the bodies; with none, the same field
	band     *gpu.Field // the boundary's, as it was when that was done
	pressure *gpu.Field // the potential that the last step's projection removed; nil in a plain box
	frozenIn *gpu.Field // a force that moves with the flow, or nil
	scalars  [terms.ScalarCount]scalarCarrier
	long     *flowMap
	maps     []*flowMap // those that carry the covector

	guesses []*gpu.Field // the potentials that the next step's projections start from

	speed *speedometer // nil on a backward pass
	// onRestart, if set, sees how far each cell's centre has moved just before the long map restarts.
	onRestart func(forward *gpu.Field)
	adjointWalls
}

// NewPass starts at a step with a state of zero, and with a scene's terms. Direction is 1 or −1.
func NewPass(on *grid.Grid, s *scene.Scene, method scene.Method, step, direction int) *Pass {
	g := kernels{grid.Operators{Grid: on}}
	if g.ViscousPieces(g.CellViscosity(s.Domain.Viscosity)) > 1 {
		method.Long, method.Short = 1, 1 // Little is left of a flow after a long map's steps but that map's own error.
	}
	p := &Pass{grid: g, own: g.Device.Scope(), scheme: schemeOf(method), step: step, direction: direction, long: newFlowMap(g, direction)}
	p.split = split{count: 1}
	p.covector = g.OnFaces(p.own).Clear()
	p.smooth = p.covector
	if len(g.Boundary().Obstacles) > 0 {
		p.smooth = p.own.Copy(p.covector)
	}
	if p.scheme.mapped {
		p.maps = []*flowMap{p.long}
	}
	for k := range p.scalars {
		p.scalars[k] = scalarCarrier{Pass: p, flowMap: p.long}
	}
	var used []terms.Scalar
	p.Terms, used = terms.Of(g.Operators, s, p.own)
	p.moveTo(0)
	for _, k := range used {
		p.scalars[k].everyStep(terms.ChannelsOf(k, s))
	}
	p.advector = p.scheme.newAdvector(p)
	p.restart()
	return p
}

func (p *Pass) addMap() *flowMap {
	p.maps = append(p.maps, newFlowMap(p.grid, p.direction))
	return p.maps[len(p.maps)-1]
}

// newGuess returns a potential of zero that lasts from step to step, and so belongs in a Snapshot.
func (p *Pass) newGuess() *gpu.Field {
	guess := p.own.Field(p.grid.Box, 1).Clear()
	p.guesses = append(p.guesses, guess)
	return guess
}

// Close releases everything.
func (p *Pass) Close() {
	p.Boundary.Wait()
	for _, m := range append(p.maps, p.long) {
		m.own.Close()
	}
	for k := range p.scalars {
		p.scalars[k].flowMap.own.Close()
	}
	p.band.Release()
	p.own.Close()
}

// At is the present step.
func (p *Pass) At() int { return p.step }

// Restarted reports whether the long map has just restarted.
func (p *Pass) Restarted() bool { return p.long.forward == nil }

func (p *Pass) restartDue() bool {
	return p.scheme.long == 1 || p.substep == 0 && (p.step%p.scheme.long == 0 || p.split.restarts)
}

// NewRates returns rates of zero for the substep that the pass takes next.
func (p *Pass) NewRates(scratch *gpu.Scope) *terms.Rates {
	r := terms.NewRates(min(p.step, p.step+p.direction), scratch)
	r.Substep, r.Span = p.substep, p.Span()
	return r
}

// Plain reports whether the covector's components are carried as they are, without the map's Jacobian.
func (p *Pass) Plain() bool { return p.scheme.plain }

// moveTo puts the boundary where it is this much of a substep on.
func (p *Pass) moveTo(part float64) {
	p.grid.Boundary().MoveTo(float64(p.step) + (float64(p.substep)+part)*p.Span()*float64(p.direction))
}

// State is the present state as the terms see it. In a plain box its velocity has a little divergence between restarts.
func (p *Pass) State() terms.State {
	state := terms.StateOf(p.smooth, p.covector, p.walls())
	for k := range terms.ScalarCount {
		if p.scalars[k].stepped() {
			state.SetScalar(k, p.scalars[k].now())
		}
	}
	return state
}

func (p *Pass) alwaysProjected() bool { return !p.grid.Boundary().Plain() }

// Velocity finds the present covector, free of divergence, and returns dst. In a body it is the body's own.
func (p *Pass) Velocity(dst *gpu.Field) *gpu.Field {
	scratch := p.grid.Device.Scope()
	defer scratch.Close()
	if p.moveTo(0); p.Restarted() || p.alwaysProjected() {
		return grid.Plus(dst, p.grid.Boundary().Flux(scratch, p.covector, p.walls()), 0, nil)
	}
	return p.grid.Project(dst, p.covector, grid.TightTolerance)
}

// FreezesSmoke reports whether the smoke is merely carried, in a plain box, and so can go through the long map.
func (p *Pass) FreezesSmoke() bool {
	return !p.scalars[terms.Smoke].stepped() && p.grid.Boundary().Plain()
}

// Scalar is the present field of one, or nil if there is none.
func (p *Pass) Scalar(k terms.Scalar) *gpu.Field { return p.scalars[k].now() }

// Smoke is Scalar(Smoke).
func (p *Pass) Smoke() *gpu.Field { return p.Scalar(terms.Smoke) }

// ProjectForce removes, in place and not very exactly, the gradient from a force that has one too sharp to be carried.
// Share is the part of a substep that the force acts for, or 0 if it only helps to find the midpoint.
func (p *Pass) ProjectForce(force *gpu.Field, share float64) *gpu.Field {
	potential := p.grid.Device.Field(p.grid.Box, 1).Clear()
	defer potential.Release()
	p.grid.ProjectBetween(nil, force, force, potential, grid.LooseTolerance)
	p.Boundary.addPressure(share*p.Span(), potential)
	return force
}

// Add adds to the state and to the frozen-in force, now and in the path integrals. Any of their fields may be nil.
func (p *Pass) Add(jump terms.State, frozenIn *gpu.Field) {
	scratch := p.grid.Device.Scope()
	defer scratch.Close()
	p.moveTo(0)
	for _, m := range p.maps {
		m.integral()
		m.recall(m.own, &m.frozenIn, p.grid.pullCovector, frozenIn)
	}
	grid.Accumulate(p.own, &p.frozenIn, 1, frozenIn)
	if jump.Velocity != nil {
		p.advector.add(scratch.Copy(jump.Velocity))
	}
	for k := range terms.ScalarCount {
		c, added := &p.scalars[k], jump.Scalar(k)
		if added != nil && !c.stepped() && (k != terms.Smoke || !p.FreezesSmoke()) {
			c.everyStep(added.Channels())
		}
		c.add(added)
	}
}

func (p *Pass) addProjected(jump *gpu.Field) {
	grid.Plus(p.covector, p.covector, 1, jump)
	for _, m := range p.maps {
		m.recall(m.own, &m.covector, p.grid.pullCovector, jump)
	}
}

// Recall returns a forward pass's state at the midpoint of the substep that this one takes next, in fields that a scope owns.
func (p *Pass) Recall(owner *gpu.Scope, history *History) terms.State {
	p.divide(split{count: history.splitOf(p.step - 1).count, restarts: history.splitOf(p.step - 2).restarts})
	p.moveTo(0.5)
	mid := history.midpoint(p.grid.Device, owner, p.step-1, p.split.count-1-p.substep)
	return terms.Completed(p.grid.Boundary(), owner, mid, p.grid.Boundary().Walls)
}

// Halfway returns the state half a substep on, given the flow that carries it and its rates. It leaves the boundary there too.
func (p *Pass) Halfway(flow terms.State, r *terms.Rates) terms.State {
	half := terms.State{Projected: p.grid.OnFaces(r.Scratch)}
	velocity := p.perSubstep(r.Scratch, flow.Velocity)
	p.advector.halfway(half.Projected, velocity, p.perSubstep(r.Scratch, r.Velocity.Field()))
	for k := range terms.ScalarCount {
		if c := &p.scalars[k]; c.stepped() {
			half.SetScalar(k, c.halfway(r.Scratch, velocity, terms.During(r, k, p.Span())))
		}
	}
	return terms.Completed(p.grid.Boundary(), r.Scratch, half, p.walls())
}

// flux is the mean of a present state's velocity over each whole face.
func (p *Pass) flux(owner *gpu.Scope, state terms.State) *gpu.Field {
	return p.grid.Boundary().Flux(owner, state.Projected, terms.WallsOf(state))
}

// ByForce is the derivative by a force on the fluid, given a present adjoint. Bodies take none of such a force.
func (p *Pass) ByForce(owner *gpu.Scope, adjoint terms.State) *gpu.Field {
	return p.grid.Boundary().Flux(owner, adjoint.Projected, nil)
}

// Advance takes a substep, given the flow and the rates at its midpoint.
func (p *Pass) Advance(flow terms.State, r *terms.Rates) {
	velocity := p.long.own.Copy(p.perSubstep(r.Scratch, p.flux(r.Scratch, flow)))
	p.substep++
	if p.substep == p.split.count {
		p.step, p.substep = p.step+p.direction, 0
	}
	p.advector.advance(carrier{p.perSubstep(r.Scratch, flow.Velocity), velocity}, p.perSubstep(r.Scratch, r.Velocity.Field()))
	for k := range terms.ScalarCount {
		p.scalars[k].advance(velocity, terms.During(r, k, p.Span()))
	}
	if !p.restartDue() {
		return
	}
	if p.onRestart != nil {
		p.onRestart(p.long.forward)
	}
	if p.Renew != nil && p.frozenIn != nil {
		p.Renew(p.frozenIn)
	}
	for k := range p.scalars {
		p.scalars[k].resample()
	}
	p.restart()
}

// advanceMaps adds a force, unless that is nil, to the path integrals.
func (p *Pass) advanceMaps(velocity, force *gpu.Field) {
	if !p.scheme.mapped {
		p.long.advance(velocity, nil)
	}
	for _, m := range p.maps {
		m.advance(velocity, force)
		m.frozenSteps += p.Span()
	}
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
