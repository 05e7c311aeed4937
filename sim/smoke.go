package sim

import (
	"math"

	"backdraft/shaders/gpu"
)

// smokeCarrier carries a pass's smoke. Passive smoke goes through the long map, and so is resampled only
// when that restarts. Smoke that some term uses has a map of its own, which restarts at every step.
type smokeCarrier struct {
	*Pass
	flowMap   *flowMap
	origin    *gpu.Field // as at the map's restart, or nil for none
	carried   *gpu.Field // from there, when last asked for
	isPresent bool       // and that was at this step
	bounds    *bounds    // nil for an adjoint, which has none
	depth     *gpu.Field // of the bodies, as they were at the origin; nil with none
	lost      *gpu.Field // through the sides and into bodies; nil while there is none
	filled    window     // around the smoke of the origin
	filledOf  uint64     // when that had this version
}

func (c *smokeCarrier) everyStep(channels int) {
	c.flowMap, c.origin = newFlowMap(c.grid, c.direction), c.own.Field(c.grid.Box, channels).Clear()
	c.placeBodies()
}

func (c *smokeCarrier) stepped() bool { return c.flowMap != c.long }

func (c *smokeCarrier) now() *gpu.Field {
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

func (c *smokeCarrier) carry(dst *gpu.Field) {
	scratch := c.grid.Device.Scope()
	defer scratch.Close()
	start, m := c.continued(scratch, c.origin), c.nearSmoke(scratch)
	if c.scheme.mapped {
		m.carry(dst, m.grid.pullSmoke(true), start)
	} else {
		m.grid.pullSmoke(!c.scheme.plain).through(dst, start, m.backward())
	}
	if !c.scheme.plain && c.bounds != nil {
		c.bounds.limit(m.grid, dst, start, m)
	}
	c.confine(dst)
	if c.scheme.mapped && c.bounds != nil {
		c.bounds.conserve(m.grid, dst, c.origin, m)
	}
}

// nearSmoke is the smoke's map, in a window that reaches only as far from the smoke as that can have moved.
// It takes the flow's speed and the smoke's place, so it is done only where the host has just waited for the device anyway.
func (c *smokeCarrier) nearSmoke(owner *gpu.Scope) *flowMap {
	const stencils = 6 // cells that the interpolation and the limiter reach
	if c.speed == nil || c.speed.stale || c.stepped() {
		return c.flowMap
	}
	if c.filledOf != c.origin.Version() {
		c.filled, c.filledOf = windowAround(c.grid.Box, c.origin.Download()), c.origin.Version()
	}
	return c.flowMap.within(owner, c.filled.widened(c.grid.Box, c.speed.highest*float64(len(c.flowMap.velocities))+stencils))
}

func (c *smokeCarrier) add(smoke *gpu.Field) {
	if smoke != nil && c.flowMap.forward != nil && (c.origin == nil || c.isPresent) {
		accumulate(c.own, &c.carried, 1, smoke) // The way to the restart and back would blur it.
		c.isPresent = true
	}
	c.flowMap.recall(c.own, &c.origin, c.grid.pullSmoke(true), smoke)
	c.clearBodies()
}

// change makes dst the smoke after half a step of its rates, with no motion.
func change(dst, smoke *gpu.Field, r *Rates) *gpu.Field {
	if r.Smoke.Field() == nil {
		return dst.SetSum(math.Exp(-r.Fade/2), smoke, 0, smoke)
	}
	return dst.SetSum(math.Exp(-r.Fade/2), smoke, 0.5*math.Exp(-r.Fade/4), r.Smoke.Field())
}

func (c *smokeCarrier) halfway(velocity *gpu.Field, r *Rates) *gpu.Field {
	g, half := c.grid, c.continued(r.Scratch, c.diffuse(change(r.Scratch.Like(c.origin), c.now(), r), r.Diffusivity/2))
	return g.pullSmoke(true).through(half, half, g.trace(g.onCells(r.Scratch), velocity, -0.5*float64(c.direction)))
}

func (c *smokeCarrier) advance(velocity *gpu.Field, r *Rates) {
	if c.isPresent = false; !c.stepped() {
		return
	}
	c.react(r)
	c.diffuse(c.origin, r.Diffusivity/2)
	c.flowMap.advance(velocity, nil)
	c.resample()
	c.flowMap.restart(nil, nil)
	c.diffuse(c.origin, r.Diffusivity/2)
	c.react(r)
}

// react gives the smoke half a step of its rates.
func (c *smokeCarrier) react(r *Rates) {
	if r.Fade == 0 && r.Smoke.Field() == nil {
		return
	}
	if change(c.origin, c.origin, r); c.lost != nil && r.Fade != 0 {
		c.lost.SetSum(math.Exp(-r.Fade/2), c.lost, 0, c.lost)
	}
	c.bounds.follow(r)
	c.clearBodies()
}

// resample makes the present smoke the origin. Its map must restart next.
func (c *smokeCarrier) resample() {
	if c.now() != c.origin {
		c.origin, c.carried, c.isPresent = c.carried, c.origin, false
	}
}
