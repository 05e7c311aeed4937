package render

import (
	"image"
	"math"
)

// canvas is the part of an image that the domain covers, and where that is in the world.
type canvas struct {
	*image.NRGBA
	corner image.Point // in the whole image
	sides  [2]float64  // of the domain's plane
	origin [2]float64  // the place in the world of the top left corner
	pixel  [2]float64  // the step in the world from one pixel to the next; the second is negative
}

func newCanvas(dst *image.NRGBA, p Picture, v View) canvas {
	size := dst.Rect.Size()
	w, h := p.Sides()
	left, top := v.Pixel(0, h, size.X, size.Y)
	right, bottom := v.Pixel(w, 0, size.X, size.Y)
	snap := func(x float64, limit int) int {
		return int(math.Round(float64(unit(float32(x)/float32(limit))) * float64(limit)))
	}
	box := image.Rect(snap(left, size.X), snap(top, size.Y), snap(right, size.X), snap(bottom, size.Y))
	c := canvas{NRGBA: &image.NRGBA{}, corner: box.Min, sides: [2]float64{w, h}}
	if !box.Empty() {
		part := dst.SubImage(box.Add(dst.Rect.Min)).(*image.NRGBA)
		c.NRGBA = &image.NRGBA{Pix: part.Pix, Stride: part.Stride, Rect: image.Rectangle{Max: box.Size()}}
	}
	c.origin[0], c.origin[1] = v.World(float64(box.Min.X), float64(box.Min.Y), size.X, size.Y)
	c.pixel = [2]float64{(v.Right - v.Left) / float64(size.X), (v.Bottom - v.Top) / float64(size.Y)}
	return c
}

func (c canvas) row(y int) []uint8 { return c.Pix[y*c.Stride:][:4*c.Rect.Dx()] }

// toCell takes a place in the image to a grid's coordinate, in which centres are whole.
func (c canvas) toCell(g grid, axis int, pixel float64) float64 {
	return (c.origin[axis]+pixel*c.pixel[axis])/c.sides[axis]*float64(g.cells[axis]) - 0.5
}

func (c canvas) toPixel(g grid, axis int, cell float64) float64 {
	return ((cell+0.5)/float64(g.cells[axis])*c.sides[axis] - c.origin[axis]) / c.pixel[axis]
}

// cellPixels is how many pixels wide a grid's cell is.
func (c canvas) cellPixels(g grid) float64 { return c.sides[0] / float64(g.cells[0]) / c.pixel[0] }

// taps are the weights that give each pixel along one axis from a run of cells.
type taps struct {
	span    int
	first   []int
	weights []float32 // span for each pixel
}

// taps uses a cubic filter. It widens where cells are smaller than pixels, so that nothing aliases,
// and softens where they are much larger, so that their corners do not show.
func (c canvas) taps(g grid, axis, pixels int) taps {
	n := g.cells[axis]
	cellsPerPixel := math.Abs(c.pixel[axis]) / c.sides[axis] * float64(n)
	spread, softness := max(1, cellsPerPixel-1e-9), 0.7*max(1-2*cellsPerPixel, 0)
	reach := int(math.Ceil(2 * min(spread, float64(n))))
	t := taps{span: min(2*reach, n), first: make([]int, pixels)}
	t.weights = make([]float32, pixels*t.span)
	for i := range t.first {
		center := min(max(c.toCell(g, axis, float64(i)+0.5), -0.5), float64(n)-0.5)
		low := int(math.Floor(center)) - reach + 1
		t.first[i] = min(max(low, 0), n-t.span)
		weights, total := t.weights[i*t.span:][:t.span], float32(0)
		for cell := low; cell < low+2*reach; cell++ {
			w := float32(cubic((float64(cell)-center)/spread, softness))
			weights[min(max(cell, 0), n-1)-t.first[i]] += w
			total += w
		}
		for k := range weights {
			weights[k] /= total
		}
	}
	return t
}

// cubic runs from the Catmull–Rom spline to the B-spline as softness goes from 0 to 1.
func cubic(x, softness float64) float64 {
	switch x = math.Abs(x); {
	case x < 1:
		return lerp((1.5*x-2.5)*x*x+1, (0.5*x-1)*x*x+2.0/3, softness)
	case x < 2:
		return lerp(((-0.5*x+2.5)*x-4)*x+2, (2-x)*(2-x)*(2-x)/6, softness)
	}
	return 0
}

// scan resamples a plane to the canvas, and gives each row of pixels with its values by channel.
func (c canvas) scan(g grid, visit func(y int, values [][]float32)) {
	width := c.Rect.Dx()
	across, down := c.taps(g, 0, width), c.taps(g, 1, c.Rect.Dy())
	// Each row of cells is widened once, and kept for as long as rows of pixels draw on it.
	wide, holds := make([][]float32, down.span), make([]int, down.span)
	for i := range wide {
		wide[i], holds[i] = make([]float32, width*g.channels), -1
	}
	sums, rows := make([]float32, width*g.channels), make([][]float32, down.span)
	values := make([][]float32, g.channels)
	for channel := range values {
		values[channel] = sums[channel*width:][:width]
	}
	for y, first := range down.first {
		for k := range rows {
			slot := (first + k) % down.span
			if holds[slot] != first+k {
				holds[slot] = first + k
				across.widen(wide[slot], g.data[(first+k)*g.cells[0]*g.channels:], g.channels)
			}
			rows[k] = wide[slot]
		}
		combine(sums, rows, down.weights[y*down.span:][:down.span])
		visit(y, values)
	}
}

func (t taps) widen(dst, cells []float32, channels int) {
	for channel := range channels {
		out := dst[channel*len(t.first):]
		for x, first := range t.first {
			sum, from := float32(0), cells[first*channels+channel:]
			if t.span == 4 { // as whenever a picture is larger than its grid
				w := t.weights[4*x:][:4]
				out[x] = w[0]*from[0] + w[1]*from[channels] + w[2]*from[2*channels] + w[3]*from[3*channels]
				continue
			}
			for k, w := range t.weights[x*t.span:][:t.span] {
				sum += w * from[k*channels]
			}
			out[x] = sum
		}
	}
}

func combine(dst []float32, rows [][]float32, weights []float32) {
	n := len(dst)
	if len(rows) == 4 {
		a, b, c, d := rows[0][:n], rows[1][:n], rows[2][:n], rows[3][:n]
		wa, wb, wc, wd := weights[0], weights[1], weights[2], weights[3]
		for x := range dst {
			dst[x] = wa*a[x] + wb*b[x] + wc*c[x] + wd*d[x]
		}
		return
	}
	clear(dst)
	for k, row := range rows {
		w := weights[k]
		for x, v := range row[:n] {
			dst[x] += w * v
		}
	}
}
