package footage

import (
	"math"
)

const (
	longestHold = 5   // repeats in a row; after more, the flow is really at rest
	repeatNoise = 0.2 // of the change between real frames, that compression may leave between repeats
)

// repeats marks the frames that show nothing new: short runs that change far more slowly than the frames on both sides.
func repeats(changes, times []float64) []bool {
	count := len(changes)
	rate := func(i int) float64 {
		if i < 1 || i >= count {
			return math.Inf(1)
		}
		return changes[i] / max(times[i]-times[i-1], 1)
	}
	repeated := make([]bool, count)
	for first := 1; first < count; first++ {
		fastest := 0.0
		for last := first; last < min(first+longestHold, count); last++ {
			fastest = max(fastest, rate(last))
			if around := min(rate(first-1), rate(last+1)); fastest < repeatNoise*around && !math.IsInf(around, 1) {
				for i := first; i <= last; i++ {
					repeated[i] = true
				}
			}
		}
	}
	return repeated
}
