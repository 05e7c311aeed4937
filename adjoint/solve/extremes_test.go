package solve_test

import (
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
)

// One step of this viscosity all but stops any eddy of the disc's size.
func TestADiscArrivesThroughAThickFluid(t *testing.T) {
	d := gputest.Device(t)
	s := sceneOf(t, `domain={cells=[32,32], steps=12, dt=0.08, viscosity=1}; wind.count=300; solve.iterations=10`,
		`smoke.ball={center=[0.3,0.5], radius=0.12}; keyframe=[{ball={center=[0.7,0.5], radius=0.12}}]`)
	summary, _ := replayed(t, d, solved(t, d, s, solve.Options{}).Scene)
	atMost(t, "1 − IoU", 1-*summary.Keyframes[0].IoU, 0.2)
}

func TestAHazeThatLeavesByAnOpenSideIsAllCounted(t *testing.T) {
	s := sceneOf(t, `domain={cells=[48,24], width=2, steps=100, dt=0.03}; boundary={left={inflow=[1,0]}, right="open"}`,
		`source=[{ball={center=[0.3,0.5], radius=0.06}, rate=25}]; domain.diffusivity=0.005`)
	summary, _ := replayed(t, gputest.Device(t), s)
	atMost(t, "volume error", *summary.VolumeError, 1e-4)
}

// Two jets meet along the floor and tear the layer off it, faster than the maps can follow.
func TestALayerOnTheFloorKeepsItsVolume(t *testing.T) {
	s := sceneOf(t, `domain={cells=[48,48], steps=20, dt=0.05}; smoke.box={min=[0,0], max=[1,0.1]}`,
		`vortex=[{center=[0.35,0.15], strength=0.2, radius=0.1}, {center=[0.65,0.15], strength=-0.2, radius=0.1}]`)
	summary, _ := replayed(t, gputest.Device(t), s)
	atMost(t, "volume error", *summary.VolumeError, 1e-5)
}
