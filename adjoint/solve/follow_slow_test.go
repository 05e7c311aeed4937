//go:build slow

package solve_test

import (
	"fmt"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
)

func TestSlowTenTimesTheFramesTakeTenTimesTheWorkAndNoMoreMemory(t *testing.T) {
	d := gputest.Device(t)
	var work []int
	var peaks []int64
	for _, steps := range []int{20, 200} {
		s := sceneOf(t, swing, fmt.Sprintf(`domain.cells=[16,16]; domain.steps=%d; solve.iterations=2`, steps),
			`follow.0.path=[{time=0}, {time=10, angle=600}]; follow.0.feed=4; domain.fade=1`)
		before := d.Dispatches()
		result := solved(t, d, s, solve.Options{})
		work, peaks = append(work, d.Dispatches()-before), append(peaks, d.PeakBytes())
		summary, _ := replayed(t, d, result.Scene)
		atMost(t, "1 − the mean IoU", 1-*summary.Follows[0].MeanIoU, 0.2)
	}
	atMost(t, "the dispatches over those of a tenth as many frames", float64(work[1])/float64(work[0]), 11)
	atMost(t, "the growth of the device's memory", float64(peaks[1]-peaks[0]), 0)
}
