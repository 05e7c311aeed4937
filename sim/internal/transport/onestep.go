package transport

import (
	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
)

// oneStep carries a pass's covector through maps of a single step, by splines or linearly.
type oneStep struct {
	*Pass
	linear    bool
	potential *gpu.Field  // whose gradient half a step gains, averaged over the last few steps
	start     splineCache // of the covector with its forces
}

func newOneStep(p *Pass, linear bool) *oneStep {
	return &oneStep{Pass: p, linear: linear, potential: p.newGuess(), start: splineCache{spline: p.grid.OnCells(p.own)}}
}

func (o *oneStep) add(jump *gpu.Field) {
	o.addProjected(o.grid.Project(jump, jump, grid.TightTolerance))
}

func (o *oneStep) halfway(dst, velocity, force *gpu.Field) {
	scratch := o.grid.Device.Scope()
	defer scratch.Close()
	potential := scratch.Copy(o.potential)
	o.carry(dst, o.grid.OnCells(scratch), 0.5, velocity, force)
	o.grid.ProjectBetween(nil, dst, dst, potential, grid.LooseTolerance)
	o.potential.SetSum(0.5, o.potential, 0.5, potential)
}

// whole takes the covector and the frozen-in force one step on.
func (o *oneStep) whole(velocity, force *gpu.Field) {
	flowMap := o.start.spline.Like()
	defer flowMap.Release()
	o.carry(o.covector, flowMap, 1, velocity, force)
	o.carryFrozenIn(flowMap)
}

// carry finds the covector after half a step or a whole one, and the map of that. Half a step of the force goes in before, and the rest after.
//
// The half step's projection has already found the pressure. A whole step subtracts twice that
// pressure gradient, which saves a second solve. What that leaves, the next projection removes.
func (o *oneStep) carry(dst, flowMap *gpu.Field, part float64, velocity, force *gpu.Field) {
	scratch := o.grid.Device.Scope()
	defer scratch.Close()
	var start, potential *gpu.Field
	// The frozen-in force has another share in each part.
	if o.linear || o.start.stale(o.covector, force) || o.frozenIn != nil {
		start = o.withForces(scratch, force, part*o.Span())
	}
	if part == 1 {
		potential = o.potential
	}
	o.pull(dst, flowMap, start, velocity, part, part-0.5, force, potential)
}

// pull finds the map of a part of a step, and makes dst a covector pulled through that, plus kept × base, less twice the gradient of a potential.
// Those two may be nil. So may the covector, for the one that splines were last fitted to.
func (o *oneStep) pull(dst, flowMap, start, velocity *gpu.Field, part, kept float64, base, potential *gpu.Field) {
	g, dt := o.grid, -part*float64(o.direction)
	if base == nil {
		kept, base = 0, o.covector
	}
	if o.linear {
		g.Compute(dst, "covector_linear", shaders.Defines{"JACOBIAN": shaders.Flag(!o.scheme.plain)}, gpu.In("covector", start), gpu.In("map", g.trace(flowMap, velocity, dt)),
			gpu.In("base", base), gpu.Float("kept", kept), gpu.In("potential", o.potential), gpu.Float("pressure", float64(2*shaders.Flag(potential != nil))))
		return
	}
	if start != nil {
		g.fit(o.start.spline, start)
	}
	samples := flowMap.Like()
	defer samples.Release()
	g.Run(samples.Cells(), "covector_sample", shaders.Defines{"ORDER": 2 + shaders.Flag(part == 1)}, gpu.Out("result", samples), gpu.Out("map", flowMap),
		gpu.In("spline", o.start.spline), gpu.In("velocity", velocity), gpu.Float("dt", dt))
	g.pullSamples(dst, kept, base, 1, samples, flowMap, potential)
}

// withForces is the covector plus half the force and a share of the frozen-in one, which the map carries too.
func (o *oneStep) withForces(scratch *gpu.Scope, force *gpu.Field, share float64) *gpu.Field {
	switch {
	case o.frozenIn == nil && force == nil:
		return o.smooth
	case o.frozenIn == nil:
		return grid.Plus(scratch.Like(force), o.smooth, 0.5, force)
	case force == nil:
		return grid.Plus(scratch.Like(o.smooth), o.smooth, share, o.frozenIn)
	}
	return o.grid.Compute(scratch.Like(force), "covector_sum", nil, gpu.In("covector", o.smooth), gpu.In("force", force),
		gpu.In("frozenIn", o.frozenIn), gpu.Float("share", share))
}
