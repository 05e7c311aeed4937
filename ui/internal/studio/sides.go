package studio

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r2"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/viewport"
)

// SideMark is a side of the box as a viewport shows it.
type SideMark struct {
	Slot    document.Slot
	Side    scene.Side
	Outline []r2.Vec // two ends on a flat viewport, and otherwise four corners
	Center  r2.Vec
	Heading r2.Vec // the unit direction of its velocity in the window, if it has one that shows
}

// SideMarks lists the sides that a viewport shows.
func (s *Studio) SideMarks(on viewport.Viewport) (marks []SideMark) {
	extent := on.Domain.Extent()
	for index := range 2 * len(extent) {
		axis := index / 2
		if on.Flat() && on.Slice() != nil && on.Slice().Axis == axis {
			continue
		}
		low, high := make([]float64, len(extent)), slices.Clone(extent)
		low[axis] = float64(index%2) * extent[axis]
		high[axis] = low[axis]
		middle := floats.AddTo(make([]float64, len(extent)), low, high)
		floats.Scale(0.5, middle)
		mark := SideMark{Slot: document.Slot{Kind: document.Side, Index: index}, Side: document.SideOf(s.Scene(), index), Center: on.Pixel(middle)}
		if mark.Outline = []r2.Vec{on.Pixel(low), on.Pixel(high)}; !on.Flat() {
			corners, a, b := viewport.Corners(low, high), 1<<((axis+1)%3), 1<<((axis+2)%3)
			mark.Outline = []r2.Vec{on.Pixel(corners[0]), on.Pixel(corners[a]), on.Pixel(corners[a|b]), on.Pixel(corners[b])}
		}
		if speed := floats.Norm(mark.Side.Velocity, 2); speed > 0 {
			floats.AddScaled(middle, 0.1*extent[axis]/speed, mark.Side.Velocity)
			if way := r2.Sub(on.Pixel(middle), mark.Center); r2.Norm(way) > 1e-6 {
				mark.Heading = r2.Unit(way)
			}
		}
		marks = append(marks, mark)
	}
	return marks
}

// SideAt returns the side nearest to a pixel: by its edge in a plane, and by its middle in a volume.
func (s *Studio) SideAt(on viewport.Viewport, pixel r2.Vec) (nearest document.Slot, distance float64) {
	distance = math.Inf(1)
	for _, mark := range s.SideMarks(on) {
		closest := mark.Center
		if from, along := mark.Outline[0], r2.Sub(mark.Outline[1], mark.Outline[0]); on.Flat() {
			closest = r2.Add(from, r2.Scale(min(max(r2.Dot(r2.Sub(pixel, from), along)/r2.Norm2(along), 0), 1), along))
		}
		if d := r2.Norm(r2.Sub(pixel, closest)); d < distance {
			nearest, distance = mark.Slot, d
		}
	}
	return nearest, distance
}

// SetSide gives a side a kind, and says if the opposite one had to follow.
func (s *Studio) SetSide(index int, kind scene.SideKind) {
	var opposite bool
	if s.Edit("side", func(edited *scene.Scene) error {
		opposite = document.SetSide(edited, index, kind)
		return nil
	}) && opposite {
		s.Say(fmt.Sprintf("To go with that, the %s side is now %s.", document.SideName(index^1), document.SideOf(s.Scene(), index^1).Kind))
	}
}
