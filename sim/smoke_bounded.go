package sim

import (
	"backdraft/shaders"
	"backdraft/shaders/gpu"
)

// placeBodies notes where the bodies are now. The boundary moves on before the smoke does.
func (c *smokeCarrier) placeBodies() {
	switch depth := c.grid.boundary.depth; {
	case depth == nil || !c.stepped():
	case c.depth == nil:
		c.depth = c.own.Copy(depth)
	default:
		plus(c.depth, depth, 0, nil)
	}
}

// Continued is the present smoke carried on two cells into each body, so that stencils there meet no edge. With no bodies it is that smoke itself.
func (p *Pass) Continued(owner *gpu.Scope, smoke *gpu.Field) *gpu.Field {
	return p.smoke.continued(owner, smoke)
}

func (c *smokeCarrier) continued(owner *gpu.Scope, smoke *gpu.Field) *gpu.Field {
	for layer := 0.0; layer < 2 && c.depth != nil; layer++ {
		smoke = c.grid.Compute(owner.Like(smoke), "scalar_continue", shaders.Defines{"CHANNELS": smoke.Channels(), "LEAST": flag(c.direction > 0)},
			gpu.In("field", smoke), gpu.In("depth", c.depth), gpu.Float("known", layer))
	}
	return smoke
}

// confine finishes a step's carry: what came in from outside has no smoke, and neither has a body.
func (c *smokeCarrier) confine(carried *gpu.Field) {
	if c.grid.boundary.sides.crossable() {
		c.lose("scalar_inside", c.origin, gpu.In("map", c.flowMap.forward))
		c.keep("scalar_inside", carried, gpu.In("map", c.flowMap.backward()))
	}
	if c.placeBodies(); c.depth != nil {
		c.keep("scalar_outside", carried, gpu.In("depth", c.depth))
	}
}

// clearBodies removes the smoke that has been put inside bodies.
func (c *smokeCarrier) clearBodies() {
	if c.depth != nil {
		c.lose("scalar_outside", c.origin, gpu.In("depth", c.depth))
		c.keep("scalar_outside", c.origin, gpu.In("depth", c.depth))
	}
}

// keep leaves of some smoke the share that a kernel finds in each cell.
func (c *smokeCarrier) keep(kernel string, smoke *gpu.Field, by gpu.Arg) {
	c.grid.Compute(smoke, kernel, shaders.Defines{"CHANNELS": smoke.Channels()}, by, gpu.In("field", smoke), gpu.In("base", smoke), gpu.Float("gains", 0, 1, 0))
}

// lose counts the rest as lost.
func (c *smokeCarrier) lose(kernel string, smoke *gpu.Field, by gpu.Arg) {
	if c.direction < 0 {
		return
	}
	if c.lost == nil {
		c.lost = c.own.Like(smoke).Clear()
	}
	c.grid.Compute(c.lost, kernel, shaders.Defines{"CHANNELS": smoke.Channels()}, by, gpu.In("field", smoke), gpu.In("base", c.lost), gpu.Float("gains", 1, 0, 1))
}
