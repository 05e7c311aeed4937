package assets_test

import (
	"math"
	"testing"

	"backdraft/assets"
	"backdraft/assets/array"
	"backdraft/sim/scene"
)

func TestFindKnowsOnlyTheExamples(t *testing.T) {
	if e, ok := assets.Find("morph"); !ok || e.Description != "Winds blow the letter G into an R" {
		t.Errorf("got %+v", e)
	}
	for _, name := range []string{"", ".", "..", "morph/", "../examples/morph", "morph/scene.toml", "nothing"} {
		if _, ok := assets.Find(name); ok {
			t.Errorf("found %q", name)
		}
	}
}

func TestExamplesLoadAndTheirTargetsFit(t *testing.T) {
	for _, e := range assets.Examples() {
		t.Run(e.Name, func(t *testing.T) {
			s, err := scene.LoadFS(e.Files, "scene.toml")
			if err != nil {
				t.Fatal(err)
			}
			smoke, err := s.SupplyOn(s.Domain.Steps, s.Domain.Cells)
			if err != nil || smoke == nil || smoke.Sum() == 0 && !s.Measured() || len(e.Description) < 20 || len(e.Description) > 90 {
				t.Fatalf("%q needs smoke, and a description of one line: %v", e.Description, err)
			}
			for i, k := range s.Keyframes {
				target, err := s.TargetOn(i, s.Domain.Cells)
				if err != nil {
					t.Fatal(err)
				}
				// What is seen of the smoke need not have its volume, and a silhouette reaches the walls along its view.
				if k.Visible() {
					if !(target.Sum() > 0) {
						t.Errorf("keyframe %d is empty", i)
					}
				} else if target != nil && (!(math.Abs(target.Sum()/smoke.Sum()-1) <= 1e-3) || nearAWall(target, s.Domain.Cells)) {
					t.Errorf("keyframe %d has a volume of %g for smoke of %g, or is near a wall", i, target.Sum(), smoke.Sum())
				}
			}
		})
	}
}

func nearAWall(target *array.Array, cells []int) bool {
	for i, v := range target.Data {
		for _, n := range cells {
			if v > 0 && min(i%n, n-1-i%n) < n/16 {
				return true
			}
			i /= n
		}
	}
	return false
}

func TestTaylorGreenHoldsTheExactSolution(t *testing.T) {
	e, _ := assets.Find("taylor-green")
	s, err := scene.LoadFS(e.Files, "scene.toml")
	if err != nil {
		t.Fatal(err)
	}
	const viscosity = 0.02
	for seconds, velocity := range map[float64]*scene.Velocity{0: s.Velocity, float64(s.Domain.Steps) * s.Domain.Dt: s.Keyframes[0].Velocity} {
		for axis, component := range velocity.Faces {
			width := component.Shape[1]
			h := s.Domain.Width / float64(width-1+axis)
			for i, got := range component.Data {
				x, y := float64(i%width)*h, float64(i/width)*h
				want := []float64{math.Sin(x) * math.Cos(y+h/2), -math.Cos(x+h/2) * math.Sin(y)}[axis] * math.Exp(-2*viscosity*seconds)
				if !(math.Abs(float64(got)-want) <= 1e-6) {
					t.Fatalf("after %g s, component %d at %d is %g, want %g", seconds, axis, i, got, want)
				}
			}
		}
	}
}
