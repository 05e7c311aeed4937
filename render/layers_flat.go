package render

import (
	"image"
	"math"

	"backdraft/render/internal/optics"
)

// DrawLayers is Draw for a compositor. It leaves out the picture's obstacles, outlines and legend.
func DrawLayers(width, height int, p Picture, passes Passes) *Layers {
	l, painted := newLayers(width, height, passes), image.NewNRGBA(image.Rect(0, 0, width, height))
	c, cells := newCanvas(painted, p, p.Fit(width, height)), Centered(p.Frame)
	if cells == nil || c.Rect.Empty() {
		return l
	}
	info, _ := Describe(p.Frame.Field, p.Domain.Dim())
	values, plane := gridOf(cells, p.Domain.Dim()), p.slice()
	switch r := info.settle(p.rangeAsked(), scalars(values, info.Kind, p.Domain.Extent()), p.Domain.Width); {
	case p.showsSmoke():
		c.layerSmoke(l, plane.cut(values), r, p)
	case info.Kind == Density:
		c.layerPaint(l, plane.cut(values), r, p)
	default:
		c.paintField(p)
		paint := l.painter()
		for pixel := range width * height {
			shade := painted.NRGBAAt(pixel%width, pixel/width)
			paint(pixel, fractions(shade), float32(shade.A)/255)
		}
	}
	if passes.Moves != nil {
		motion := l.planes([]string{MotionX, MotionY})
		c.scanInto(l, plane.inPlane(plane.cut(gridOf(passes.Moves, p.Domain.Dim()))), func(pixel int, move []float32) {
			motion.put(pixel, float32(1/c.pixel[0]), [3]float32{move[0], move[1]})
		})
	}
	return l
}

// scanInto gives a plane's values at each pixel of the canvas, with that pixel's place in some layers.
func (c canvas) scanInto(l *Layers, g grid, visit func(pixel int, values []float32)) {
	values := make([]float32, g.channels)
	c.scan(g, func(y int, rows [][]float32) {
		for x := range c.Rect.Dx() {
			for channel, row := range rows {
				values[channel] = row[x]
			}
			visit((c.corner.Y+y)*l.Width+c.corner.X+x, values)
		}
	})
}

// layerPaint takes the amount of smoke for its opacity.
func (c canvas) layerPaint(l *Layers, values grid, r Range, p Picture) {
	smoke, _ := Colors(p.Look)
	scale, offset := r.linear()
	paint := l.painter()
	c.scanInto(l, values, func(pixel int, v []float32) {
		s, amount := swatch{color: fractions(smoke)}, v[0]
		if len(v) == 3 {
			s, amount = swatch{color: [3]float32{1, 1, 1}}.tinted(v[0], v[1], v[2]), max(v[0], v[1], v[2])
		}
		paint(pixel, s.color, unit(amount*scale+offset))
	})
}

func (c canvas) layerSmoke(l *Layers, values grid, r Range, p Picture) {
	m := newMedium(p, r, SmokeRamp(p.Look, values.channels == 3, true))
	whole, alphas := l.planes(colorsOf("")), l.Channels["A"]
	parts := [3]planes{l.planes(colorsOf(lampLayer)), l.planes(colorsOf(skyLayer)), l.planes(colorsOf(emissionLayer))}
	c.scanInto(l, m.sheet(values, p.slice()), func(pixel int, v []float32) {
		alpha := float32(1 - math.Pow(1-float64(unit(v[0])), optics.SheetDepth))
		if alpha == 0 {
			return
		}
		s := m.swatches.at(v[0])
		if len(v) > 2 {
			s = s.tinted(v[2], v[3], v[4])
		}
		lamp := m.lampAt(min(max(float64(v[1]), 0), deepestShadow))
		for channel, own := range toLinear(s.color) {
			for part, light := range [3]float64{m.Shading * lamp, m.Shading * m.Sky[channel], 1 - m.Shading} {
				given := alpha * own * float32(light)
				whole[channel][pixel] += given
				if plane := parts[part][channel]; plane != nil {
					plane[pixel] = given
				}
			}
		}
		alphas[pixel] = alpha
	})
}
