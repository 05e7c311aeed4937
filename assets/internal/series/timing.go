package series

import (
	"math"
	"slices"
)

// Counting returns 0, 1, 2 and so on.
func Counting(count int) []float64 {
	times := make([]float64, count)
	for i := range times {
		times[i] = float64(i)
	}
	return times
}

// InIntervals measures the stamps of some frames from the first, in their shortest usual interval,
// which it also returns. Stamps are only as fine as tick. Without a rising one for each frame, the frames are even.
func InIntervals(stamps []float64, tick float64, count int) (times []float64, interval float64) {
	if len(stamps) != count || count < 2 {
		return Counting(count), 0
	}
	gaps := make([]float64, count-1)
	for i := range gaps {
		gaps[i] = stamps[i+1] - stamps[i]
	}
	sorted, span := slices.Sorted(slices.Values(gaps)), stamps[count-1]-stamps[0]
	// Stamps that often stand still, or that ever go back, are no clock.
	short := sorted[len(sorted)/10]
	if !(short > 0 && sorted[0] >= 0) {
		return Counting(count), 0
	}
	usual := slices.DeleteFunc(sorted, func(gap float64) bool { return gap < short || gap > 1.1*short+1.01*tick })
	interval = usual[len(usual)/2]
	// Most clips keep a beat: each frame falls on one, though a few may have none.
	beats := make([]float64, count)
	for i, gap := range gaps {
		beats[i+1] = beats[i] + math.Round(gap/interval)
	}
	for _, times := range [][]float64{Counting(count), beats} {
		beat, kept := span/times[count-1], true
		for i, time := range times {
			kept = kept && math.Abs(stamps[i]-stamps[0]-time*beat) <= max(jitter*beat, min(0.99*tick, 0.45*beat))
		}
		if kept {
			return times, beat
		}
	}
	for _, stamp := range stamps {
		times = append(times, (stamp-stamps[0])/interval)
	}
	return times, interval
}
