// Package ink puts smooth lines, text and flat colour on images whose alpha is not premultiplied.
package ink

import (
	"image"
	"image/color"
	"math"
)

// Over returns paint laid on a colour. Its own alpha is scaled by cover, of 255.
func Over(under, paint color.NRGBA, cover uint8) color.NRGBA {
	pixel := [4]uint8{under.R, under.G, under.B, under.A}
	Paint(pixel[:], paint, cover)
	return color.NRGBA{R: pixel[0], G: pixel[1], B: pixel[2], A: pixel[3]}
}

// Paint is Over in place, on the first four bytes of pixel.
func Paint(pixel []uint8, paint color.NRGBA, cover uint8) {
	const whole = 255 * 255
	pixel = pixel[:4]
	top := uint32(paint.A) * uint32(cover)
	if top == 0 {
		return
	}
	if pixel[3] != 255 {
		alpha := top + uint32(pixel[3])*(whole-top)/255
		pixel[3] = uint8((alpha + 127) / 255)
		top = top * whole / alpha
	}
	pixel[0] = uint8((uint32(paint.R)*top + uint32(pixel[0])*(whole-top) + whole/2) / whole)
	pixel[1] = uint8((uint32(paint.G)*top + uint32(pixel[1])*(whole-top) + whole/2) / whole)
	pixel[2] = uint8((uint32(paint.B)*top + uint32(pixel[2])*(whole-top) + whole/2) / whole)
}

func row(dst *image.NRGBA, r image.Rectangle, y int) []uint8 {
	return dst.Pix[dst.PixOffset(r.Min.X, y):][:4*r.Dx()]
}

// Fill sets every pixel.
func Fill(dst *image.NRGBA, c color.NRGBA) {
	r := dst.Rect
	if r.Empty() {
		return
	}
	for x := r.Min.X; x < r.Max.X; x++ {
		dst.SetNRGBA(x, r.Min.Y, c)
	}
	for y := r.Min.Y + 1; y < r.Max.Y; y++ {
		copy(row(dst, r, y), row(dst, r, r.Min.Y))
	}
}

// Shade lays a colour over a rectangle.
func Shade(dst *image.NRGBA, r image.Rectangle, c color.NRGBA) {
	r = r.Intersect(dst.Rect)
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for pixels := row(dst, r, y); len(pixels) > 0; pixels = pixels[4:] {
			Paint(pixels, c, 255)
		}
	}
}

// Flatten makes an image opaque, by putting a backdrop behind it.
func Flatten(dst *image.NRGBA, backdrop color.NRGBA) {
	for y := dst.Rect.Min.Y; y < dst.Rect.Max.Y; y++ {
		for p := row(dst, dst.Rect, y); len(p) >= 4; p = p[4:] {
			if p[3] != 255 {
				front := color.NRGBA{R: p[0], G: p[1], B: p[2], A: p[3]}
				p[0], p[1], p[2], p[3] = backdrop.R, backdrop.G, backdrop.B, 255
				Paint(p, front, 255)
			}
		}
	}
}

// Point is a place in an image, from its top left corner, or a direction.
type Point struct{ X, Y float64 }

// Step returns the point some way along a direction.
func (p Point) Step(direction Point, length float64) Point {
	return Point{p.X + direction.X*length, p.Y + direction.Y*length}
}

// Pen gathers lines and then paints them at once, so that their joints are no darker than the rest.
type Pen struct {
	dst    *image.NRGBA
	radius float64
	cover  []uint8
	used   image.Rectangle
}

// NewPen returns a pen with a round tip, some pixels wide.
func NewPen(dst *image.NRGBA, width float64) *Pen {
	return &Pen{dst: dst, radius: width / 2, cover: make([]uint8, dst.Rect.Dx()*dst.Rect.Dy())}
}

// Line adds a segment, with an opacity from 0 to 1. It may reach outside the image.
func (p *Pen) Line(a, b Point, opacity float64) {
	reach, size := p.radius+0.5, p.dst.Rect.Size()
	dx, dy := b.X-a.X, b.Y-a.Y
	if length := math.Abs(dx) + math.Abs(dy); math.IsNaN(length) || math.IsInf(length, 0) {
		return
	}
	span := func(a, b float64, limit int) (int, int) {
		return int(min(max(min(a, b)-reach, 0), float64(limit))), int(max(min(max(a, b)+reach+0.5, float64(limit)), 0))
	}
	perSquare := 1 / max(dx*dx+dy*dy, 1e-12)
	top, bottom := span(a.Y, b.Y, size.Y)
	for y := top; y < bottom; y++ {
		py := float64(y) + 0.5 - a.Y
		from, to := 0.0, 1.0
		if math.Abs(dy) > 2*reach {
			from, to = min(max((py-reach)/dy, 0), 1), min(max((py+reach)/dy, 0), 1)
		}
		left, right := span(a.X+from*dx, a.X+to*dx, size.X)
		p.used = p.used.Union(image.Rect(left, y, right, y+1))
		for x := left; x < right; x++ {
			px := float64(x) + 0.5 - a.X
			t := min(max((px*dx+py*dy)*perSquare, 0), 1)
			ex, ey := px-t*dx, py-t*dy
			if cover := reach - math.Sqrt(ex*ex+ey*ey); cover > 0 {
				at := &p.cover[y*size.X+x]
				*at = max(*at, uint8(min(cover, 1)*opacity*255+0.5))
			}
		}
	}
}

// Paint lays the lines on the image.
func (p *Pen) Paint(c color.NRGBA) { p.PaintBy(func(color.NRGBA) color.NRGBA { return c }) }

// PaintBy lays the lines on the image, in a colour chosen to suit each pixel under them.
func (p *Pen) PaintBy(choose func(under color.NRGBA) color.NRGBA) {
	for y := p.used.Min.Y; y < p.used.Max.Y; y++ {
		pixels := p.dst.Pix[y*p.dst.Stride+4*p.used.Min.X:]
		for x, cover := range p.cover[y*p.dst.Rect.Dx():][p.used.Min.X:p.used.Max.X] {
			if cover != 0 {
				under := pixels[4*x:][:4]
				Paint(under, choose(color.NRGBA{R: under[0], G: under[1], B: under[2], A: under[3]}), cover)
			}
		}
	}
}
