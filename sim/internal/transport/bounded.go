package transport

import (
	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/boundary"
	"backdraft/sim/internal/grid"
)

// stepTolerance is that of a step's two projections in a box that is not plain. A uniform stream counts
// in the norm that it is measured by, so a looser one would swamp the eddies that ride on that.
const stepTolerance = 2.5e-4

// boundedAdvector carries the covector in a box with sides or bodies that fluid crosses, sticks to or is pushed by.
//
// No gradient may be left for later there, so every step ends in a projection. All that a step does besides carrying,
// pressure included, goes into the maps' path integrals. A long map then differs from the single steps only by their
// blur, and can replace them wherever its fluid has stayed clear of the boundary.
type boundedAdvector struct {
	*oneStep
	choose        mapChoice
	halfPotential *gpu.Field
	carried       *gpu.Field // the last step's result, before its forces and its pressure
}

func newBoundedAdvector(o *oneStep, choose mapChoice) advector {
	a := &boundedAdvector{oneStep: o, choose: choose, halfPotential: o.newGuess(), carried: o.grid.OnFaces(o.own)}
	o.pressure = o.potential
	return a
}

// tolerance is tighter round a periodic axis. Errors never leave there, and would seed a flow that should stay steady.
func (a *boundedAdvector) tolerance() float64 {
	if a.grid.Boundary().Sides.Has(boundary.PeriodicSide) {
		return stepTolerance / 10
	}
	return stepTolerance
}

func (a *boundedAdvector) add(jump *gpu.Field) {
	potential := a.potential.Like().Clear()
	defer potential.Release()
	a.Boundary.addGoal(jump)
	a.settle(grid.Plus(jump, a.covector, 1, jump), potential, grid.TightTolerance)
}

// settle makes the covector a field's projection.
func (a *boundedAdvector) settle(field, potential *gpu.Field, tolerance float64) {
	a.grid.ProjectBetween(a.walls(), a.covector, field, potential, tolerance)
	a.Boundary.addPressure(1, potential)
	a.extend()
}

func (a *boundedAdvector) halfway(dst, velocity, force *gpu.Field) {
	g, scratch := a.grid, a.grid.Device.Scope()
	defer scratch.Close()
	flowMap := g.OnCells(scratch)
	start := a.withForces(scratch, force, 0)
	a.pull(dst, flowMap, start, velocity, 0.5, 0, nil, nil)
	a.moveTo(0.5)
	a.carryInBand(dst, start, flowMap)
	a.enter(dst, flowMap, 0.5)
	g.ProjectBetween(a.walls(), dst, dst, a.halfPotential, a.tolerance())
}

func (a *boundedAdvector) advance(flow carrier, force *gpu.Field) {
	g, scratch := a.grid, a.grid.Device.Scope()
	defer scratch.Close()
	start, flowMap := a.withForces(scratch, force, 0), g.OnCells(scratch)
	a.integrate(scratch, start)
	a.advanceMaps(flow.flux, nil)
	a.pull(a.carried, flowMap, start, flow.smooth, 1, 0, nil, nil)
	a.moveTo(0)
	a.carryInBand(a.carried, start, flowMap)
	for _, m := range a.maps {
		m.doubtNear(g.Boundary().Near)
	}
	a.sharpen(scratch)
	end := grid.Plus(scratch.Like(start), a.carried, 0.5, force)
	a.enter(end, flowMap, 1)
	a.settle(end, a.potential, a.tolerance())
}

// integrate adds to the path integrals all that has changed since the last carry.
func (a *boundedAdvector) integrate(scratch *gpu.Scope, start *gpu.Field) {
	var change *gpu.Field
	for _, m := range a.maps {
		if m.forward == nil {
			grid.Plus(m.covector, start, 0, nil)
			m.doubt = m.own.Copy(a.grid.Boundary().Near)
			continue
		}
		if change == nil {
			change = grid.Plus(scratch.Like(start), start, -1, a.carried)
		}
		m.recall(m.own, &m.covector, a.grid.pullCovector, change)
	}
}

// sharpen replaces the carried covector by the map's that is due, as far as that can be trusted.
func (a *boundedAdvector) sharpen(scratch *gpu.Scope) {
	m, restarts := a.choose()
	if a.restartDue() && a.scheme.mapped {
		m = a.long
	}
	if m == nil || len(m.velocities) == 1 && !a.linear {
		return
	}
	g, trust, mapped := a.grid, scratch.Field(a.grid.Box, 1), scratch.Like(a.carried)
	m.findTrust(trust).Release()
	m.carry(mapped, g.pullCovector, m.covector)
	g.Compute(a.carried, "map_mend", nil, gpu.In("mapped", mapped), gpu.In("stepped", a.carried), gpu.In("trust", trust))
	if restarts && m != a.long {
		m.restart(a.carried, nil)
	}
}

func (a *boundedAdvector) enter(covector, flowMap *gpu.Field, part float64) {
	if g := a.grid; g.Boundary().Sides.Crossable() {
		g.Compute(covector, "sides_enter", shaders.Defines{"ADJOINT": shaders.Flag(a.direction < 0)}, append(a.walls().Args(), gpu.In("covector", covector),
			gpu.In("map", flowMap), gpu.Float("jacobian", float64(shaders.Flag(!a.scheme.plain))), gpu.Float("part", part*a.Span()))...)
	}
}

// carryInBand corrects, near bodies, a covector that has been pulled through the map of a substep or of half of one.
//
// Splines there would read the flow that is continued into the body. Its errors would make vorticity at a slip surface,
// and in a thin wall it is that of the other side.
func (a *boundedAdvector) carryInBand(pulled, covector, flowMap *gpu.Field) {
	g, scratch := a.grid, a.grid.Device.Scope()
	defer scratch.Close()
	if g.Boundary().Band == nil || a.band == nil || a.scheme.plain {
		return
	}
	curls, swept := scratch.Like(a.band), scratch.Like(pulled)
	band, paths := gpu.In("band", g.Boundary().Band), gpu.In("map", flowMap)
	g.Compute(curls, "band_curl", nil, band, paths, gpu.In("before", a.band), gpu.In("velocity", covector))
	start := []gpu.Arg{band, paths, gpu.In("covector", covector), gpu.In("curls", curls)}
	g.Compute(pulled, "band_carry", nil, append(start, gpu.In("pulled", pulled), gpu.Out("swept", swept))...)
	g.Compute(pulled, "band_return", nil, append(start, gpu.In("carried", pulled), gpu.In("swept", swept))...)
}
