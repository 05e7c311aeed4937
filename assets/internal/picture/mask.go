package picture

import (
	"errors"
	"image/color"
	"math"
	"slices"
)

// Mask is the covered fraction of each pixel, from 0 to 255, with row 0 at the bottom.
type Mask struct {
	Width, Height int
	Cover         []uint8
}

// Mask finds the shape. Where most of the border is transparent, it is what is opaque.
// Otherwise it is what differs from the border's prevailing shade.
func (p *Picture) Mask() (*Mask, error) {
	width, height := p.Size()
	border := p.border()
	transparent := 0
	for _, b := range border {
		if b.color.A < 0x8000 {
			transparent++
		}
	}
	opacity := func(_, _ int, c color.RGBA64) uint16 { return c.A }
	if 2*transparent > len(border) {
		return p.plane(opacity).normalized(width, height, "it is wholly transparent, so it has no shape")
	}
	paper := findPaper(border, width, height)
	contrast := p.plane(paper.contrast)
	if mask := contrast.inked(paper.noise, p.lossy); mask != nil {
		return mask, nil
	}
	// With one shade only, alpha is all there is: a figure cropped so tightly that it fills
	// most of the border, or else a hole cut in a sheet.
	if transparent == 0 {
		opacity = func(_, _ int, c color.RGBA64) uint16 { return math.MaxUint16 - c.A }
	}
	return p.plane(opacity).normalized(width, height,
		"nothing in it stands out from the shade of its border, so it has no shape; to use its colours as smoke, set color = true")
}

// plane is one number for each pixel.
type plane struct {
	width, height int
	values        []uint16
}

func (p *Picture) plane(measure func(x, y int, c color.RGBA64) uint16) plane {
	width, height := p.Size()
	values := make([]uint16, width*height)
	for y := range height {
		for x := range width {
			values[y*width+x] = measure(x, y, p.at(x, y))
		}
	}
	return plane{width, height, values}
}

func (p plane) normalized(width, height int, ifEmpty string) (*Mask, error) {
	peak := uint32(slices.Max(p.values))
	if peak == 0 {
		return nil, errors.New(ifEmpty)
	}
	mask := &Mask{width, height, make([]uint8, len(p.values))}
	for i, v := range p.values {
		mask.Cover[i] = uint8((255*uint32(v) + peak/2) / peak)
	}
	return mask, nil
}
