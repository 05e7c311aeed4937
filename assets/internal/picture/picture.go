// Package picture reads raster images by their content, and finds the shape in them.
package picture

import (
	"fmt"
	"image"
	"image/color"

	"backdraft/assets/array"
	"backdraft/assets/internal/sample"
)

// Picture is an image seen upright, with row 0 at the bottom as in a field.
type Picture struct {
	bounds      image.Rectangle
	pixel       func(x, y int) color.RGBA64
	orientation int // as in EXIF, from 1 to 8
	lossy       bool
	paperSpots  []spot // where the paper shows, if that is not the border

	Deep  bool    // it has more than eight bits a channel, of which a camera may use few
	White float64 // the value in the file that is shown as white, where that differs among files; else 1
}

// New returns the picture of an image that is already upright. It keeps the image.
func New(img image.Image) *Picture {
	p := &Picture{bounds: img.Bounds(), orientation: 1, White: 1}
	switch img.ColorModel() {
	case color.Gray16Model, color.RGBA64Model, color.NRGBA64Model:
		p.Deep = true
	}
	if m, ok := img.(measured); ok {
		p.White = m.white
	}
	if direct, ok := img.(image.RGBA64Image); ok {
		p.pixel = direct.RGBA64At
		return p
	}
	p.pixel = func(x, y int) color.RGBA64 {
		r, g, b, a := img.At(x, y).RGBA()
		return color.RGBA64{R: uint16(r), G: uint16(g), B: uint16(b), A: uint16(a)}
	}
	return p
}

// Compressed returns the picture as one that a lossy codec has been over, whose edges may ring.
func (p *Picture) Compressed() *Picture {
	lossy := *p
	lossy.lossy = true
	return &lossy
}

// Size is in pixels.
func (p *Picture) Size() (width, height int) {
	if p.orientation >= 5 {
		return p.bounds.Dy(), p.bounds.Dx()
	}
	return p.bounds.Dx(), p.bounds.Dy()
}

// Cropped returns the part within a rectangle, which is measured from the top left corner.
func (p *Picture) Cropped(r image.Rectangle) (*Picture, error) {
	width, height := p.Size()
	if !r.In(image.Rect(0, 0, width, height)) {
		return nil, fmt.Errorf("the crop reaches to pixel %d across and %d down, and the picture is %d×%d", r.Max.X, r.Max.Y, width, height)
	}
	pixel := func(x, y int) color.RGBA64 { return p.At(x, height-1-y) }
	return &Picture{bounds: r, pixel: pixel, orientation: 1, lossy: p.lossy, Deep: p.Deep, White: p.White}, nil
}

// At returns a colour that is premultiplied by its alpha.
func (p *Picture) At(x, y int) color.RGBA64 {
	_, height := p.Size()
	y = height - 1 - y
	if p.orientation >= 5 {
		x, y = y, x
	}
	switch p.orientation {
	case 2, 8:
		x = p.bounds.Dx() - 1 - x
	case 3, 7:
		x, y = p.bounds.Dx()-1-x, p.bounds.Dy()-1-y
	case 4, 6:
		y = p.bounds.Dy() - 1 - y
	}
	return p.pixel(p.bounds.Min.X+x, p.bounds.Min.Y+y)
}

// Covering lays the picture, centred and with its aspect kept, so that it just covers the cells along x and y.
func (p *Picture) Covering(cells []int) []sample.Axis {
	width, height := p.Size()
	scale := max(float64(cells[0])/float64(width), float64(cells[1])/float64(height))
	axes := make([]sample.Axis, 2)
	for i, samples := range []int{width, height} {
		offset := (float64(cells[i]) - scale*float64(samples)) / 2
		axes[i] = sample.Axis{Samples: samples, Cells: cells[i], Offset: offset, Scale: scale, Smooth: true}
	}
	return axes
}

// Colors returns red, green and blue from 0 to 1, indexed [y, x, 3]. What is transparent is black, as it holds no smoke.
func (p *Picture) Colors(axes []sample.Axis) *array.Array {
	return sample.Onto(axes, 3, func(y int, into []float32) {
		for x := range len(into) / 3 {
			c := p.At(x, y)
			into[3*x], into[3*x+1], into[3*x+2] = float32(c.R)/0xffff, float32(c.G)/0xffff, float32(c.B)/0xffff
		}
	})
}

// Grey is the mean of a pixel's red, green and blue, from 0 to 1.
func (p *Picture) Grey(x, y int) float32 {
	c := p.At(x, y)
	return float32(int(c.R)+int(c.G)+int(c.B)) / (3 * 0xffff)
}
