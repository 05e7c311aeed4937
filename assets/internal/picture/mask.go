package picture

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
)

// Mask is the covered fraction of each pixel, from 0 to 255, with row 0 at the bottom.
type Mask struct {
	Width, Height int
	Cover         []uint8
	Doubt         string // what else the picture may mean, and the ink that says so
}

// ErrBlank is what the error for a picture with no shape in it matches.
var ErrBlank = errors.New("the picture is blank")

type blank struct{ error }

func (blank) Is(target error) bool { return target == ErrBlank }

// Contrast is the widest range of any channel, from 0 to 1.
func (p *Picture) Contrast() float64 {
	spots, _ := p.lattice()
	var widest uint16
	for channel := range 4 {
		least, most := uint16(math.MaxUint16), uint16(0)
		for _, s := range spots {
			v := [4]uint16{s.color.R, s.color.G, s.color.B, s.color.A}[channel]
			least, most = min(least, v), max(most, v)
		}
		widest = max(widest, most-least)
	}
	return float64(widest) / math.MaxUint16
}

// Mask finds the shape. With no ink named, it is what is opaque where most of the border is
// transparent, and otherwise what differs from the paper.
func (p *Picture) Mask(ink Ink) (*Mask, error) {
	if ink == Dark || ink == Light {
		if mask := p.inkOf(ink); mask != nil {
			return mask, nil
		}
		return nil, blank{fmt.Errorf("no part of it is %ser than the rest; remove ink", ink)}
	}
	border := p.border()
	transparent := 0
	for _, s := range border {
		if s.transparent() {
			transparent++
		}
	}
	opacity := func(_, _ int, c color.RGBA64) uint16 { return c.A }
	if 2*transparent > len(border) || ink == Opaque {
		mask, err := p.plane(opacity).normalized("it is wholly transparent, so it has no shape")
		if err == nil && ink == "" {
			p.doubtDetail(mask)
		}
		return mask, err
	}
	if mask := p.againstPaper(); mask != nil {
		if transparent == 0 {
			mask = p.lit(mask)
		}
		if mask.Doubt == "" {
			p.doubtBorder(mask)
		}
		return mask, nil
	}
	// With one shade only, alpha is all there is: a figure cropped so tightly that it fills
	// most of the border, or else a hole cut in a sheet.
	if transparent == 0 {
		opacity = func(_, _ int, c color.RGBA64) uint16 { return math.MaxUint16 - c.A }
	}
	return p.plane(opacity).normalized("it is all one colour, so it has no shape; a shape is what differs from the shade of the border")
}

// againstPaper returns nil if all is the paper's shade.
func (p *Picture) againstPaper() *Mask {
	sheet := p.findPaper(true)
	contrast := p.plane(sheet.contrast)
	if float64(slices.Max(contrast.values)) < sheet.drift()/2 {
		// The drift is the picture itself, and no trick of the light.
		sheet = p.findPaper(false)
		contrast = p.plane(sheet.contrast)
	}
	if slices.Max(contrast.values) == 0 {
		return nil
	}
	level := contrast.inkLevel(sheet.noise, p.lossy)
	if sheet.noise > mostMargin*level {
		soft := p.softened()
		if softSheet := soft.findPaper(true); softSheet.noise < 0.7*sheet.noise {
			sheet, contrast = softSheet, soft.plane(softSheet.contrast)
			level = contrast.inkLevel(sheet.noise, p.lossy)
		}
	}
	return contrast.inked(level, sheet.noise, p.lossy)
}

// softened averages each pixel with its eight neighbours, which calms grain.
func (p *Picture) softened() *Picture {
	width, height := p.Size()
	return &Picture{bounds: image.Rect(0, 0, width, height), orientation: 1, paperSpots: p.paperSpots, pixel: func(x, y int) color.RGBA64 {
		var r, g, b, a int
		for i := range 9 {
			c := p.At(mirrored(x+i%3-1, width), mirrored(height-y-i/3, height))
			r, g, b, a = r+int(c.R), g+int(c.G), b+int(c.B), a+int(c.A)
		}
		return color.RGBA64{R: uint16(r / 9), G: uint16(g / 9), B: uint16(b / 9), A: uint16(a / 9)}
	}}
}

// mirrored replaces an index just past either end by one that the window does not hold yet.
func mirrored(i, count int) int {
	switch i {
	case -1:
		return min(2, count-1)
	case count:
		return max(count-3, 0)
	}
	return i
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
			values[y*width+x] = measure(x, y, p.At(x, y))
		}
	}
	return plane{width, height, values}
}

func (p plane) normalized(ifEmpty string) (*Mask, error) {
	peak := uint32(slices.Max(p.values))
	if peak == 0 {
		return nil, blank{errors.New(ifEmpty)}
	}
	mask := &Mask{Width: p.width, Height: p.height, Cover: make([]uint8, len(p.values))}
	for i, v := range p.values {
		if v != 0 {
			mask.Cover[i] = uint8((255*uint32(v) + peak/2) / peak)
		}
	}
	return mask, nil
}
