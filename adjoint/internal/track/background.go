package track

import (
	"context"
	"slices"

	"backdraft/assets/array"
)

// findBackground returns what stays still in some pictures, or nil. Where the flow is slow, particles and dye
// stay too. So the first pair is fitted with it and without, and it counts only where taking it off helps.
func (t *Tracker) findBackground(ctx context.Context, opening []Picture) []plane {
	still := t.stillPart(opening)
	finest := min(1, len(t.before)-1)
	unexplained := func(background []plane) plane {
		f := t.search(ctx, t.pyramid(opening[0], background), t.pyramid(opening[1], background), finest)
		var bare [2]level
		for i := range bare {
			bare[i] = level{t.before[0].view, t.channelsOf(opening[i]), t.before[0].weights}
			for c, p := range background {
				bare[i].channels[c] = p.mapped(func(pixel int) float32 { return bare[i].channels[c].values[pixel] - p.values[pixel] })
			}
		}
		shift := f.waves.atNodes(f.amplitudes)
		nodes := gather(bare[0], bare[1], shift)
		weights := shift[0].mapped(func(i int) float32 { return nodes[i].weight })
		return localMean(weights, contrastWindow/float64(bare[0].view.scale))(weights.mapped(func(i int) float32 { return nodes[i].miss / max(nodes[i].weight, 1e-9) }))
	}
	with, without := unexplained(still), unexplained(nil)
	helps := with.mapped(func(i int) float32 { return unit(5 * (0.8 - with.values[i]/(without.values[i]+1e-9))) })
	if helps.sum() < 0.01*float64(len(helps.values)) {
		return nil
	}
	v := t.before[0].view
	for c, p := range still {
		mean := localMean(t.before[0].weights, contrastWindow)(p) // which is taken off everywhere, or the seams would show
		still[c] = p.mapped(func(i int) float32 {
			return mean.values[i] + helps.linear(v.cell(0, i%p.w), v.cell(1, i/p.w))*(p.values[i]-mean.values[i])
		})
	}
	return still
}

// Background is what stays still, laid out as a picture's pixels are, or nil.
func (t *Tracker) Background(like *array.Array) *array.Array {
	if t.background == nil {
		return nil
	}
	still, count := array.New(like.Shape...), len(like.Data)/len(t.background[0].values)
	for i := range still.Data {
		if still.Data[i] = t.background[i%len(t.background)].values[i/count]; t.dark {
			still.Data[i] = 1 - still.Data[i]
		}
	}
	return still
}

// stillPart is each pixel's median over some pictures. Too few for that, they give their darkest value.
func (t *Tracker) stillPart(pictures []Picture) (still []plane) {
	frames, values, rank := make([][]plane, len(pictures)), make([]float32, len(pictures)), 0
	for i, p := range pictures {
		frames[i] = t.channelsOf(p)
	}
	if len(pictures) >= 5 {
		rank = (len(pictures) - 1) / 2
	}
	for c, like := range frames[0] {
		still = append(still, like.mapped(func(i int) float32 {
			for frame, channels := range frames {
				values[frame] = channels[c].values[i]
			}
			slices.Sort(values)
			return values[rank]
		}))
	}
	return still
}
