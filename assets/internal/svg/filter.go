package svg

import (
	"cmp"
	"image"
	"math"
	"slices"
	"strings"
)

// filter applies an element's filter, if that is only a chain of blurs and colour matrices. The
// others are mostly shadows and glows, which are no part of a shape, so they are left out with a warning.
func (d *drawing) filter(s state, group *layer) {
	if !s.has("filter") {
		return
	}
	var steps []func()
	filter, result := d.referred(s.node.attributes["filter"]), "SourceGraphic"
	known := filter != nil && filter.attributes["primitiveUnits"] != "objectBoundingBox"
	for _, step := range cmp.Or(filter, &node{}).children {
		if !strings.HasPrefix(step.name, "fe") {
			continue
		}
		known = known && cmp.Or(step.attributes["in"], result) == result
		result = step.attributes["result"]
		spread, _ := numbers(step.attributes["stdDeviation"])
		values, _ := numbers(step.attributes["values"])
		switch {
		case step.name == "feGaussianBlur" && len(spread) > 0:
			m := s.toPixels
			steps = append(steps, func() { group.blur(spread[0]*math.Hypot(m.a, m.b), spread[len(spread)-1]*math.Hypot(m.c, m.d)) })
		case step.name == "feColorMatrix" && len(values) == 20:
			steps = append(steps, func() { group.recolor(values) })
		default:
			known = false
		}
	}
	if !known {
		d.warn("its filters, such as a drop shadow, are left out; export the picture as a PNG to keep them")
		return
	}
	for _, step := range steps {
		if step(); !d.spend(s, 4*group.area()) {
			return
		}
	}
}

// recolor applies a matrix of four rows of five to each colour.
func (l *layer) recolor(matrix []float64) {
	l.each(func(offset int) {
		pixel := l.Pix[offset : offset+4]
		alpha := max(float64(pixel[3]), 1)
		from, to := [5]float64{float64(pixel[0]) / alpha, float64(pixel[1]) / alpha, float64(pixel[2]) / alpha, float64(pixel[3]) / 255, 1}, [4]float64{}
		for i, weight := range matrix {
			to[i/5] += weight * from[i%5]
		}
		alpha = 255 * min(max(to[3], 0), 1)
		for c, v := range [4]float64{to[0], to[1], to[2], 1} {
			pixel[c] = uint8(alpha*min(max(v, 0), 1) + 0.5)
		}
	})
}

// blur stands three box blurs for a Gaussian, as the SVG specification allows.
func (l *layer) blur(deviationX, deviationY float64) {
	reach := func(deviation float64) int { // of each box
		if !(deviation > 0) {
			return 0
		}
		return int(math.Round(min(math.Sqrt(deviation*deviation+0.25)-0.5, 1<<12)))
	}
	x, y := reach(deviationX), reach(deviationY)
	if l.touched.Empty() {
		return
	}
	t := image.Rectangle{l.touched.Min.Sub(image.Pt(3*x, 3*y)), l.touched.Max.Add(image.Pt(3*x, 3*y))}.Intersect(l.Rect)
	l.touched = t
	for row := t.Min.Y; row < t.Max.Y; row++ {
		l.blurLine(l.PixOffset(t.Min.X, row), 4, t.Dx(), x)
	}
	for column := t.Min.X; column < t.Max.X; column++ {
		l.blurLine(l.PixOffset(column, t.Min.Y), l.Stride, t.Dy(), y)
	}
}

func (l *layer) blurLine(start, stride, count, reach int) {
	values, sums := make([]float32, count), make([]float32, count+1)
	for channel := start; channel < start+4; channel++ {
		for i := range values {
			values[i] = float32(l.Pix[channel+i*stride])
		}
		for pass := 0; pass < 3 && slices.Max(values) > 0; pass++ {
			for i, v := range values {
				sums[i+1] = sums[i] + v
			}
			for i := range values {
				values[i] = (sums[min(i+reach+1, count)] - sums[max(i-reach, 0)]) / float32(2*reach+1)
			}
		}
		for i, v := range values {
			l.Pix[channel+i*stride] = uint8(min(v+0.5, 255))
		}
	}
}
