package shape

import (
	"math"

	"backdraft/assets/array"
)

// mostTurns is how many periods of a shape are drawn on each side of the middle one.
const mostTurns = 2

// drawWrapped joins a shape's periodic images. The shape lies within reach, and draw gives it shifted by some cells.
func drawWrapped(g Grid, reach bounds, draw func(shift [3]float64) *array.Array) *array.Array {
	for axis := range reach {
		if g.Periodic[axis] {
			draw = wrapAlong(axis, float64(g.Cells[axis]), reach[axis], draw)
		}
	}
	return draw([3]float64{})
}

// wrapAlong returns a way of drawing that adds the images along one axis.
func wrapAlong(axis int, period float64, reach span, draw func([3]float64) *array.Array) func([3]float64) *array.Array {
	const rounding = 1e-6
	overlaps := reach.length() > period+1
	nearest := -math.Floor(reach.middle() / period)
	return func(shift [3]float64) *array.Array {
		shift[axis] = nearest * period
		cover := draw(shift)
		if overlaps && hasColor(cover) {
			return cover // A picture that is wider than the box is cropped, since it cannot lie over itself.
		}
		for turn := -mostTurns; turn <= mostTurns; turn++ {
			shift[axis] = (nearest + float64(turn)) * period
			if turn != 0 && reach.high+shift[axis] > rounding && reach.low+shift[axis] < period-rounding {
				join(cover.Data, draw(shift).Data, overlaps)
			}
		}
		return cover
	}
}

// join adds an image to a cover. Images that only abut share the cells along their seam, so there their parts add up.
func join(cover, image []float32, overlaps bool) {
	for i, v := range image {
		if overlaps {
			cover[i] = max(cover[i], v)
		} else {
			cover[i] = min(cover[i]+v, max(cover[i], v, 1))
		}
	}
}
