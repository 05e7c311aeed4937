package scene

import (
	"math"
	"slices"

	"backdraft/assets/array"
)

// Feed is smoke that is added inside a goal's shape, where that lacks it.
type Feed struct {
	Rate float64 // the most smoke a second, times each cell's covered fraction

	goal Keyframe // whose shape it fills
	key  string
}

// Same reports whether two feeds fill the same shape at the same rate.
func (f Feed) Same(other Feed) bool {
	return f.key == other.key && f.Rate == other.Rate && f.goal.Step == other.goal.Step
}

// HasFeed reports whether any of a scene's goals may be fed.
func (s *Scene) HasFeed() bool {
	return slices.ContainsFunc(s.Follows, func(f Follow) bool { return f.Feed > 0 }) ||
		slices.ContainsFunc(s.Keyframes, func(k Keyframe) bool { return k.Feed > 0 })
}

// Fed reports whether that is done. Feeding is part of a solve's result, so it comes with the winds.
func (s *Scene) Fed() bool { return s.Wind.Table != nil && s.HasFeed() }

// FeedsAt lists the feeds that act at a time in seconds. A figure is fed as it is at the start of the scene's present step.
func (s *Scene) FeedsAt(time float64) (feeds []Feed, err error) {
	dt := s.Domain.Dt
	for i, k := range s.Keyframes {
		if k.Feed > 0 && float64(k.Step)*dt < time && time < float64(k.Step+k.Hold)*dt {
			feeds = append(feeds, Feed{k.Feed, k, entry("keyframe", i)})
		}
	}
	for i, f := range s.Follows {
		if f.Feed == 0 || !f.Covers(time) {
			continue
		}
		k, err := f.KeyframeAt(s.Domain, float64(int(time/dt))*dt)
		if err != nil {
			return nil, s.at(entry("follow", i), err)
		}
		feeds = append(feeds, Feed{f.Feed, k, entry("follow", i)})
	}
	return feeds, nil
}

// FeedOn returns the smoke that a feed fills some cells up to, with the scene's channels. The caller owns the result.
func (s *Scene) FeedOn(f Feed, cells []int) (*array.Array, error) {
	k := f.goal
	k.Compare = Density
	cover, err := s.drawTarget(k, f.key, cells, nil)
	if err == nil && k.View != "" {
		err = s.at(f.key, s.giveBody(cover, k, cells))
	}
	if err != nil || s.Channels() == 1 {
		return cover, err
	}
	return tinted(cover, cells, [3]float64{1, 1, 1}), nil
}

// SupplyDuring returns what the sources add from a step to the next, as it is by then,
// and the share of any smoke that does not fade in that time.
func (s *Scene) SupplyDuring(step int, cells []int) (added *array.Array, left float64, err error) {
	from, to := float64(step)*s.Domain.Dt, float64(step+1)*s.Domain.Dt
	added = array.OnCells(cells, s.Channels())
	for i, source := range s.Sources {
		dose := float32(source.left(s.Domain, from, to, to))
		if dose == 0 {
			continue
		}
		_, emission, err := s.SourceOn(i, from, to, cells)
		if err != nil {
			return nil, 0, err
		}
		for cell, v := range emission.Data {
			added.Data[cell] += dose * v
		}
	}
	return added, math.Exp(-s.Domain.faded(from, to)), nil
}
