package sim

import (
	"backdraft/shaders"
	"backdraft/shaders/gpu"
)

// Unripple evens out stripes of one cell in the smoke. A flow that is held nearly still while it is stretched draws
// smoke into sheets thinner than a cell, and the interpolation, which hardly damps a short move, leaves ripples beside them.
// The adjoint takes no account of it. It does nothing to smoke that is part of the way through a long map.
func (f *Flow) Unripple() {
	c := &f.pass.smoke
	if c.origin == nil || c.flowMap.forward != nil {
		return
	}
	variant := shaders.Defines{"CHANNELS": c.origin.Channels(), "BODIES": flag(c.depth != nil)}
	f.grid.Compute(c.origin, "scalar_unripple", variant, gpu.In("field", c.origin), gpu.In("depth", c.depth))
}
