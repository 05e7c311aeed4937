package solve_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
)

// Thick smoke is half opaque a little outside its edge, so the shape is two thirds of a cell larger.
func TestABallMeetsItsOwnSilhouetteFromAMovingCamera(t *testing.T) {
	s := sceneOf(t, `domain={cells=[20,20,20], steps=2}; smoke={ball={center=[0.35,0.55,0.6], radius=0.2}}`,
		`camera=[{name="shot", fov=50, track=[{time=0.01, eye=[1.7,1.3,2]}, {time=0.02, eye=[-1.5,0.1,1]}]}]`,
		`keyframe=[{step=1, hold=1, view="shot", ball={center=[0.35,0.55,0.6], radius=0.235}}, `+
			`{view="shot", ball={center=[0.6,0.3,0.3], radius=0.1}}]`)
	summary := must(solve.Replay(t.Context(), gputest.Device(t), s, solve.ReplayOptions{}))
	atMost(t, "1 − its least IoU with its own outline", 1-*summary.Keyframes[0].HeldIoU, 0.12)
	atMost(t, "its IoU with another's", *summary.Keyframes[1].IoU, 0.15)
}

func TestTheGradientOfASilhouetteFromACamera(t *testing.T) {
	s := sceneOf(t, `domain={cells=[12,12,12], steps=1, dt=0.1}; solve.vary=["source.rate"]`,
		`source=[{ball={center=[0.4,0.55,0.5], radius=0.25}, rate=1}, {ball={center=[0.7,0.3,0.7], radius=0.15}, rate=2}]`,
		`camera=[{name="shot", eye=[1.7,1.3,2]}]; keyframe=[{view="shot", text="T", size=0.6}]`)
	o := must(solve.NewObjective(t.Context(), gputest.Device(t), s))
	defer o.Close()
	_, findGradient, err := o.Evaluate(t.Context(), o.Origin())
	if err != nil {
		t.Fatal(err)
	}
	gradient := must(findGradient())
	const step = 1e-3
	norm, losses := floats.Norm(gradient, 2), [2]float64{}
	for i, along := range []float64{-step, step} {
		losses[i], _, err = o.Evaluate(t.Context(), floats.ScaleTo(o.Origin(), along/norm, gradient))
		if err != nil {
			t.Fatal(err)
		}
	}
	atMost(t, "the gradient's error", math.Abs((losses[1]-losses[0])/(2*step*norm)-1), 0.03)
}

func TestAFigureStartsAsItsSilhouetteFromACamera(t *testing.T) {
	s := sceneOf(t, `domain={cells=[24,24,24], steps=2, dt=0.05}; camera=[{name="shot", eye=[1.7,1.3,2]}]`,
		`follow=[{text="O", size=0.9, depth=0.08, view="shot"}]`)
	summary := must(solve.Replay(t.Context(), gputest.Device(t), s, solve.ReplayOptions{}))
	atMost(t, "1 − its IoU", 1-*summary.Follows[0].LeastIoU, 0.3)
}
