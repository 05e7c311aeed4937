package render

import (
	"math"

	"backdraft/render/internal/optics"
)

// curve is a smooth function on [0, 1], tabulated because it is needed for every pixel or cell.
type curve[T any] []T

func tabulate[T any](f func(float64) T) curve[T] {
	const intervals = 2040
	c := make(curve[T], intervals+1)
	for i := range c {
		c[i] = f(float64(i) / intervals)
	}
	return c
}

func (c curve[T]) at(x float32) T { return c[int(unit(x)*float32(len(c)-1)+0.5)] }

// medium is what the smoke style makes of a field's values.
type medium struct {
	optics.Optics
	scale, offset float32       // take a value to an amount of smoke
	swatches      curve[swatch] // by thickness
}

// swatch is how a sheet of smoke looks in full light.
type swatch struct {
	color   [3]float32 // in sRGB
	opacity float32
}

func newMedium(p Picture, r Range, colors Colormap) medium {
	m := medium{Optics: optics.Of(p.Look, p.Domain)}
	m.scale, m.offset = r.linear()
	m.swatches = tabulate(func(thickness float64) swatch {
		c := colors.At(thickness)
		opacity := 1 - math.Pow(1-thickness, optics.SheetDepth)
		return swatch{[3]float32{float32(c.R) / 255, float32(c.G) / 255, float32(c.B) / 255}, float32(opacity)}
	})
	return m
}

// amount is never negative or a NaN, and small enough to be summed along a ray.
func (m medium) amount(value float32) float32 {
	const most = 1 << 20
	return most * unit((value*m.scale+m.offset)/most)
}

// thickness is an amount's place on the colour ramp. It nears 1 more slowly than opacity does,
// so that thick smoke keeps its folds.
func (m medium) thickness(amount float32) float32 {
	if amount == 0 {
		return 0
	}
	return float32(1 - math.Exp(-m.Density*float64(amount)))
}

// tinted multiplies a swatch by the hue of coloured smoke, whose amount is its largest channel.
func (s swatch) tinted(red, green, blue float32) swatch {
	if largest := max(red, green, blue); largest > 0 {
		s.color = [3]float32{s.color[0] * unit(red/largest), s.color[1] * unit(green/largest), s.color[2] * unit(blue/largest)}
	}
	return s
}
