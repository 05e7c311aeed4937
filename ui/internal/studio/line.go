package studio

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/viewport"
)

// In pixels: how far a drawn line may stray from the mouse's path, and how far the mouse must go for there to be a line.
const lineTolerance, shortestLine = 2.5, 10

// drawLine draws the path of the source or the obstacle under a pixel, or anywhere else a guide. A guide's point is dragged.
func (s *Studio) drawLine(on viewport.Viewport, start r2.Vec) grip {
	if handle, caught := s.HandleAt(on, start); caught {
		return s.dragGuidePoint(on, handle, start)
	}
	slot, step, stroke := s.shapeAt(on, start), s.Step, []r2.Vec{start}
	anchor := on.Pick(start)
	if slot.Travels(s.Scene()) {
		anchor = s.Layer(slot).Center()
		// A playhead that was running, or is near the end, is no choice of when to start.
		if s.Playing || 10*step > 9*s.Scene().Domain.Steps {
			step = 0
		}
	}
	s.Selected = slot
	return func(path []r2.Vec) {
		stroke = append(stroke, path...)
		if !slices.ContainsFunc(stroke, func(pixel r2.Vec) bool { return r2.Norm(r2.Sub(pixel, start)) > shortestLine }) {
			return
		}
		var line [][]float64
		for _, pixel := range simplified(stroke) {
			line = append(line, on.Carry(anchor, r2.Sub(pixel, start)))
		}
		drawn := slot
		if s.Drag("line", func(edited *scene.Scene) error {
			if slot.Travels(edited) {
				document.DrawPath(edited, slot, step, line)
			} else {
				drawn = document.AddGuide(edited, line)
			}
			return nil
		}) {
			s.Selected = drawn
		}
	}
}

// simplified keeps the pixels that a line needs to stay near them all (Ramer, Douglas and Peucker).
func simplified(stroke []r2.Vec) []r2.Vec {
	first, last := stroke[0], stroke[len(stroke)-1]
	furthest, most := 0, lineTolerance
	for i, pixel := range stroke {
		if distance := distanceToSegment(pixel, first, last); distance > most {
			furthest, most = i, distance
		}
	}
	if furthest == 0 {
		return []r2.Vec{first, last}
	}
	return append(simplified(stroke[:furthest+1]), simplified(stroke[furthest:])[1:]...)
}

func distanceToSegment(pixel, from, to r2.Vec) float64 {
	along, away := r2.Sub(to, from), r2.Sub(pixel, from)
	part := min(max(r2.Dot(away, along)/max(r2.Norm2(along), math.SmallestNonzeroFloat32), 0), 1)
	return r2.Norm(r2.Sub(away, r2.Scale(part, along)))
}

func (s *Studio) guideHandles(on viewport.Viewport) (handles []Handle) {
	for i, guide := range s.Scene().Guides {
		for _, point := range guide.Points {
			handles = append(handles, Handle{document.Slot{Kind: document.Guide, Index: i}, Center, on.Pixel(point)})
		}
	}
	return handles
}

// dragGuidePoint moves every point of the guide that is at the handle, so that a loop stays closed.
func (s *Studio) dragGuidePoint(on viewport.Viewport, handle Handle, start r2.Vec) grip {
	s.Selected = handle.Slot
	return func(path []r2.Vec) {
		s.Drag("move", func(edited *scene.Scene) error {
			points := edited.Guides[handle.Slot.Index].Points
			for i, point := range points {
				if on.Pixel(point) == handle.Pixel {
					points[i] = on.Carry(point, r2.Sub(path[len(path)-1], start))
				}
			}
			return nil
		})
	}
}
