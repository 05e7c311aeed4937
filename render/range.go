package render

import (
	"math"

	"backdraft/adjoint/solve"
	"backdraft/sim/scene"
)

// Range is the values at the two ends of a colour map. One with no width, such as the zero
// value, is not set.
type Range struct{ Low, High float64 }

// IsSet reports whether the range has a width.
func (r Range) IsSet() bool { return r.High > r.Low }

// Union returns the smallest range that holds both. One that is not set adds nothing.
func (r Range) Union(other Range) Range {
	if !r.IsSet() {
		return other
	}
	if !other.IsSet() {
		return r
	}
	return Range{min(r.Low, other.Low), max(r.High, other.High)}
}

// AutoRange returns a range that suits a frame: even about zero for a signed field, and reaching
// the largest value, unless that is a spike which would dim the rest.
// It is not set for a frame with nothing in it. The Union over a series gives steady colours.
func AutoRange(d scene.Domain, f solve.Frame) Range {
	values := Centered(f)
	if values == nil {
		return Range{}
	}
	info, _ := Describe(f.Field, d.Dim())
	return info.rangeOf(scalars(gridOf(values, d.Dim()), info.Kind, d.Extent()), d.Width)
}

// RangeFor is AutoRange for a picture in some look.
func RangeFor(look scene.Look, d scene.Domain, f solve.Frame) Range {
	if isSmoke(look, f.Field) {
		return smokeRange()
	}
	return AutoRange(d, f)
}

// smokeRange does not follow the values: in the smoke style, more smoke only grows more opaque.
func smokeRange() Range { return Range{0, 1} }

func (info Info) rangeOf(g grid, width float64) Range {
	floor, peak := float32(info.floor), float32(0)
	for _, v := range g.data {
		if size := abs(v - floor); size > peak && size <= math.MaxFloat32 {
			peak = size
		}
	}
	switch {
	case info.Kind == Density && peak <= 2:
		// Smoke overshoots 1 a little as it moves, which must not change its shade.
		return Range{0, 1}
	case peak < 1e-30, info.Kind == Position && float64(peak) < 1e-6*width, floor > 0 && peak < 1e-5:
		return Range{} // nothing but rounding
	}
	top := float64(peak) * min(1.5*highShare(g.data, floor, peak), 1)
	if info.Kind == Signed {
		return Range{-top, top}
	}
	return Range{info.floor, info.floor + top}
}

// highShare is the 99th percentile, as a share of the peak, of the cells above a fiftieth of it.
func highShare(values []float32, floor, peak float32) float64 {
	const bins = 200
	var counts [bins]int
	total, scale := 0, bins/peak
	for _, v := range values {
		if bin := abs(v-floor) * scale; bin >= bins/50 && bin <= bins+1 {
			counts[min(int(bin), bins-1)]++
			total++
		}
	}
	bin := bins - 1
	for above := counts[bin]; above*100 <= total && bin > 0; above += counts[bin] {
		bin--
	}
	return float64(bin+1) / bins
}

// settle returns the first range that is set: the one asked for, the frame's own, or a unit one.
func (info Info) settle(asked Range, g grid, width float64) Range {
	if asked.IsSet() {
		return asked
	}
	if own := info.rangeOf(g, width); own.IsSet() {
		return own
	}
	if info.Kind == Signed {
		return Range{-1, 1}
	}
	return Range{info.floor, info.floor + 1}
}

// linear returns what takes the range to [0, 1], as value × scale + offset.
func (r Range) linear() (scale, offset float32) {
	return float32(1 / (r.High - r.Low)), float32(-r.Low / (r.High - r.Low))
}

func sqrt(v float32) float32 { return float32(math.Sqrt(float64(v))) }

func abs(v float32) float32 { return math.Float32frombits(math.Float32bits(v) &^ (1 << 31)) }
