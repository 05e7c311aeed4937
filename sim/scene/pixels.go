package scene

import (
	"context"
	"fmt"
	"iter"
	"slices"

	"backdraft/assets/array"
)

// Dye has no detail worth more pixels than this to a cell, or than this along the longer side.
const dyePixelsPerCell, dyeSide = 4, 1024

// FootagePixels yields the frames of Clip with their own proportions, row 0 at the bottom. Particles keep every pixel.
// A frame is [y, x], or [y, x, 3] if it is of dye and the first has colour.
func (s *Scene) FootagePixels(ctx context.Context) iter.Seq2[*array.Array, error] {
	return func(yield func(*array.Array, error) bool) {
		c, err := s.Clip(ctx)
		if c == nil {
			if err != nil {
				yield(nil, err)
			}
			return
		}
		var size [2]int
		colored := false
		for frame, err := range c.Frames(ctx, nil) {
			var w, h int
			if err == nil {
				if w, h = frame.Size(); size[0] > 0 && size != [2]int{w, h} {
					err = fmt.Errorf("a frame of %d×%d pixels follows one of %d×%d; to be measured, all must have one size", w, h, size[0], size[1])
				}
			}
			if ctx.Err() != nil {
				yield(nil, ctx.Err())
				return
			} else if err != nil {
				yield(nil, s.at("footage.file", err))
				return
			}
			var pixels *array.Array
			if s.Footage.Particles {
				pixels = frame.Grey()
			} else {
				shrink := min(float64(max(dyePixelsPerCell*slices.Max(s.Domain.Cells), dyeSide))/float64(max(w, h)), 1)
				pixels = frame.Colors([]int{max(int(shrink*float64(w)), 1), max(int(shrink*float64(h)), 1)})
				if colored = colored || size[0] == 0 && hasColor(pixels); !colored {
					pixels = firstChannel(pixels)
				}
			}
			if size = [2]int{w, h}; !yield(pixels, nil) {
				return
			}
		}
	}
}

func hasColor(pixels *array.Array) bool {
	for rgb := range slices.Chunk(pixels.Data, 3) {
		if rgb[0] != rgb[1] || rgb[1] != rgb[2] {
			return true
		}
	}
	return false
}

func firstChannel(pixels *array.Array) *array.Array {
	grey := array.New(pixels.Shape[:2]...)
	for i := range grey.Data {
		grey.Data[i] = pixels.Data[3*i]
	}
	return grey
}
