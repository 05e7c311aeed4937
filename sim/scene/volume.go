package scene

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"slices"

	"backdraft/assets/array"
	"backdraft/assets/shape"
)

const (
	volumeAim     = 1e-4 // the relative error at which the search ends
	volumePromise = 1e-3
	volumeTries   = 40
	solidFrom     = 0.49 // the cover at which the solver takes a cell for solid
)

// room is a volume that a shape must fill, in cells.
type room struct {
	volume float64
	open   []float32 // the share of each cell that counts; nil for all
}

// holds returns the volume of a cover that counts.
func (r room) holds(cover *array.Array) float64 {
	if r.open == nil {
		return cover.Sum()
	}
	sum := 0.0
	for i, v := range cover.Data {
		sum += float64(v * r.open[i])
	}
	return sum
}

// openCells returns the share of each cell that the obstacles at rest leave to the fluid, or nil if there are none.
func (s *Scene) openCells(cells []int) ([]float32, error) {
	still := *s
	still.Obstacles = slices.DeleteFunc(slices.Clone(s.Obstacles), func(o Shape) bool { return o.Roams() })
	solid, err := still.SolidOn(cells)
	if solid == nil {
		return nil, err
	}
	for i, v := range solid.Data {
		if solid.Data[i] = 1; v >= solidFrom {
			solid.Data[i] = 0
		}
	}
	return solid.Data, nil
}

// withVolume returns the shape scaled about its centroid until it fills a room.
func (s *Shape) withVolume(g shape.Grid, r room) (*array.Array, error) {
	open := fnv.New64a()
	_ = binary.Write(open, binary.LittleEndian, r.open) // A hash takes anything.
	return s.remembered(g, fmt.Sprint("volume ", r.volume, open.Sum64()), func(source shape.Source) (*array.Array, error) {
		p, err := explicit(source, g, s.placement())
		if err != nil {
			return nil, err
		}
		fit, err := r.fit(source, g, p)
		return fit.cover, err
	})
}

// trial is the shape drawn at one scale.
type trial struct {
	factor, volume float64
	at             shape.Placement
	cover          *array.Array
}

func (r room) fit(source shape.Source, grid shape.Grid, p shape.Placement) (trial, error) {
	if r.volume <= 0 {
		return trial{}, errors.New("the smoke has no volume to match; check that it lies in the domain")
	}
	if !p.Invert {
		return r.search(source, grid, p, r.volume)
	}
	// An inverted shape is matched by scaling its hole.
	p.Invert = false
	whole := array.OnCells(grid.Cells, 1)
	for i := range whole.Data {
		whole.Data[i] = 1
	}
	hole, err := r.search(source, grid, p, r.holds(whole)-r.volume)
	if err != nil {
		return hole, err
	}
	hole.at.Invert = true
	for i, v := range hole.cover.Data {
		hole.cover.Data[i] = 1 - v
	}
	return hole, nil
}

// search draws the shape afresh at each scale, so that its edge stays sharp.
func (r room) search(source shape.Source, grid shape.Grid, p shape.Placement, want float64) (trial, error) {
	cover, err := source.Cover(grid, p)
	if err != nil {
		return trial{}, err
	}
	now := trial{1, r.holds(cover), p, cover}
	if cover.Sum() <= 0 {
		return now, errors.New("the shape covers none of the domain; check its center and size")
	} else if now.volume <= 0 {
		return now, errors.New("the shape lies inside an obstacle, where no smoke can go; move one of them")
	}
	pivot, err := ownCentroid(source, p)
	if err != nil {
		return now, err
	}
	var small, large trial
	power := 1 / float64(len(grid.Cells))
	for try := 0; try < volumeTries && want > 0; try++ {
		if math.Abs(now.volume-want) <= volumeAim*r.volume {
			return now, nil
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
			if large.volume-small.volume <= 10*volumePromise*r.volume || math.Abs(large.factor-small.factor) < 0.05*grid.CellSize/p.Size {
				return between(small, large, want), nil
			}
			share := (want - small.volume) / (large.volume - small.volume)
			factor = small.factor + min(max(share, 0.1), 0.9)*(large.factor-small.factor)
		}
		if factor > 1e4 {
			break
		}
		at := scaled(p, pivot, factor)
		if cover, err = source.Cover(grid, at); err != nil {
			return now, err
		}
		now = trial{factor, r.holds(cover), at, cover}
	}
	if small.cover != nil && large.cover != nil {
		return between(small, large, want), nil
	}
	return now, errors.New("no scale gives this shape the smoke's volume inside the domain; use less smoke, or a fuller shape")
}

// between mixes two nearly equal drawings, since a sampled shape's volume moves in small jumps.
func between(small, large trial, want float64) trial {
	share := float32((want - small.volume) / (large.volume - small.volume))
	for i, v := range small.cover.Data {
		small.cover.Data[i] = v + share*(large.cover.Data[i]-v)
	}
	return small
}

// sidesAlone is the cells a side on which a shape is drawn to be measured.
func sidesAlone(dim int) int {
	if dim == 3 {
		return 48
	}
	return 256
}

// ownCentroid draws the shape alone, so that neither the walls nor a coarse grid move its centroid.
func ownCentroid(source shape.Source, p shape.Placement) ([]float64, error) {
	dim := len(p.Center)
	cells := sidesAlone(dim)
	side := 2 * max(p.Size, p.Depth) // A soft edge reaches past the bounding box.
	grid := shape.Grid{Cells: slices.Repeat([]int{cells}, dim), CellSize: side / float64(cells)}
	cover, err := source.Cover(grid, shape.Placement{Center: slices.Repeat([]float64{side / 2}, dim), Size: p.Size, Depth: p.Depth, Rotate: p.Rotate})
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
