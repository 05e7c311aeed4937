package cases

import (
	"strings"
	"testing"

	"backdraft/shaders/gpu/gputest"
)

// within holds every figure of a case to a relative error. NaN fails.
func within(t *testing.T, limit float64, c Case) {
	t.Run(c.Name+", "+c.Grid, func(t *testing.T) {
		figures, err := c.Run(t.Context(), gputest.Device(t))
		if err != nil || len(figures) == 0 {
			t.Fatalf("got %d figures: %v", len(figures), err)
		}
		for _, f := range figures {
			if t.Logf("%s: %.2f%%", f.Name, 100*f.Error()); !(f.Error() <= limit) {
				t.Errorf("%s is %.5g against %.5g, over %g%% out", f.Name, f.Measured, f.Want, 100*limit)
			}
		}
	})
}

// The limits allow for grids far coarser than those of the validation page.
func TestSmallFlowsMeetTheirAnswers(t *testing.T) {
	within(t, 0.025, Channel(16, 0, 1))
	within(t, 0.025, Channel(16, 1, -1))
	within(t, 0.015, DriftingVortex(32))
	within(t, 0.015, Couette(32))
	within(t, 0.06, SteadyCylinder(10))
	within(t, 0.03, Towed(10))
	within(t, 0.04, Sphere(4))
}

func TestGradientsAtEverySideAndSurface(t *testing.T) {
	for _, c := range Gradients(48) {
		if strings.Contains(c.Name, "moving no-slip") {
			within(t, 0.08, c) // Its boundary layer is two cells thick.
		} else {
			within(t, 0.025, c)
		}
	}
	within(t, 0.15, ForceGradient(10))
}
