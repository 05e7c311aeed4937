package transport

import (
	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
	"backdraft/sim/internal/terms"
)

// placeBodies notes where the bodies are now. The boundary moves on before the scalar does.
func (c *scalarCarrier) placeBodies() {
	switch depth := c.grid.Boundary().Depth; {
	case depth == nil || !c.stepped():
	case c.depth == nil:
		c.depth = c.own.Copy(depth)
	default:
		grid.Plus(c.depth, depth, 0, nil)
	}
}

// Continued is a present scalar carried on two cells into each body, so that stencils there meet no edge.
// With no bodies it is that field itself.
func (p *Pass) Continued(owner *gpu.Scope, values *gpu.Field) *gpu.Field {
	for k := range p.scalars {
		if c := &p.scalars[k]; c.depth != nil {
			return c.continued(owner, values)
		}
	}
	return values
}

func (c *scalarCarrier) continued(owner *gpu.Scope, values *gpu.Field) *gpu.Field {
	for layer := 0.0; layer < 2 && c.depth != nil; layer++ {
		values = c.grid.Compute(owner.Like(values), "scalar_continue", shaders.Defines{"CHANNELS": values.Channels(), "LEAST": shaders.Flag(c.direction > 0)},
			gpu.In("field", values), gpu.In("depth", c.depth), gpu.Float("known", layer))
	}
	return values
}

// confine finishes a step's carry: what came in from outside has none, and neither has a body.
func (c *scalarCarrier) confine(carried *gpu.Field) {
	if c.grid.Boundary().Sides.Crossable() {
		c.lose("scalar_inside", c.origin, gpu.In("map", c.flowMap.forward))
		c.keep("scalar_inside", carried, gpu.In("map", c.flowMap.backward()))
	}
	c.placeBodies()
	if c.depth != nil {
		c.keep("scalar_outside", carried, gpu.In("depth", c.depth))
	}
}

// enter adds what came in through the sides, once the scalar has been resampled and before its map restarts.
func (c *scalarCarrier) enter(r *terms.ScalarRates) {
	if e := r.Entering; e != [6]float64{} && c.grid.Boundary().Sides.Crossable() {
		c.grid.Compute(c.origin, "scalar_enter", nil, gpu.In("field", c.origin), gpu.In("map", c.flowMap.backward()),
			gpu.Float("lowValues", e[0], e[2], e[4]), gpu.Float("highValues", e[1], e[3], e[5]))
	}
}

// clearBodies removes the scalar that has been put inside bodies.
func (c *scalarCarrier) clearBodies() {
	if c.depth != nil {
		c.lose("scalar_outside", c.origin, gpu.In("depth", c.depth))
		c.keep("scalar_outside", c.origin, gpu.In("depth", c.depth))
	}
}

// keep leaves of a scalar the share that a kernel finds in each cell.
func (c *scalarCarrier) keep(kernel string, values *gpu.Field, by gpu.Arg) {
	c.grid.Compute(values, kernel, shaders.Defines{"CHANNELS": values.Channels()}, by, gpu.In("field", values), gpu.In("base", values), gpu.Float("gains", 0, 1, 0))
}

// lose counts the rest as lost.
func (c *scalarCarrier) lose(kernel string, values *gpu.Field, by gpu.Arg) {
	if c.direction < 0 {
		return
	}
	if c.lost == nil {
		c.lost = c.own.Like(values).Clear()
	}
	c.grid.Compute(c.lost, kernel, shaders.Defines{"CHANNELS": values.Channels()}, by, gpu.In("field", values), gpu.In("base", c.lost), gpu.Float("gains", 1, 0, 1))
}
