package scene

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"backdraft/assets/array"
	"backdraft/assets/shape"
)

const (
	volumeAim     = 1e-4 // the relative error at which the search ends
	volumePromise = 1e-3
	volumeTries   = 40
)

// withVolume returns the shape scaled about its centroid until it covers this many cells.
func (s *Shape) withVolume(d Domain, cells []int, volume float64) (*array.Array, error) {
	return s.remembered(d, cells, fmt.Sprint("volume ", volume), func(source shape.Source) (*array.Array, error) {
		if volume <= 0 {
			return nil, errors.New("the smoke has no volume to match; check that it lies in the domain")
		}
		grid := d.grid(cells)
		p, err := explicit(source, grid, s.placement())
		if err != nil {
			return nil, err
		}
		if !p.Invert {
			return fitVolume(source, grid, p, volume, volume)
		}
		// An inverted shape is matched by scaling its hole.
		p.Invert = false
		total := 1.0
		for _, n := range cells {
			total *= float64(n)
		}
		hole, err := fitVolume(source, grid, p, total-volume, volume)
		if err != nil {
			return nil, err
		}
		for i, v := range hole.Data {
			hole.Data[i] = 1 - v
		}
		return hole, nil
	})
}

// trial is the shape drawn at one scale.
type trial struct {
	factor, volume float64
	cover          *array.Array
}

// fitVolume draws the shape afresh at each scale, so that its edge stays sharp. Errors are relative to unit.
func fitVolume(source shape.Source, grid shape.Grid, p shape.Placement, want, unit float64) (*array.Array, error) {
	cover, err := source.Cover(grid, p)
	if err != nil {
		return nil, err
	}
	now := trial{1, cover.Sum(), cover}
	if now.volume <= 0 {
		return nil, errors.New("the shape covers none of the domain; check its center and size")
	}
	pivot, err := ownCentroid(source, p)
	if err != nil {
		return nil, err
	}
	var small, large trial
	power := 1 / float64(len(grid.Cells))
	for try := 0; try < volumeTries && want > 0; try++ {
		if math.Abs(now.volume-want) <= volumeAim*unit {
			return now.cover, nil
		}
		if now.volume < want {
			small = now
		} else {
			large = now
		}
		// Exact for a shape that stays inside the walls; ever bolder when they cut it off.
		step := math.Pow(want/now.volume, math.Ldexp(power, max(0, try-1)))
		factor := now.factor * min(max(step, 1.0/16), 4)
		if small.cover != nil && large.cover != nil {
			if large.volume-small.volume <= 10*volumePromise*unit || math.Abs(large.factor-small.factor) < 0.05*grid.CellSize/p.Size {
				return between(small, large, want), nil
			}
			share := (want - small.volume) / (large.volume - small.volume)
			factor = small.factor + min(max(share, 0.1), 0.9)*(large.factor-small.factor)
		}
		if factor > 1e4 {
			break
		}
		if cover, err = source.Cover(grid, scaled(p, pivot, factor)); err != nil {
			return nil, err
		}
		now = trial{factor, cover.Sum(), cover}
	}
	if small.cover != nil && large.cover != nil {
		return between(small, large, want), nil
	}
	return nil, errors.New("no scale gives this shape the smoke's volume inside the domain; use less smoke, or a fuller shape")
}

// between mixes two nearly equal drawings, since a sampled shape's volume moves in small jumps.
func between(small, large trial, want float64) *array.Array {
	share := float32((want - small.volume) / (large.volume - small.volume))
	for i, v := range small.cover.Data {
		small.cover.Data[i] = v + share*(large.cover.Data[i]-v)
	}
	return small.cover
}

// ownCentroid draws the shape alone, so that neither the walls nor a coarse grid move its centroid.
func ownCentroid(source shape.Source, p shape.Placement) ([]float64, error) {
	dim, cells := len(p.Center), 256
	if dim == 3 {
		cells = 48
	}
	side := 2 * max(p.Size, p.Depth) // A soft edge reaches past the bounding box.
	grid := shape.Grid{Cells: slices.Repeat([]int{cells}, dim), CellSize: side / float64(cells)}
	cover, err := source.Cover(grid, shape.Placement{Center: slices.Repeat([]float64{side / 2}, dim), Size: p.Size, Depth: p.Depth})
	if err != nil || cover.Sum() <= 0 {
		return p.Center, err
	}
	center := centroid(cover, grid)
	for axis := range center {
		center[axis] += p.Center[axis] - side/2
	}
	return center, nil
}

func centroid(cover *array.Array, grid shape.Grid) []float64 {
	center := make([]float64, len(grid.Cells))
	for i, v := range cover.Data {
		if v == 0 {
			continue
		}
		for axis, n := range grid.Cells {
			center[axis] += float64(v) * (float64(i%n) + 0.5)
			i /= n
		}
	}
	total := cover.Sum()
	for axis := range center {
		center[axis] *= grid.CellSize / total
	}
	return center
}
