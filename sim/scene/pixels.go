package scene

import (
	"context"
	"fmt"
	"iter"
	"math"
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

// MaskOn returns 1 on the pixels of a frame that the footage's mask or an obstacle hides at a time, indexed [y, x].
// The frame has this size, is centred on the domain and just covers it. With nothing hidden the result is nil.
func (s *Scene) MaskOn(ctx context.Context, width, height int, time float64) (mask *array.Array, err error) {
	painted := s.Footage.Mask
	if painted == nil && len(s.Obstacles) == 0 {
		return nil, nil
	}
	mask = array.New(height, width)
	switch {
	case painted == nil:
	case painted.overlays() && s.Footage.Truth == nil:
		mask, err = s.overlay(ctx, width, height)
	default:
		err = s.hide(mask, painted, time)
	}
	if err != nil {
		return nil, s.at("footage.mask", err)
	}
	for i := range s.Obstacles {
		if err := s.hide(mask, &s.Obstacles[i], time); err != nil {
			return nil, s.at(entry("obstacle", i), err)
		}
	}
	return mask, nil
}

// MaskedCells returns 1 on the cells whose centres the footage's mask hides, and 0 on the rest.
func (s *Scene) MaskedCells(ctx context.Context) (*array.Array, error) {
	masked, cells := array.OnCells(s.Domain.Cells, 1), s.Domain.Cells
	if s.Footage == nil || s.Footage.Mask == nil {
		return masked, nil
	}
	var spare [2]int // the cells of a frame that lie past each side
	c, err := s.Clip(ctx)
	if err != nil {
		return nil, err
	} else if c != nil {
		spare[0] = max(int(math.Round((c.Aspect*float64(cells[1])-float64(cells[0]))/2)), 0)
		spare[1] = max(int(math.Round((float64(cells[0])/c.Aspect-float64(cells[1]))/2)), 0)
	}
	bare, width := *s, cells[0]+2*spare[0]
	bare.Obstacles = nil
	frame, err := bare.MaskOn(ctx, width, cells[1]+2*spare[1], 0)
	if err != nil {
		return nil, err
	}
	for y := range cells[1] {
		copy(masked.Data[y*cells[0]:][:cells[0]], frame.Data[(y+spare[1])*width+spare[0]:])
	}
	return masked, nil
}

// overlays reports whether a mask is an image that lies over the frames, and is not placed as other shapes are.
func (s *Shape) overlays() bool {
	return s.file != nil && !array.Holds(s.file.data) && s.Center == nil && s.Size == 0 && s.Rotate == nil
}

func (s *Scene) overlay(ctx context.Context, width, height int) (*array.Array, error) {
	c, err := s.Clip(ctx)
	if err != nil {
		return nil, err
	}
	mask, err := c.Overlay(ctx, s.Footage.Mask.file.data, width, height)
	if err != nil {
		return nil, named(s.Footage.Mask.File, err)
	}
	// An image of zeros and ones, as NumPy's users save them, looks black.
	half := slices.Max(mask.Data) / 2
	for i, grey := range mask.Data {
		if mask.Data[i] = 0; grey > half != s.Footage.Mask.Invert {
			mask.Data[i] = 1
		}
	}
	return mask, nil
}

// hide adds a shape, where its path has it at a time, to a frame's mask.
func (s *Scene) hide(mask *array.Array, shape *Shape, time float64) error {
	cells, width, height := s.Domain.Cells, mask.Shape[1], mask.Shape[0]
	pixels := min(float64(width)/float64(cells[0]), float64(height)/float64(cells[1])) // to a cell
	detail := min(int(math.Ceil(pixels)), max(maxCells2D/2/slices.Max(cells), 1))
	w, h := detail*cells[0], detail*cells[1]
	cover, err := s.CoverOn(shape, []int{w, h})
	if err != nil {
		return err
	}
	var centroid complex128
	for i, share := range cover.Data {
		centroid += complex(float64(share), 0) * complex(float64(i%w)+0.5, float64(i/w)+0.5)
	}
	centroid /= complex(max(cover.Sum(), 1e-9), 0)
	pose, samples := shape.Body.At(time, 2), float64(w)/s.Domain.Width
	sin, cos := math.Sincos(pose.Angle * math.Pi / 180)
	moved, scale := centroid+complex(samples*pose.Offset[0], samples*pose.Offset[1]), float64(detail)/pixels
	for i := range mask.Data {
		at := complex((float64(i%width)+0.5-float64(width)/2)*scale+float64(w)/2, (float64(i/width)+0.5-float64(height)/2)*scale+float64(h)/2)
		at = centroid + (at-moved)*complex(cos, -sin)
		if x, y := real(at), imag(at); x >= 0 && y >= 0 && x < float64(w) && y < float64(h) {
			mask.Data[i] = min(mask.Data[i]+max(cover.Data[int(y)*w+int(x)], 0), 1)
		}
	}
	return nil
}
