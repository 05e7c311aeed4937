package scene

import (
	"iter"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// Curve is a number or a vector that changes in time. It is linear between its knots, and constant outside them.
//
// A key that may be one has two fields, as Rate and RateCurve. With a curve, the plain field holds its [Curve.Peak],
// which serves whatever only asks how strong the thing gets. [Scene.SetQuantity] sets both.
type Curve struct {
	Times  []float64   // ascending, in seconds
	Values [][]float64 // [knot][component]
	// Min and Max bound what a solve may make of it: one number for all components, or one for each. Nil is no bound.
	Min, Max []float64
}

// Peak is the value of greatest size.
func (c *Curve) Peak() []float64 {
	return slices.Clone(c.Values[c.peak()])
}

// PeakTime is when the curve first has its Peak.
func (c *Curve) PeakTime() float64 { return c.Times[c.peak()] }

func (c *Curve) peak() (knot int) {
	for i, value := range c.Values {
		if floats.Norm(value, 2) > floats.Norm(c.Values[knot], 2) {
			knot = i
		}
	}
	return knot
}

// Shares yields the knots that make up the curve's mean between two times, with their shares of it. A knot may come several times.
// If the times are equal, the mean is the value then. A nil curve has one knot.
func (c *Curve) Shares(from, to float64) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		if c == nil {
			yield(0, 1)
			return
		}
		next := sort.Search(len(c.Times), func(i int) bool { return c.Times[i] > from })
		for start := from; ; next++ {
			end, share := to, 1.0
			if next < len(c.Times) {
				end = min(to, c.Times[next])
			}
			if to > from {
				share = (end - start) / (to - from)
			}
			before, after, part := max(next-1, 0), min(next, len(c.Times)-1), 0.0
			if before < after {
				part = ((start+end)/2 - c.Times[before]) / (c.Times[after] - c.Times[before])
			}
			if !yield(before, share*(1-part)) || !yield(after, share*part) || !(end < to) {
				return
			}
			start = end
		}
	}
}

// Vector is the mean between two times. For a nil curve it is the constant.
func (c *Curve) Vector(from, to float64, constant []float64) []float64 {
	if c == nil {
		return constant
	}
	mean := make([]float64, len(c.Values[0]))
	for knot, share := range c.Shares(from, to) {
		floats.AddScaled(mean, share, c.Values[knot])
	}
	return mean
}

// Number is Vector for a curve of numbers.
func (c *Curve) Number(from, to, constant float64) float64 {
	if c == nil {
		return constant
	}
	return c.Vector(from, to, nil)[0]
}

// Rescaled returns the curve in other units: a time t becomes t/second − start, and a value v becomes v/unit. It is nil for nil.
func (c *Curve) Rescaled(second, start, unit float64) *Curve {
	if c == nil {
		return nil
	}
	scaled := &Curve{}
	for knot, value := range c.Values {
		scaled.Times = append(scaled.Times, c.Times[knot]/second-start)
		scaled.Values = append(scaled.Values, floats.ScaleTo(make([]float64, len(value)), 1/unit, value))
	}
	return scaled
}

// boundOf is one component's Min or Max, or a fallback if there is none.
func boundOf(bounds []float64, component int, none float64) float64 {
	if bounds == nil {
		return none
	}
	return bounds[min(component, len(bounds)-1)]
}
