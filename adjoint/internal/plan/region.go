// Package plan makes the winds' first guess, with no fluid solver in its search. It fits a velocity
// free of divergence that carries tracers from the smoke to a keyframe, and then steers the real flow along it.
package plan

import (
	"slices"

	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Region is the part of the domain that a plan stirs, as fractions of each side.
type Region struct{ low, high []float64 }

func wholeDomain(dim int) Region {
	return Region{make([]float64, dim), slices.Repeat([]float64{1}, dim)}
}

// RegionOf returns the whole domain, or if near is set a box around the smoke and its keyframes.
func RegionOf(s *scene.Scene, near bool) (Region, error) {
	box, dim := lattice.Box(s.Domain.Cells), s.Domain.Dim()
	r := wholeDomain(dim)
	if !near || crossed(s) {
		return r, nil
	}
	first, last := slices.Clone(box), make([]int, dim)
	for i := -1; i < len(s.Keyframes); i++ {
		shape, err := s.SmokeOn(box)
		if i >= 0 {
			shape, err = s.TargetOn(i, box)
		}
		if err != nil || shape == nil {
			return r, err
		}
		values := layers(shape.Data, box, false)[0]
		faint := slices.Max(values) / 20
		for cell, at := range box.All() {
			for axis := 0; axis < dim && values[cell] > faint; axis++ {
				first[axis], last[axis] = min(first[axis], at[axis]), max(last[axis], at[axis]+1)
			}
		}
	}
	// The margin is room for the fluid that makes way.
	margin := 3
	for axis := range box {
		margin = max(margin, (last[axis]-first[axis])/(2*dim))
	}
	for axis, n := range box {
		if first[axis] > margin+n/20 {
			r.low[axis] = float64(min(first[axis], last[axis])-margin) / float64(n)
		}
		if last[axis] < n-margin-n/20 {
			r.high[axis] = float64(max(first[axis], last[axis])+margin) / float64(n)
		}
		r.low[axis], r.high[axis] = max(r.low[axis], 0), min(r.high[axis], 1)
	}
	return r, nil
}

// Corners returns the region's corners in world units.
func (r Region) Corners(d scene.Domain) (low, high []float64) {
	for axis, side := range d.Extent() {
		low, high = append(low, r.low[axis]*side), append(high, r.high[axis]*side)
	}
	return low, high
}

func (r Region) whole() bool { return slices.Max(r.low) == 0 && slices.Min(r.high) == 1 }

// cells returns a grid of nearly square cells over the region, with this many along its longest side.
func (r Region) cells(d scene.Domain, side int) lattice.Box {
	low, high := r.Corners(d)
	box, longest := make(lattice.Box, len(low)), 0.0
	for axis := range box {
		longest = max(longest, high[axis]-low[axis])
	}
	for axis := range box {
		box[axis] = max(int(float64(side)*(high[axis]-low[axis])/longest+0.5), 6)
	}
	return box
}

// crop averages values from cells over the domain onto cells over the region. Along the axes in
// fromFaces and toFaces, those values are on the cells' lower sides and not at their centres.
func (r Region) crop(from, to lattice.Box, fromFaces, toFaces []int) (crop lattice.Separable) {
	for axis := range from {
		width := (r.high[axis] - r.low[axis]) * float64(from[axis]) / float64(to[axis])
		crop = append(crop, lattice.NewMatrix(to[axis], from[axis], func(row, column int) float64 {
			start := r.low[axis]*float64(from[axis]) + float64(row)*width
			reach := max(width, 1)
			start -= (reach - width) / 2
			if slices.Contains(toFaces, axis) {
				start -= width / 2
			}
			if slices.Contains(fromFaces, axis) {
				start += 0.5
			}
			start = min(max(start, 0), float64(from[axis])-reach)
			return max(min(start+reach, float64(column+1))-max(start, float64(column)), 0) / reach
		}))
	}
	return crop
}

// cropFaces is crop for each component of a velocity.
func (r Region) cropFaces(from, to lattice.Box) (crops []lattice.Separable) {
	for axis := range from {
		crops = append(crops, r.crop(from, to, []int{axis}, []int{axis}))
	}
	return crops
}
