package solve_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/solve"
	"backdraft/assets"
	"backdraft/shaders/gpu"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

// small is an example on fewer cells and longer steps, and the factor by which its loss must fall.
type small struct {
	cells      string
	stride     int // the example's steps to one
	iterations int
	factor     float64
}

func smallExamples() map[string]small {
	const morph, flow, cube = "[40,40]", "[48,48]", "[18,18,18]"
	return map[string]small{
		"morph": {morph, 4, 4, 10}, "dragon": {morph, 5, 4, 10}, "snake": {morph, 5, 4, 10}, "turtle": {morph, 5, 4, 10},
		"graph": {morph, 10, 3, 5}, "evolution": {morph, 10, 3, 5}, "bat": {morph, 10, 3, 5},
		"ball-to-knot": {cube, 3, 3, 3}, "graph-3d": {cube, 4, 3, 3}, "topology": {cube, 3, 3, 3},
		"one-vortex": {flow, 4, 5, 100}, "leapfrog": {"[64,32]", 4, 6, 20}, "rings": {"[32,16,16]", 6, 6, 5},
		"cavity": {cells: "[32,32]", stride: 4}, "karman": {cells: "[60,24]", stride: 4}, "paddle": {cells: "[40,40]", stride: 3},
		"paddle-path": {"[32,32]", 2, 14, 2}, "bat-gap": {"[32,40]", 4, 3, 5},
		"plume": {cells: "[32,48]", stride: 4}, "plume-word": {"[40,30]", 4, 2, 2}, "ink-logo": {"[32,32]", 3, 2, 2},
		"walker": {"[20,28]", 2, 2, 1.05},
		"torch":  {cells: "[40,26]", stride: 4}, "guide": {cells: "[32,32]", stride: 4}, "convection": {cells: "[36,12]", stride: 4},
		"plume-figure": {"[18,20,11]", 2, 2, 2}, "shadow": {cube, 3, 2, 3},
		"taylor-green": {"[32,32]", 20, 8, 100},
		"steer-one":    {flow, 4, 12, 100}, "steer-many": {flow, 10, 12, 20}, "steer-targets": {flow, 4, 12, 20},
		"least-drag": {"[56,28]", 4, 4, 1.1}, "lifting-section": {"[48,27]", 3, 4, 1.1}, "vane": {"[56,28]", 2, 4, 1.02},
		"particles":  {"[36,24]", 2, 3, 10},
		"video-logo": {flow, 5, 30, 10}, "video-gradient": {flow, 5, 30, 10}, "video-cylinders": {flow, 5, 30, 5}, "video-leaf": {flow, 5, 30, 2},
	}
}

func (c small) open(name string) *scene.Scene {
	s := must(scene.Open(name, "domain.cells="+c.cells, fmt.Sprint("solve.iterations=", max(c.iterations, 1))))
	if steps, long := map[string]int{"leapfrog": 160, "rings": 60}[name]; long {
		s.Domain.Steps, s.Keyframes[0].Step = steps, steps
	}
	if len(s.Follows) > 0 {
		s.Domain.Steps = 12
	}
	s.Domain.Steps, s.Domain.Dt = s.Domain.Steps/c.stride, s.Domain.Dt*float64(c.stride)
	for i := range s.Keyframes {
		s.Keyframes[i].Step /= c.stride
		s.Keyframes[i].Hold /= c.stride
	}
	for i := range s.Forces {
		s.Forces[i].From /= c.stride
	}
	if f := s.Footage; f != nil {
		f.Every, f.Fit, s.Domain.Steps = max(f.Every/c.stride, 1), 7, 12
	}
	return s
}

func TestEveryExampleSolvesOnASmallGrid(t *testing.T) {
	for _, example := range assets.Examples() {
		t.Run(example.Name, func(t *testing.T) {
			c, listed := smallExamples()[example.Name]
			if !listed {
				t.Fatal("smallExamples lacks it")
			}
			d, s := gputest.Device(t), c.open(example.Name)
			if c.iterations == 0 { // It has no goal.
				summary, _ := replayed(t, d, s)
				atMost(t, "volume error", *summary.VolumeError, 1e-3)
				return
			}
			result := solved(t, d, s, solve.Options{})
			if s.Measured() { // Its first iteration is already tracked, and a replay's loss is over that of still fluid.
				result.Iterations[0].Loss = 1
			}
			atMost(t, "the loss over the first", lossOf(t, d, result.Scene)/result.Iterations[0].Loss, 1/c.factor)
			// Until smoke touches its target, no short step gains a twentieth. Nor does one in a plume, which is chaotic.
			if s.Varies(scene.VaryWind) && example.Name != "bat-gap" && len(s.Sources)+len(s.Follows) == 0 {
				wantDescent(t, d, s)
			}
		})
	}
}

// wantDescent tries the adjoint alone, since the winds' first guess needs none and could meet a morph's factor by itself.
func wantDescent(t *testing.T, d *gpu.Device, s *scene.Scene) {
	t.Helper()
	o := must(solve.NewObjective(t.Context(), d, s))
	defer o.Close()
	loss, findGradient, err := o.Evaluate(t.Context(), o.Origin())
	if err != nil {
		t.Fatal(err)
	}
	gradient := must(findGradient())
	// By the gradient, this step takes a twentieth off the loss. These grids are too coarse for it to be exact.
	later, _, err := o.Evaluate(t.Context(), floats.ScaleTo(o.Origin(), -loss/20/floats.Dot(gradient, gradient), gradient))
	if err != nil {
		t.Fatal(err)
	}
	atMost(t, "the miss of the fall that the gradient foretold", math.Abs(20*(1-later/loss)-1), 0.6)
}
