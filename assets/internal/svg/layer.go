package svg

import (
	"image"
	"math"

	"backdraft/assets/internal/outline"
)

// scanLines is how many are averaged in each row of pixels.
const scanLines = 4

// layer is a picture being painted, which knows the part of it that has been touched.
type layer struct {
	*image.RGBA
	window  image.Rectangle // nothing outside it will be seen
	touched image.Rectangle
}

// fill takes a path in pixels from the corner of the window.
func (l *layer) fill(path outline.Path, rule outline.Rule, with paint, opacity float32) {
	canvas := outline.Canvas{Width: l.window.Dx(), Height: l.window.Dy(), Lines: scanLines}
	canvas.Fill(path, rule, func(first, y int, cover []float32) {
		first, y = first+l.window.Min.X, y+l.window.Min.Y
		l.touched = l.touched.Union(image.Rect(first, y, first+len(cover), y+1))
		for i, share := range cover {
			if share > 0 {
				c := with(point{X: float64(first+i) + 0.5, Y: float64(y) + 0.5})
				alpha := share * opacity * c[3]
				l.blend(l.PixOffset(first+i, y), [4]float32{alpha * c[0], alpha * c[1], alpha * c[2], alpha})
			}
		}
	})
}

// blend lays a premultiplied colour over a pixel.
func (l *layer) blend(offset int, c [4]float32) {
	for i, below := range l.Pix[offset : offset+4] {
		l.Pix[offset+i] = uint8(min(255*c[i]+(1-c[3])*float32(below)+0.5, 255))
	}
}

// each visits the offset of every pixel that has been touched.
func (l *layer) each(visit func(offset int)) {
	for y := l.touched.Min.Y; y < l.touched.Max.Y; y++ {
		for x := l.touched.Min.X; x < l.touched.Max.X; x++ {
			visit(l.PixOffset(x, y))
		}
	}
}

// keep thins the layer by a mask's alpha, or by its brightness.
func (l *layer) keep(mask *layer, brightness bool) {
	l.each(func(offset int) {
		m := mask.Pix[offset:]
		share := float32(m[3]) / 255
		if brightness {
			share = (0.2125*float32(m[0]) + 0.7154*float32(m[1]) + 0.0721*float32(m[2])) / 255
		}
		for i, v := range l.Pix[offset : offset+4] {
			l.Pix[offset+i] = uint8(share*float32(v) + 0.5)
		}
	})
}

func (l *layer) layOver(below *layer, opacity float32) {
	below.touched = below.touched.Union(l.touched)
	scale := opacity / 255
	l.each(func(offset int) {
		if p := l.Pix[offset:]; p[3] > 0 {
			below.blend(offset, [4]float32{scale * float32(p[0]), scale * float32(p[1]), scale * float32(p[2]), scale * float32(p[3])})
		}
	})
}

func (l *layer) erase() {
	for y := l.touched.Min.Y; y < l.touched.Max.Y; y++ {
		clear(l.Pix[l.PixOffset(l.touched.Min.X, y):][:4*l.touched.Dx()])
	}
	l.touched = image.Rectangle{}
}

func (l *layer) area() int { return l.touched.Dx() * l.touched.Dy() }

// cost estimates the work of filling a path, in pixels.
func (l *layer) cost(path outline.Path) int {
	width, height := float64(l.window.Dx()), float64(l.window.Dy())
	low, high := path.Bounds()
	work := width/8 + max(min(high.X, width)-max(low.X, 0), 0)*max(min(high.Y, height)-max(low.Y, 0), 0)
	for _, line := range path {
		for i, p := range line {
			work += 20 + 8*scanLines*min(math.Abs(p.Y-line[(i+1)%len(line)].Y), height)
		}
	}
	if !(work < maxWork) {
		return maxWork
	}
	return int(work)
}
