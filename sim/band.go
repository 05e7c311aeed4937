package sim

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/body"
)

// uploadBand returns a band as band.glsl has it, or nil for nil.
func (b *Boundary) uploadBand(band *body.Band) *gpu.Field {
	if band == nil {
		return nil
	}
	f := b.now.Field(b.Cells, len(band.Edges)+1)
	packed := make([]float32, f.Len())
	for channel, values := range append(band.Edges, band.Weights) {
		for cell, v := range values {
			packed[cell*f.Channels()+channel] = v
		}
	}
	return f.Upload(packed)
}

// markAround makes the nearness 1 in a band and a little beyond, since a long map's stencils reach further than a step's.
func (b *Boundary) markAround(near []float32, band *body.Band) {
	const beyond = 2
	for cell := 0; band != nil && cell < len(near); cell++ {
		for i := 0; band.Weights[cell] > 0 && i < len(b.Cells)*(2*beyond+1); i++ {
			at := b.Cells.Place(cell)
			at[i%len(b.Cells)] += i/len(b.Cells) - beyond
			if next, inside := b.Index(b.Cells, at); inside {
				near[next] = 1
			}
		}
	}
}

// carryInBand corrects, near bodies, a covector that has been pulled through the map of a substep or of half of one.
//
// Splines there would read the flow that is continued into the body. Its errors would make vorticity at a slip surface,
// and in a thin wall it is that of the other side.
func (a *boundedAdvector) carryInBand(pulled, covector, flowMap *gpu.Field) {
	g, scratch := a.grid, a.grid.Device.Scope()
	defer scratch.Close()
	if g.boundary.band == nil || a.band == nil || a.scheme.plain {
		return
	}
	curls, swept := scratch.Like(a.band), scratch.Like(pulled)
	band, paths := gpu.In("band", g.boundary.band), gpu.In("map", flowMap)
	g.Compute(curls, "band_curl", nil, band, paths, gpu.In("before", a.band), gpu.In("velocity", covector))
	start := []gpu.Arg{band, paths, gpu.In("covector", covector), gpu.In("curls", curls)}
	g.Compute(pulled, "band_carry", nil, append(start, gpu.In("pulled", pulled), gpu.Out("swept", swept))...)
	g.Compute(pulled, "band_return", nil, append(start, gpu.In("carried", pulled), gpu.In("swept", swept))...)
}
