package picture

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
)

// Ink says which part of a picture is the shape. The zero value leaves that to the picture's border.
type Ink string

// The values of a shape's ink.
const (
	Dark   Ink = "dark"
	Light  Ink = "light"
	Opaque Ink = "opaque"
)

// luma is the grey level of a colour over black, from 0 to 1.
func luma(c color.RGBA64) float64 {
	return (0.299*float64(c.R) + 0.587*float64(c.G) + 0.114*float64(c.B)) / math.MaxUint16
}

// onPaper lays the picture on the paper that an ink calls for: white for a dark one, and otherwise black.
func (p *Picture) onPaper(ink Ink) *Picture {
	laid := *p
	laid.pixel = func(x, y int) color.RGBA64 {
		c := p.pixel(x, y)
		if bare := math.MaxUint16 - c.A; ink == Dark {
			c.R, c.G, c.B = c.R+bare, c.G+bare, c.B+bare
		}
		c.A = math.MaxUint16
		return c
	}
	return &laid
}

// lattice returns the colours of at most about 65,000 pixels, evenly spread.
func (p *Picture) lattice() (spots []spot, stride int) {
	width, height := p.Size()
	stride = 1 + max(width, height)/256
	for y := 0; y < height; y += stride {
		for x := 0; x < width; x += stride {
			spots = append(spots, spot{x, y, p.At(x, y)})
		}
	}
	return spots, stride
}

func byLuma(a, b spot) int { return int(math.MaxUint16 * (luma(a.color) - luma(b.color))) }

// inkOf finds a dark or a light ink, whichever of them has the border. The paper is the other extreme of the picture.
func (p *Picture) inkOf(ink Ink) *Mask {
	laid := p.onPaper(ink)
	spots, _ := laid.lattice()
	if slices.SortFunc(spots, byLuma); ink == Light {
		slices.Reverse(spots)
	}
	inkTone, paperTone := luma(spots[0].color), luma(spots[len(spots)*99/100].color)
	bare := func(s spot) bool { return math.Abs(luma(s.color)-paperTone) <= 0.4*math.Abs(inkTone-paperTone) }
	border := laid.border()
	if photo := laid.drawing(true); photo != nil && ink == Dark {
		return photo.mask()
	}
	if paper := slices.DeleteFunc(slices.Clone(border), func(s spot) bool { return !bare(s) }); len(paper) > len(border)/10 {
		laid.paperSpots = paper
	} else {
		laid.paperSpots = slices.DeleteFunc(spots, func(s spot) bool { return !bare(s) })
	}
	return laid.againstPaper()
}

// doubtBorder warns of a shape that has much of the border, since what was taken for paper may be the figure.
func (p *Picture) doubtBorder(mask *Mask) {
	border := p.border()
	var count, tone [2]float64 // of the paper and the shape
	for _, s := range border {
		side := mask.Cover[s.y*mask.Width+s.x] / 128
		count[side], tone[side] = count[side]+1, tone[side]+luma(s.color)
	}
	if share := count[1] / float64(len(border)); share > 0.05 && count[0] > 0 {
		taken, other := Dark, Light
		if tone[1]/count[1] > tone[0]/count[0] {
			taken, other = other, taken
		}
		mask.Doubt = fmt.Sprintf("its %s part is taken for the shape, though that has %.0f%% of the border; if the figure is the %s part, cropped tightly, set ink = %q, and otherwise ink = %q",
			taken, 100*share, other, other, taken)
	}
}

// doubtDetail warns of white or black detail within an opaque figure, such as a letter on a disc, which the shape does not show.
func (p *Picture) doubtDetail(mask *Mask) {
	spots, stride := p.lattice()
	spots = slices.DeleteFunc(spots, spot.transparent)
	isClear := func(x, y int) bool {
		return !image.Pt(x, y).In(image.Rect(0, 0, mask.Width, mask.Height)) || mask.Cover[y*mask.Width+x] < 128
	}
	for _, detail := range []struct {
		name string
		tone float64
		rest Ink
	}{{"white", 1, Dark}, {"black", 0, Light}} {
		var area, rim [2]float64 // of the rest and of the detail
		contrast := 0.0
		for _, s := range spots {
			gap, part := math.Abs(luma(s.color)*math.MaxUint16/float64(s.color.A)-detail.tone), 0
			if contrast += gap; gap < 0.12 {
				part = 1
			}
			if area[part]++; isClear(s.x-stride, s.y) || isClear(s.x+stride, s.y) || isClear(s.x, s.y-stride) || isClear(s.x, s.y+stride) {
				rim[part]++
			}
		}
		if share := area[1] / float64(len(spots)); share > 0.02 && share < 0.7 && rim[1] < rim[0]/2 && contrast > 0.25*area[0] {
			mask.Doubt = fmt.Sprintf("all that is opaque is the shape, so the %s detail in it (%.0f%% of it) does not show; ink = %q cuts that out, and ink = %q keeps it",
				detail.name, 100*share, detail.rest, Opaque)
			return
		}
	}
}

// Shade returns the grey level of each pixel as it is. With a dark or a light ink, it is how far
// the pixel goes from the border's grey towards black or white.
func (p *Picture) Shade(ink Ink) (*Mask, error) {
	laid := p.onPaper(ink)
	border := laid.border()
	slices.SortFunc(border, byLuma)
	backdrop, none, full := luma(border[len(border)/2].color), 0.0, 1.0
	switch ink {
	case Dark:
		none, full = backdrop, 0
	case Light:
		none = backdrop
	}
	width, height := p.Size()
	mask := &Mask{Width: width, Height: height, Cover: make([]uint8, width*height)}
	for i := range mask.Cover {
		amount := (luma(laid.At(i%width, i/width)) - none) / (full - none)
		if ink == Opaque {
			amount = float64(p.At(i%width, i/width).A) / math.MaxUint16
		}
		if amount > 0 {
			mask.Cover[i] = uint8(255*min(amount, 1) + 0.5)
		}
	}
	if slices.Max(mask.Cover) == 0 {
		return nil, blank{errors.New(`no part of it has any smoke; with shade = true that is what is bright, unless ink is "dark" or "opaque"`)}
	}
	if ink == "" && backdrop > 0.1 && luma(border[len(border)/4].color) > 0.9*backdrop {
		mask.Doubt = fmt.Sprintf(`its backdrop has a grey level of %.2f, which counts as smoke; ink = "light" takes it off, and ink = "dark" is for dark smoke on a light backdrop`, backdrop)
	}
	return mask, nil
}
