package report

import (
	"math"
	"testing"

	"backdraft/assets/array"
	"backdraft/sim/scene"
)

func TestCoefficientsOfAKnownForce(t *testing.T) {
	s := scene.New(32, 32)
	s.Domain.Steps, s.Domain.Dt = 799, 0.01
	s.Obstacles = []scene.Shape{*scene.BallShape([]float64{0.5, 0.5}, 0.125)}
	forces := array.New(800, 1, 2)
	for step := range 800 {
		angle := 2 * math.Pi * 1.5 * float64(step) * s.Domain.Dt
		forces.Data[2*step], forces.Data[2*step+1] = -0.7, float32(0.1+0.2*math.Sin(angle)+0.01*math.Sin(37*angle))
	}
	if still := obstaclesOf(s, forces)[0]; still.Drag.Defined() || still.Strouhal.Defined() || !still.Force[0].Defined() {
		t.Errorf("with no stream, got %+v", still)
	}
	s.Boundary.Set(0, true, scene.Side{Kind: scene.Inflow, Velocity: []float64{-2, 0}})
	got := obstaclesOf(s, forces)[0]
	for _, pair := range [][2]Figure{{got.Drag, 1.4}, {got.Lift, 0.2}, {got.LiftSwing, 0.42}, {got.Strouhal, 0.1875}} {
		if !(math.Abs(float64(pair[0]/pair[1]-1)) < 0.01) {
			t.Errorf("got %v, want %v, in %+v", pair[0], pair[1], got)
		}
	}
}
