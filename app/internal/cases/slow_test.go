//go:build slow

package cases

import "testing"

func TestSlowFlowsMeetTheirAnswers(t *testing.T) {
	within(t, 0.1, Cavity(48))
	within(t, 0.025, SteadyCylinder(20))
	within(t, 0.25, SheddingCylinder(10))
	within(t, 0.05, ForceGradient(20))
}
