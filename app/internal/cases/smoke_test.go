package cases

import "testing"

func TestSmokeThatRisesMeetsItsAnswers(t *testing.T) {
	within(t, 0.02, Plume(96))
	within(t, 0.015, FadingGaussian(64))
	for _, c := range SmokeGradients(48) {
		within(t, 0.05, c)
	}
}
