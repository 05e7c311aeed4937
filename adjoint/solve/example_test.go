package solve_test

import (
	"context"
	"fmt"
	"log"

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
