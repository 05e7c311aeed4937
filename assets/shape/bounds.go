package shape

import (
	"math"
	"slices"
)

// span is an interval along one axis.
type span struct{ low, high float64 }

func around(middle, length float64) span { return span{middle - length/2, middle + length/2} }

func (s span) length() float64 { return s.high - s.low }

func (s span) middle() float64 { return (s.low + s.high) / 2 }

// overlap is the share of a cell that lies in the span.
func (s span) overlap(cell int) float64 {
	return max(min(s.high, float64(cell+1))-max(s.low, float64(cell)), 0)
}

// cells returns the range of those among count cells that the span touches.
func (s span) cells(count int) (first, end int) {
	n := float64(count)
	return int(min(max(math.Floor(s.low), 0), n)), int(min(max(math.Ceil(s.high), 0), n))
}

// onto returns the map x → offset + scale·x that takes this span to another.
func (s span) onto(to span) (offset, scale float64) {
	if s.length() > 0 {
		scale = to.length() / s.length()
	}
	return to.low - scale*s.low, scale
}

// bounds is a box, as a span along each of x, y(, z).
type bounds []span

func (b bounds) longest() float64 {
	longest := 0.0
	for _, side := range b {
		longest = max(longest, side.length())
	}
	return longest
}

// scaled enlarges the box about its middle.
func (b bounds) scaled(factor float64) bounds {
	out := make(bounds, len(b))
	for axis, side := range b {
		out[axis] = around(side.middle(), factor*side.length())
	}
	return out
}

// centered is where text and meshes rest: in the middle, at the default size.
func (b bounds) centered(g Grid) bounds {
	out := b.scaled(defaultSize * float64(slices.Min(g.Cells)) / b.longest())
	for axis, side := range out {
		out[axis] = around(float64(g.Cells[axis])/2, side.length())
	}
	return out
}

func (b bounds) shifted(by [3]float64) bounds {
	out := make(bounds, len(b))
	for axis, side := range b {
		out[axis] = span{side.low + by[axis], side.high + by[axis]}
	}
	return out
}

// mapped returns where the box lies when the box from is laid on the box to, along the axes of that.
func (b bounds) mapped(from, to bounds) bounds {
	out := make(bounds, len(to))
	for axis := range out {
		offset, scale := from[axis].onto(to[axis])
		out[axis] = span{offset + scale*b[axis].low, offset + scale*b[axis].high}
	}
	return out
}

// joined returns the box around this one and another, which may be nil.
func (b bounds) joined(other bounds) bounds {
	out := slices.Clone(b)
	for axis, side := range other {
		out[axis] = span{min(out[axis].low, side.low), max(out[axis].high, side.high)}
	}
	return out
}
