package shape

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"backdraft/assets/array"
)

// ballSlices is how many discs stand for a ball within one layer of cells.
const ballSlices = 16

// Ball returns a ball, or in 2D a disc.
func Ball(center []float64, radius float64) Source {
	return placeable{form: ball{slices.Clone(center), radius}}
}

// Box returns the box between two corners.
func Box(low, high []float64) Source {
	return placeable{form: box{slices.Clone(low), slices.Clone(high)}}
}

type box struct{ low, high []float64 }

func (b box) rest(g Grid) (bounds, error) {
	if len(b.low) != len(g.Cells) || len(b.high) != len(g.Cells) {
		return nil, fmt.Errorf("a box's corners need %d coordinates each, as the domain has that many axes", len(g.Cells))
	}
	at := make(bounds, len(b.low))
	for axis := range at {
		if !(b.high[axis] > b.low[axis]) {
			return nil, errors.New("a box's max must be above its min on every axis")
		}
		at[axis] = span{b.low[axis] / g.CellSize, b.high[axis] / g.CellSize}
	}
	return at, nil
}

func (box) draw(cells []int, at bounds) *array.Array {
	cover := &array.Array{Data: []float32{1}}
	for axis, side := range at {
		cover = extrude(cover, cells[axis], side)
	}
	return cover
}

type ball struct {
	center []float64
	radius float64
}

func (b ball) rest(g Grid) (bounds, error) {
	if len(b.center) != len(g.Cells) {
		return nil, fmt.Errorf("a ball's center needs %d coordinates, as the domain has that many axes", len(g.Cells))
	}
	if !(b.radius > 0) {
		return nil, errors.New("a ball's radius must be above zero")
	}
	at := make(bounds, len(b.center))
	for axis, center := range b.center {
		at[axis] = around(center/g.CellSize, 2*b.radius/g.CellSize)
	}
	return at, nil
}

func (ball) draw(cells []int, at bounds) *array.Array {
	cover := array.OnCells(cells, 1)
	radius := at[0].length() / 2
	firstX, endX := at[0].cells(cells[0])
	firstY, endY := at[1].cells(cells[1])
	firstZ, endZ := 0, 1
	if len(cells) == 3 {
		firstZ, endZ = at[2].cells(cells[2])
	}
	for z := firstZ; z < endZ; z++ {
		for y := firstY; y < endY; y++ {
			for x := firstX; x < endX; x++ {
				dx, dy := float64(x)-at[0].middle(), float64(y)-at[1].middle()
				var share float64
				if len(cells) == 3 {
					share = ballInCell(radius, dx, dy, float64(z)-at[2].middle())
				} else {
					share = discInCell(radius, dx, dy)
				}
				cover.Data[(z*cells[1]+y)*cells[0]+x] = float32(share)
			}
		}
	}
	return cover
}

// reach returns the least and the greatest squared distance from the origin of the unit cell at a corner.
func reach(corner ...float64) (near, far float64) {
	for _, c := range corner {
		least, most := max(c, -c-1, 0), max(-c, c+1)
		near, far = near+least*least, far+most*most
	}
	return near, far
}

// discInCell is the exact area of a disc at the origin within the unit square whose lower corner is (x, y).
func discInCell(radius, x, y float64) float64 {
	switch near, far := reach(x, y); {
	case near >= radius*radius:
		return 0
	case far <= radius*radius:
		return 1
	}
	area := discToCorner(radius, x+1, y+1) - discToCorner(radius, x, y+1) - discToCorner(radius, x+1, y) + discToCorner(radius, x, y)
	return min(max(area, 0), 1)
}

// discToCorner is the signed area of a disc within the rectangle from its centre to (x, y).
func discToCorner(radius, x, y float64) float64 {
	width, height := min(math.Abs(x), radius), min(math.Abs(y), radius)
	underArc := func(t float64) float64 {
		return (t*math.Sqrt((radius-t)*(radius+t)) + radius*radius*math.Asin(t/radius)) / 2
	}
	flat := min(width, math.Sqrt((radius-height)*(radius+height)))
	return math.Copysign(flat*height+underArc(width)-underArc(flat), x*y)
}

func ballInCell(radius, x, y, z float64) float64 {
	switch near, far := reach(x, y, z); {
	case near >= radius*radius:
		return 0
	case far <= radius*radius:
		return 1
	}
	low := max(z, -radius)
	thickness := (min(z+1, radius) - low) / ballSlices
	volume := 0.0
	for slice := range ballSlices {
		height := low + (float64(slice)+0.5)*thickness
		volume += thickness * discInCell(math.Sqrt(max(radius*radius-height*height, 0)), x, y)
	}
	return min(volume, 1)
}
