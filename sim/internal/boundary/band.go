package boundary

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
