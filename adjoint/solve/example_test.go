package solve_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Find winds that blow a disc of smoke into a bar, and replay them.
func Example() {
	device, err := gpu.Headless("")
	if err != nil {
		log.Fatal(err)
	}
	defer device.Close()

	s := scene.New(32, 32)
	s.Domain.Steps, s.Domain.Dt = 10, 0.1
	s.Smoke = scene.BallShape([]float64{0.5, 0.5}, 0.2)
	bar := scene.BoxShape([]float64{0.2, 0.4}, []float64{0.8, 0.6})
	s.Keyframes = []scene.Keyframe{{Step: 10, Weight: 1, Shape: bar, MatchVolume: true}}
	s.Wind.Count, s.Solve.Iterations = 200, new(5)

	result, err := solve.Solve(context.Background(), device, s, solve.Options{})
	if err != nil {
		log.Fatal(err)
	}
	summary, err := solve.Replay(context.Background(), device, result.Scene, solve.ReplayOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("IoU over 0.9:", *summary.Keyframes[0].IoU > 0.9)
	// Output: IoU over 0.9: true
}

// Take one step of gradient descent by hand.
func ExampleNewObjective() {
	device, err := gpu.Headless("")
	if err != nil {
		log.Fatal(err)
	}
	defer device.Close()

	s := scene.New(24, 24)
	s.Domain.Steps, s.Domain.Dt, s.Wind.Count = 5, 0.1, 100
	s.Smoke = scene.BallShape([]float64{0.45, 0.5}, 0.2)
	s.Keyframes = []scene.Keyframe{{Step: 5, Weight: 1, Shape: scene.BallShape([]float64{0.55, 0.5}, 0.2)}}

	ctx := context.Background()
	objective, err := solve.NewObjective(ctx, device, s)
	if err != nil {
		log.Fatal(err)
	}
	defer objective.Close()
	x := objective.Origin()
	before, findGradient, err := objective.Evaluate(ctx, x)
	if err != nil {
		log.Fatal(err)
	}
	gradient, err := findGradient()
	if err != nil {
		log.Fatal(err)
	}
	floats.AddScaled(x, -0.2*before/floats.Dot(gradient, gradient), gradient)
	after, _, err := objective.Evaluate(ctx, x)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the loss fell by %.1f, as the gradient promised\n", 1-after/before)
	// Output: the loss fell by 0.2, as the gradient promised
}
