package scene

import (
	"context"
	"fmt"
	"math"
	"slices"

	"backdraft/assets/array"
)

// mostMasked is the share of the picture past which a mask may be the wrong way round.
const mostMasked = 0.75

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
	case s.maskOverlays(ctx):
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

// maskOverlays reports whether the mask lies over the frames, and is not placed as other shapes are.
// An image does, and an array with a value for each pixel, unless it was painted on the cells.
func (s *Scene) maskOverlays(ctx context.Context) bool {
	m := s.Footage.Mask
	if m.file == nil || m.Center != nil || m.Size != 0 || m.Rotate != nil || m.Place != "" || s.Footage.Truth != nil {
		return false
	}
	if !array.Holds(m.file.data) {
		return true
	}
	c, err := s.Clip(ctx)
	return err == nil && !m.wasPainted() && c.Fits(ctx, m.file.data, m.Layout)
}

// wasPainted reports whether the shape's values are the window's, even if they have been saved and read again.
func (s *Shape) wasPainted() bool {
	label, _ := splitName(s.File)
	return s.Values != nil || label == "painted" && sideMark.MatchString(s.File)
}

func (s *Scene) overlay(ctx context.Context, width, height int) (*array.Array, error) {
	c, err := s.Clip(ctx)
	if err != nil {
		return nil, err
	}
	m := s.Footage.Mask
	mask, err := c.Mask(ctx, m.file.data, m.Layout, width, height)
	if err != nil {
		return nil, named(m.File, err)
	}
	for i := 0; m.Invert && i < len(mask.Data); i++ {
		mask.Data[i] = 1 - mask.Data[i]
	}
	return mask, nil
}

func warnOfMask(s *Scene) (warnings []string) {
	if s.Footage == nil || s.Footage.Mask == nil || s.Footage.Mask.wasPainted() {
		return nil
	}
	m, ctx := s.Footage.Mask, context.Background()
	masked, err := s.MaskedCells(ctx)
	if err != nil { // Whatever needs the mask reports an error.
		return nil
	}
	switch {
	case m.file == nil || !array.Holds(m.file.data) || m.Layout != "":
	case s.maskOverlays(ctx):
		warnings = append(warnings, "footage.mask: "+m.File+" has a value for each pixel, so it lies over the frames as an image would, "+
			`with row 0 at the top; give it layout = "yx" to confirm that`)
	default:
		warnings = append(warnings, "footage.mask: "+m.File+" is not of the frames' size, so it fills the domain, "+
			`with row 0 at the bottom; give it layout = "yx" to confirm that`)
	}
	const rule = "an image's white is ignored, or its paint if it is a clear layer"
	switch share := masked.Sum() / float64(len(masked.Data)); {
	case share == 0:
		warnings = append(warnings, "footage.mask: it hides no cell; "+rule)
	case share > mostMasked && !m.Invert:
		warnings = append(warnings, fmt.Sprintf("footage.mask: it hides %.0f%% of the picture; %s, and invert = true swaps that", 100*share, rule))
	}
	return warnings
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
