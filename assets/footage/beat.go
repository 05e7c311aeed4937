package footage

import (
	"context"
	"math"
	"slices"

	"backdraft/assets/array"
	"backdraft/assets/internal/series"
)

// A beat is a whole number of intervals from a clip's first frame.

// Uneven reports whether any frame is off its beat, or any beat has no frame.
func (c *Clip) Uneven() bool { return !slices.Equal(c.Times, series.Counting(len(c.Times))) }

// Missing reports whether no frame was taken within half an interval of a beat.
func (c *Clip) Missing(beat int) bool {
	next, _ := slices.BinarySearch(c.Times, float64(beat)-0.5)
	return next == len(c.Times) || c.Times[next] > float64(beat)+0.5
}

// OnBeats is On with a picture for each beat, and no more than most. Between two frames it is their blend.
func (c *Clip) OnBeats(ctx context.Context, cells []int, most int) ([]*array.Array, error) {
	last, _ := slices.BinarySearch(c.Times, float64(most-1))
	frames, err := c.On(ctx, cells, last+1)
	if err != nil {
		return nil, err
	}
	count := min(most, int(math.Floor(c.Times[len(frames)-1]))+1)
	if err := c.fits(count, cells); err != nil {
		return nil, err
	}
	beats := make([]*array.Array, count)
	for beat := range beats {
		next, exact := slices.BinarySearch(c.Times, float64(beat))
		if beats[beat] = frames[next]; exact {
			continue
		}
		share := float32((c.Times[next] - float64(beat)) / (c.Times[next] - c.Times[next-1]))
		beats[beat] = frames[next].Clone()
		for i, before := range frames[next-1].Data {
			beats[beat].Data[i] += share * (before - beats[beat].Data[i])
		}
	}
	return beats, nil
}

// StartsPair reports whether a frame, counted as in Times, is the first of a double frame. No flow joins it to the one before.
func (c *Clip) StartsPair(frame int) bool { return c.Paired && (c.part.First+frame)%2 == 0 }
