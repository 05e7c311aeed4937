package track

import "math"

const (
	streamReach   = 12    // pixels of the level that is searched
	streamSamples = 20000 // of its pixels, for each shift
)

// likeliestStream tries every whole shift of a level's pixels, and returns the one at which the pictures are most alike, in cells.
func (t *Tracker) likeliestStream(before, after level) (stream [2]float64) {
	a, b := before.channels[0], after.channels[0]
	var reach [2]int
	for axis, side := range []int{a.w, a.h} {
		if t.Axes[axis].Periodic {
			reach[axis] = min(streamReach, side/3)
		}
	}
	stride, best := int(math.Sqrt(float64(len(a.values))/streamSamples))+1, math.Inf(1)
	for dy := -reach[1]; dy <= reach[1]; dy++ {
		for dx := -reach[0]; dx <= reach[0]; dx++ {
			var miss, total float32
			for y := max(-dy, 0); y < min(a.h-dy, a.h); y += stride {
				for x := max(-dx, 0); x < min(a.w-dx, a.w); x += stride {
					from, to := y*a.w+x, (y+dy)*a.w+x+dx
					weight, gap := before.weights.values[from]*after.weights.values[to], b.values[to]-a.values[from]
					miss, total = miss+weight*gap*gap, total+weight
				}
			}
			if mean := float64(miss / total); mean < best {
				best, stream = mean, [2]float64{float64(dx) / float64(before.view.scale), float64(dy) / float64(before.view.scale)}
			}
		}
	}
	return stream
}
