//go:build slow

package sim_test

import (
	"math"
	"testing"

	"backdraft/shaders/gpu/gputest"
)

func TestSlowTheHeatedCavity(t *testing.T) {
	d := gputest.Device(t)
	atMost(t, "the error of the Nusselt number at Ra 10⁴", math.Abs(nusselt(t, d, 1e4, 48, 0.02, 25)/2.243-1), 0.01)
	atMost(t, "the error of the Nusselt number at Ra 10⁵", math.Abs(nusselt(t, d, 1e5, 80, 0.02, 45)/4.519-1), 0.01)
}
