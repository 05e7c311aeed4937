package render

import (
	"encoding/binary"
	"image"
	"image/color"
	"math"

	"backdraft/render/internal/ink"
)

// Draw paints a 2D picture, or a slice of a 3D one, over the whole of dst. The zero View is
// p.Fit. Pixels outside the domain are clear. It returns the range that it used, for a legend.
// It keeps no state, and may run on any goroutine.
func Draw(dst *image.NRGBA, p Picture, v View) Range {
	if dst.Rect.Empty() {
		return p.Range
	}
	if shows := v.Right > v.Left && v.Top > v.Bottom; !shows {
		v = p.Fit(dst.Rect.Dx(), dst.Rect.Dy())
	}
	c := newCanvas(dst, p, v)
	if c.Rect.Size() != dst.Rect.Size() {
		ink.Fill(dst, color.NRGBA{})
	}
	used := c.paintField(p)
	c.paintOverlays(p)
	if p.Legend {
		drawLegend(dst, p, used)
	}
	return used
}

func (c canvas) paintField(p Picture) Range {
	smoke, backdrop := Colors(p.Look)
	if p.Transparent {
		backdrop = color.NRGBA{}
	}
	cells := Centered(p.Frame)
	if cells == nil {
		ink.Fill(c.NRGBA, backdrop)
		c.paintFootage(p)
		return p.Range
	}
	info, _ := Describe(p.Frame.Field, p.Domain.Dim())
	values, slice, extent := gridOf(cells, p.Domain.Dim()), p.slice(), p.Domain.Extent()
	shown := scalars(values, info.Kind, extent)
	r := info.settle(p.rangeAsked(), shown, p.Domain.Width)
	switch {
	case c.Rect.Empty():
	case p.showsSmoke():
		c.paintSmoke(slice.cut(values), r, p, backdrop)
	case info.Kind == Density && values.channels == 3:
		c.paintColors(slice.cut(values), r)
	case info.Kind == Density:
		c.paintRamp(slice.cut(shown), r, func(t float64) color.NRGBA { return ink.Over(backdrop, smoke, level(float32(t))) })
	default:
		if p.Footage == nil {
			c.paintRamp(slice.cut(shown), r, info.Colormap.At)
		} else {
			c.paintFootage(p)
			c.tint(slice.cut(shown), r, info)
		}
		if info.Kind == Position {
			c.paintChecks(slice.inPlane(slice.cut(displacements(values, extent))))
		} else if info.Kind == Vector && p.Glyphs != NoGlyphs {
			c.paintGlyphs(p.Glyphs, slice.inPlane(slice.cut(values)), r)
		}
	}
	if info.Kind != Vector {
		c.paintFlow(p)
	}
	return r
}

// paintRamp uses 255 shades: a GIF holds them exactly, and the middle one is a signed field's zero.
func (c canvas) paintRamp(g grid, r Range, ramp func(float64) color.NRGBA) {
	const top = 254
	var shades [256]uint32
	for i := range top + 1 {
		s := ramp(float64(i) / top)
		shades[i] = binary.LittleEndian.Uint32([]byte{s.R, s.G, s.B, s.A})
	}
	scale, offset := r.linear()
	c.scan(g, func(y int, values [][]float32) {
		row := c.row(y)
		for x, v := range values[0] {
			binary.LittleEndian.PutUint32(row[4*x:], shades[uint8(unit(v*scale+offset)*top+0.5)])
		}
	})
}

// paintColors shows RGB smoke as it is: it is a picture, with no backdrop behind it.
func (c canvas) paintColors(g grid, r Range) {
	scale, offset := r.linear()
	c.scan(g, func(y int, values [][]float32) {
		row := c.row(y)
		for x, red := range values[0] {
			pixel := row[4*x:][:4]
			pixel[0], pixel[1], pixel[2], pixel[3] = level(red*scale+offset), level(values[1][x]*scale+offset), level(values[2][x]*scale+offset), 255
		}
	})
}

// checks is the number of squares along the shorter side of a flow map's checkerboard.
const checks = 16

// paintChecks lightens the pixels whose fluid came from a checkerboard's light squares.
func (c canvas) paintChecks(displacement grid) {
	perLength := checks / min(c.sides[0], c.sides[1])
	width := c.Rect.Dx()
	var now, above [2][]float32
	for axis := range now {
		now[axis], above[axis] = make([]float32, width), make([]float32, width)
	}
	c.scan(displacement, func(y int, values [][]float32) {
		for x := range width {
			now[0][x] = float32((c.origin[0] + (float64(x)+0.5)*c.pixel[0] + float64(values[0][x])) * perLength)
			now[1][x] = float32((c.origin[1] + (float64(y)+0.5)*c.pixel[1] + float64(values[1][x])) * perLength)
		}
		if y == 0 {
			copy(above[0], now[0])
			copy(above[1], now[1])
		}
		row := c.row(y)
		for x := range width {
			sign := float32(1)
			for axis := range now {
				at := now[axis][x]
				sign *= squareWave(at, abs(at-now[axis][max(x-1, 0)])+abs(at-above[axis][x])+1e-3)
			}
			ink.Paint(row[4*x:], rgb(0xffffff), level((sign+1)*0.16))
		}
		now, above = above, now
	})
}

// squareWave is the mean, over a width about x, of a wave that is 1 on [0, 1) and −1 on [1, 2).
func squareWave(x, width float32) float32 {
	integral := func(x float32) float32 { return 1 - abs(x-2*float32(math.Floor(float64(x/2)))-1) }
	return (integral(x+width/2) - integral(x-width/2)) / width
}
