package boundary

import (
	"errors"
	"math"
	"slices"

	"backdraft/assets/array"
	"backdraft/sim/internal/body"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// OutlineFineness is how many times finer than a grid its outlines are drawn, when they are first shrunk by a factor.
func OutlineFineness(cells lattice.Box, shrink float64) float64 {
	const mostCells = 2e7
	dim := float64(len(cells))
	return max(min(math.Ceil((8-2*dim)/shrink), math.Floor(math.Pow(mostCells/float64(cells.Count()), 1/dim))), 1)
}

// outlineOf draws a shape on cells finer than the domain's. One that may move is drawn whole, wherever it starts.
func outlineOf(s *scene.Scene, shape *scene.Shape, domain scene.Domain) (body.Outline, error) {
	dim, h := domain.Dim(), domain.CellSize()
	low, high, err := shape.Bounds(domain)
	if err != nil {
		return nil, err
	}
	var centre, half body.Vec // of its bounding box, in cells
	for axis := range dim {
		centre[axis], half[axis] = (low[axis]+high[axis])/2/h, (high[axis]-low[axis])/2/h
	}
	if shape.Ball != nil {
		return body.Ball{Center: centre, Size: max(half[0], body.LeastHalfThickness(dim)), Hollow: shape.Invert}, nil
	}
	// A point x of the grid is drawn at middle + shrink × (x − centre).
	middle, shrink := centre, 1.0
	var periodic [3]bool
	draw := func(cells []int) (*array.Array, error) { return shape.On(domain, cells) }
	if shape.Body.Path == nil && !shape.Moves() {
		periodic = s.Boundary.Periodic(dim)
		draw = func(cells []int) (*array.Array, error) { return s.CoverOn(shape, cells) }
	} else {
		shape = shape.Clone()
		offset := make([]float64, dim)
		for axis, n := range domain.Cells {
			middle[axis], shrink = float64(n)/2, min(shrink, float64(n)/2/(half[axis]+body.Reach+1))
			offset[axis] = h * (middle[axis] - centre[axis])
		}
		if err := errors.Join(shape.Move(domain, offset), shape.Scale(domain, shrink)); err != nil {
			return nil, err
		}
	}
	box := lattice.Box(domain.Cells)
	fineness := OutlineFineness(box, shrink)
	fine := box.Scaled(fineness, 1)
	cover, err := draw(fine)
	if err != nil {
		return nil, err
	}
	var corner, periods body.Vec
	kept := lattice.Window{Box: slices.Clone(fine), Whole: fine}
	for axis, n := range fine {
		reach := shrink * (half[axis] + body.Reach + 1)
		first := min(max(int(fineness*(middle[axis]-reach)), 0), n-2)
		count := max(min(int(fineness*(middle[axis]+reach))+1, n)-first, 2)
		if period := float64(box[axis]); periodic[axis] {
			if 2*reach > period { // It comes near its own image.
				reach, periods[axis] = period/2+body.Reach+1, period
			}
			first, count = int(math.Floor(fineness*(middle[axis]-reach)+1e-6)), int(2*fineness*reach+1e-6)+2
		}
		kept.First[axis], kept.Box[axis] = first, count
		corner[axis] = centre[axis] + (float64(first)/fineness-middle[axis])/shrink
	}
	cropped := kept.Crop(cover.Data)
	for cell, covered := range cropped {
		cropped[cell] = min(max(covered, 0), 1)
	}
	drawn := body.NewDrawn(cropped, kept.Box, corner, 1/(fineness*shrink), shape.Invert)
	drawn.Periods = periods
	return drawn, nil
}
