package transport

import (
	"math"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
	"backdraft/sim/internal/terms"
)

// scalarCarrier carries one of a pass's scalars. A passive one goes through the long map, and so is resampled only
// when that restarts. One that some term uses has a map of its own, which restarts at every substep.
type scalarCarrier struct {
	*Pass
	flowMap   *flowMap
	origin    *gpu.Field  // as at the map's restart, or nil for none
	carried   *gpu.Field  // from there, when last asked for
	isPresent bool        // and that was at this step
	bounds    *bounds     // nil for an adjoint, which has none
	depth     *gpu.Field  // of the bodies, as they were at the origin; nil with none
	lost      *gpu.Field  // through the sides and into bodies; nil while there is none
	filled    grid.Window // around the scalar of the origin
	filledOf  uint64      // when that had this version
}

func (c *scalarCarrier) everyStep(channels int) {
	c.flowMap, c.origin = newFlowMap(c.grid, c.direction), c.own.Field(c.grid.Box, channels).Clear()
	c.placeBodies()
}

func (c *scalarCarrier) stepped() bool { return c.flowMap != c.long }

func (c *scalarCarrier) now() *gpu.Field {
	if c.origin == nil || c.flowMap.forward == nil {
		return c.origin
	}
	if c.carried == nil {
		c.carried = c.own.Like(c.origin)
	}
	if !c.isPresent {
		c.carry(c.carried)
		c.isPresent = true
	}
	return c.carried
}

func (c *scalarCarrier) carry(dst *gpu.Field) {
	scratch := c.grid.Device.Scope()
	defer scratch.Close()
	start, m := c.continued(scratch, c.origin), c.nearValues(scratch)
	if c.scheme.mapped {
		m.carry(dst, m.grid.pullScalar(true), start)
	} else {
		m.grid.pullScalar(!c.scheme.plain).through(dst, start, m.backward())
	}
	if !c.scheme.plain && c.bounds != nil {
		c.bounds.limit(m.grid, dst, start, m)
	}
	c.confine(dst)
	if c.scheme.mapped && c.bounds != nil {
		c.bounds.conserve(m.grid, dst, c.origin, m)
	}
}

// nearValues is the scalar's map, in a window that reaches only as far from the scalar as that can have moved.
// It takes the flow's speed and the scalar's place, so it is done only where the host has just waited for the device anyway.
func (c *scalarCarrier) nearValues(owner *gpu.Scope) *flowMap {
	const stencils = 6 // cells that the interpolation and the limiter reach
	if c.speed == nil || c.speed.stale || c.stepped() {
		return c.flowMap
	}
	if c.filledOf != c.origin.Version() {
		c.filled, c.filledOf = grid.WindowAround(c.grid.Box, c.origin.Download()), c.origin.Version()
	}
	return c.flowMap.within(owner, c.filled.Widened(c.grid.Box, c.speed.highest*float64(len(c.flowMap.velocities))+stencils))
}

func (c *scalarCarrier) add(values *gpu.Field) {
	if values != nil && c.flowMap.forward != nil && (c.origin == nil || c.isPresent) {
		grid.Accumulate(c.own, &c.carried, 1, values) // The way to the restart and back would blur it.
		c.isPresent = true
	}
	c.flowMap.recall(c.own, &c.origin, c.grid.pullScalar(true), values)
	c.clearBodies()
}

// change makes dst the scalar after half a step of its rates, with no motion.
func change(dst, values *gpu.Field, r *terms.ScalarRates) *gpu.Field {
	if r.Gain.Field() == nil {
		return dst.SetSum(math.Exp(-r.Fade/2), values, 0, values)
	}
	return dst.SetSum(math.Exp(-r.Fade/2), values, 0.5*math.Exp(-r.Fade/4), r.Gain.Field())
}

func (c *scalarCarrier) halfway(owner *gpu.Scope, velocity *gpu.Field, r *terms.ScalarRates) *gpu.Field {
	g, half := c.grid, c.continued(owner, c.diffuse(change(owner.Like(c.origin), c.now(), r), r))
	return g.pullScalar(true).through(half, half, g.trace(g.OnCells(owner), velocity, -0.5*float64(c.direction)))
}

func (c *scalarCarrier) advance(velocity *gpu.Field, r *terms.ScalarRates) {
	c.isPresent = false
	if !c.stepped() {
		return
	}
	c.react(r)
	c.diffuse(c.origin, r)
	c.flowMap.advance(velocity, nil)
	c.resample()
	c.enter(r)
	c.flowMap.restart(nil, nil)
	c.diffuse(c.origin, r)
	c.react(r)
}

// react gives the scalar half a step of its rates.
func (c *scalarCarrier) react(r *terms.ScalarRates) {
	c.bounds.follow(r)
	if r.Fade == 0 && r.Gain.Field() == nil {
		return
	}
	change(c.origin, c.origin, r)
	if c.lost != nil && r.Fade != 0 {
		c.lost.SetSum(math.Exp(-r.Fade/2), c.lost, 0, c.lost)
	}
	c.clearBodies()
}

// resample makes the present scalar the origin. Its map must restart next.
func (c *scalarCarrier) resample() {
	if c.now() != c.origin {
		c.origin, c.carried, c.isPresent = c.carried, c.origin, false
	}
}

// diffuse spreads a scalar in place for half a step of its rates. It takes as many stages of
// Runge–Kutta–Legendre as keep that stable.
func (c *scalarCarrier) diffuse(values *gpu.Field, r *terms.ScalarRates) *gpu.Field {
	g, spread := c.grid, r.Diffusivity/2
	if spread == 0 {
		return values
	}
	stages, scratch := g.StagesFor(spread), g.Device.Scope()
	defer scratch.Close()
	variant := shaders.Defines{"CHANNELS": values.Channels(), "BODIES": shaders.Flag(c.depth != nil), "CONTACT": shaders.Flag(r.Contact != nil)}
	last, older := values, scratch.Copy(values)
	for j := 1.0; j <= stages; j++ {
		a := (2*j - 1) / j
		g.Compute(older, "diffuse", variant, gpu.In("depth", c.depth), gpu.In("last", last), gpu.In("older", older),
			gpu.In("contact", r.Contact), gpu.Float("driven", float64(shaders.Flag(c.direction > 0))),
			gpu.Float("a", a), gpu.Float("b", 1-a), gpu.Float("c", 2*a*spread/(stages*(stages+1))))
		last, older = older, last
	}
	if last != values {
		values.Become(last.Clone())
	}
	return values
}

// Unripple evens out stripes of one cell in the smoke. A flow that is held nearly still while it is stretched draws
// smoke into sheets thinner than a cell, and the interpolation, which hardly damps a short move, leaves ripples beside them.
// The adjoint takes no account of it. It does nothing to smoke that is part of the way through a long map.
func (f *ForwardPass) Unripple() {
	c := &f.scalars[terms.Smoke]
	if c.origin == nil || c.flowMap.forward != nil {
		return
	}
	variant := shaders.Defines{"CHANNELS": c.origin.Channels(), "BODIES": shaders.Flag(c.depth != nil)}
	f.grid.Compute(c.origin, "scalar_unripple", variant, gpu.In("field", c.origin), gpu.In("depth", c.depth))
}
