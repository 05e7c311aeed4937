package shape

import (
	"fmt"
	"slices"
	"sync"

	"backdraft/assets/array"
	"backdraft/assets/internal/sample"
)

// Values returns a shape whose values, as they are, fill the domain. They are indexed [y, x] or
// [z, y, x] on any grid, with a last axis of 3 for colour, and must not change afterwards.
func Values(a *array.Array) Source { return placeable{form: newValues(a)} }

// values has a reading of one array for each dimension, since its axes of length 1 may be extra ones or not.
type values [2]sampled

func newValues(a *array.Array) (v values) {
	counts, channels := a.Shape, 1
	if hasColor(a) {
		counts, channels = counts[:len(counts)-1], 3
	}
	for i := range v {
		squeezed := (&array.Array{Shape: counts}).Squeezed(2 + i).Shape
		slices.Reverse(squeezed)
		v[i] = newSampled(a.Data, squeezed, channels)
	}
	return v
}

func newSampled(data []float32, counts []int, channels int) sampled {
	return sampled{data, counts, channels, sync.OnceValue(func() bounds { return inkBounds(data, counts, channels) })}
}

func (v values) rest(g Grid) (bounds, error) { return v[len(g.Cells)-2].rest(g) }

func (v values) draw(cells []int, at bounds) *array.Array { return v[len(cells)-2].draw(cells, at) }

func (v values) extent(at bounds) bounds {
	s := v[len(at)-2]
	return wholeLattice(s.counts, s.ink(), at)
}

// hasColor relies on no grid being three cells wide.
func hasColor(a *array.Array) bool { return len(a.Shape) > 2 && a.Shape[len(a.Shape)-1] == 3 }

type sampled struct {
	data     []float32
	counts   []int // x, y(, z)
	channels int
	ink      func() bounds // in samples
}

func (v sampled) rest(g Grid) (bounds, error) {
	if len(v.counts) != len(g.Cells) || len(v.data) == 0 {
		layout := "[y, x]"
		if len(g.Cells) == 3 {
			layout = "[z, y, x]"
		}
		shape := slices.Clone(v.counts)
		slices.Reverse(shape)
		return nil, fmt.Errorf("the array's size is %v, but a %dD domain needs values indexed %s", shape, len(g.Cells), layout)
	}
	at := slices.Clone(v.ink())
	for axis, side := range at {
		scale := float64(g.Cells[axis]) / float64(v.counts[axis])
		at[axis] = span{side.low * scale, side.high * scale}
	}
	return at, nil
}

func (v sampled) draw(cells []int, at bounds) *array.Array {
	return sample.Onto(lattice(v.counts, v.ink(), cells, at, true), v.channels, func(row int, into []float32) {
		copy(into, v.data[row*len(into):])
	})
}

// lattice lays samples on cells so that the box ink, in samples, falls on the box at.
func lattice(counts []int, ink bounds, cells []int, at bounds, smooth bool) []sample.Axis {
	axes := make([]sample.Axis, len(cells))
	for i := range axes {
		offset, scale := ink[i].onto(at[i])
		axes[i] = sample.Axis{Samples: counts[i], Cells: cells[i], Offset: offset, Scale: scale, Smooth: smooth}
	}
	return axes
}

// wholeLattice returns where all of a lattice lies when the box ink, in samples, falls on the box at.
func wholeLattice(counts []int, ink, at bounds) bounds {
	whole := make(bounds, len(counts))
	for axis, count := range counts {
		offset, scale := ink[axis].onto(at[axis])
		whole[axis] = span{offset, offset + scale*float64(count)}
	}
	return whole
}

// inkBounds returns the box around the samples that reach a quarter of the largest, so that a faint
// haze does not count. It is the whole lattice if all are zero.
func inkBounds[T uint8 | float32](data []T, counts []int, channels int) bounds {
	peaks := make([][]T, len(counts))
	for axis, n := range counts {
		peaks[axis] = make([]T, n)
	}
	width := counts[0] * channels
	for row := range len(data) / width {
		var rowPeak T
		for i, v := range data[row*width:][:width] {
			if v < 0 {
				v = -v
			}
			if v != 0 {
				rowPeak = max(rowPeak, v)
				peaks[0][i/channels] = max(peaks[0][i/channels], v)
			}
		}
		for axis, rest := 1, row; axis < len(counts); axis++ {
			peaks[axis][rest%counts[axis]] = max(peaks[axis][rest%counts[axis]], rowPeak)
			rest /= counts[axis]
		}
	}
	ink := make(bounds, len(counts))
	for axis, along := range peaks {
		least := float64(slices.Max(along)) / 4
		inked := func(v T) bool { return float64(v) >= least }
		ink[axis].low = float64(slices.IndexFunc(along, inked))
		slices.Reverse(along)
		ink[axis].high = float64(len(along) - slices.IndexFunc(along, inked))
	}
	return ink
}
