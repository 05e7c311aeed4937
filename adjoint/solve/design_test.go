package solve_test

import (
	"context"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

const (
	designTunnel = `domain={cells=[48,28], width=6, steps=24, dt=0.1, viscosity=0.04}; ` + tunnel +
		`; obstacle=[{ball={center=[2.2,1.75], radius=0.55}, surface="no-slip"}]`
	leastDrag = `force=[{obstacle=0, along=[1,0], from=20}]; solve.vary=["obstacle.shape"]`
)

func outlineOf(s *scene.Scene) *array.Array {
	return must(s.Obstacles[0].On(s.Domain, []int{4 * s.Domain.Cells[0], 4 * s.Domain.Cells[1]}))
}

func TestAShapeLosesDragAndKeepsItsAreaAndKeptPart(t *testing.T) {
	d, s := gputest.Device(t), sceneOf(t, designTunnel, leastDrag, `solve.iterations=5; obstacle[0].keep={box={min=[0,0], max=[6,1.35]}}`)
	var pushes *array.Array
	result := solved(t, d, s, solve.Options{ShapeGradient: func(a *array.Array) {
		if pushes == nil {
			pushes = a
		}
	}})
	before, after := outlineOf(s), outlineOf(result.Scene)
	atMost(t, "the change of area", math.Abs(after.Sum()/before.Sum()-1), 1e-3)
	for cell, was := range before.Data {
		if y := float64(cell/192) / 32; y < 1.33 && !(math.Abs(float64(after.Data[cell]-was)) < 0.1) {
			t.Fatalf("the kept part changed at y = %g, from %g to %g", y, was, after.Data[cell])
		}
	}
	if top, tail := pushes.Data[18*48+18], pushes.Data[14*48+22]; !(top < 0 && tail > 0) {
		t.Errorf("the gradient pushes the top by %g and the tail by %g; want in and out", top, tail)
	}
	path := filepath.Join(t.TempDir(), "solved.toml")
	if err := result.Scene.Save(path); err != nil {
		t.Fatal(err)
	}
	summary, _ := replayed(t, d, must(scene.Open(path)))
	atMost(t, "the drag over the disc's", summary.MeanForces[0]/result.Iterations[0].Forces[0], 0.95)
	atMost(t, "the saved scene's change of loss", math.Abs(summary.Loss/lossOf(t, d, result.Scene)-1), 1e-6)
}

func TestAPlaceAndAShapeFindLiftAcrossAResume(t *testing.T) {
	d := gputest.Device(t)
	s := sceneOf(t, designTunnel, `force=[{obstacle=0, along=[0,-1], from=20}]; solve={vary=["obstacle.center","obstacle.shape"], iterations=5}`)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var checkpoint []byte
	stopped, _ := solve.Solve(ctx, d, s, solve.Options{
		Save: func(data []byte) error { checkpoint = slices.Clone(data); return nil },
		Improved: func(it solve.Iteration, _ *scene.Scene) {
			if it.Number == 3 {
				stop()
			}
		},
	})
	result := solved(t, d, s, solve.Options{Resume: checkpoint})
	first, last := lossOf(t, d, stopped.Scene), lossOf(t, d, result.Scene)
	if !(first < -0.05 && last < first) {
		t.Errorf("the downward force was %g at the stop, and %g at the end", first, last)
	}
	low, high, _ := result.Scene.Obstacles[0].Bounds(s.Domain)
	if !(low[1] > 0.12 && high[1] < 3.38) {
		t.Errorf("the obstacle reaches from %g to %g, which is not clear of the sides", low[1], high[1])
	}
}

func TestAForceReachesItsTarget(t *testing.T) {
	d := gputest.Device(t)
	s := sceneOf(t, designTunnel, `force=[{obstacle=0, along=[2,0], from=20, target=1.5}]; solve={vary=["inflow"], iterations=5}`)
	summary, _ := replayed(t, d, solved(t, d, s, solve.Options{}).Scene)
	atMost(t, "the miss", math.Abs(summary.MeanForces[0]/1.5-1), 0.01)
}

func TestShapesThatCannotBeVariedAreRefused(t *testing.T) {
	_, err := solve.Advise(sceneOf(t, designTunnel, leastDrag, "obstacle[0].fixed=true"))
	wantRefusal(t, err, "not fixed")
	_, err = solve.Advise(sceneOf(t, strings.Replace(designTunnel, "0.55", "0.1", 1), leastDrag))
	wantRefusal(t, err, "cells thick", "more cells")
}
