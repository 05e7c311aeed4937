package render

import (
	"image/color"
	"math"

	"backdraft/adjoint/solve"
	"backdraft/render/internal/ink"
)

// How much of the footage a field hides. A signed one hides none at zero.
const (
	magnitudeOpacity = 0.5
	signedOpacity    = 0.75
)

// paintFootage draws the footage in grey, which leaves colour to the field over it.
func (c canvas) paintFootage(p Picture) {
	if p.Footage != nil && !c.Rect.Empty() {
		frame := scalars(p.slice().cut(gridOf(p.Footage, p.Domain.Dim())), Density, nil)
		c.paintRamp(frame, Range{0, 1}, ramp(0x000000, 0xffffff).At)
	}
}

// tint lays a field's colours over what is drawn already.
func (c canvas) tint(g grid, r Range, info Info) {
	var shades [255]color.NRGBA
	var opacities [255]uint8
	for i := range shades {
		t, opacity := float64(i)/254, magnitudeOpacity
		if info.Kind == Signed {
			opacity = signedOpacity * min(2*math.Abs(2*t-1), 1)
		}
		shades[i], opacities[i] = info.Colormap.At(t), level(float32(opacity))
	}
	scale, offset := r.linear()
	c.scan(g, func(y int, values [][]float32) {
		row := c.row(y)
		for x, v := range values[0] {
			i := int(unit(v*scale+offset)*254 + 0.5)
			ink.Paint(row[4*x:], shades[i], opacities[i])
		}
	})
}

func (c canvas) paintFlow(p Picture) {
	if p.Flow == nil || p.Glyphs == NoGlyphs || c.Rect.Empty() {
		return
	}
	frame := solve.Frame{Field: solve.Velocity, Faces: p.Flow}
	if r := AutoRange(p.Domain, frame); r.IsSet() {
		c.paintGlyphs(p.Glyphs, p.slice().inPlane(p.slice().cut(gridOf(Centered(frame), p.Domain.Dim()))), r)
	}
}
