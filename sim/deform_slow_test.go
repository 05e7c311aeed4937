//go:build slow

package sim_test

import (
	"testing"

	"backdraft/sim/scene"
)

func TestSlowASequenceStirsAsObstaclesOnPathsDoIn3D(t *testing.T) {
	stirsAsPathsDo(t, scene.SlipSurface, 0.1, 24, 24, 12)
}
