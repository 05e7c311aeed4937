package bench

import (
	"math/rand/v2"
	"slices"

	"backdraft/adjoint/control"
	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// busyFlow has all that a solve's flow has: swirls, smoke, winds and a keyframe. It starts at a Courant number of 1.
func busyFlow(dev *gpu.Device, cells []int, steps int) (*scene.Scene, error) {
	s, dim := scene.New(cells...), len(cells)
	everyAxis := func(v float64) []float64 { return slices.Repeat([]float64{v}, dim) }
	s.Domain.Steps = steps
	s.Smoke = scene.BallShape(everyAxis(0.5), 0.25)
	s.Keyframes = []scene.Keyframe{{Step: steps, Weight: 1, Shape: scene.BoxShape(everyAxis(0.3), everyAxis(0.7))}}
	if dim == 2 {
		s.Vortices = []scene.Vortex{
			{Center: []float64{0.3, 0.35}, Strength: 0.01, Radius: 0.08},
			{Center: []float64{0.35, 0.7}, Strength: -0.01, Radius: 0.08},
			{Center: []float64{0.7, 0.55}, Strength: 0.008, Radius: 0.06},
		}
	} else {
		s.Rings = []scene.Ring{scene.NewRing(0.3, 0.5, 0.5), scene.NewRing(0.5, 0.5, 0.5)}
	}
	if err := solve.Fits(dev, s); err != nil {
		return nil, err
	}
	grid := sim.NewGrid(dev, s.Domain, nil)
	defer grid.Close()
	flow, err := sim.NewFlow(grid, s)
	if err != nil {
		return nil, err
	}
	defer flow.Close()
	s.Domain.Dt /= float64(grid.Take(flow.Velocity()).Largest())

	// The winds change every fourth step, and are too weak to change the speed much.
	s.Wind.Table = control.CalmWinds(s, everyAxis(0), everyAxis(1), []int{steps}, (steps+3)/4)
	speed, duration := s.Domain.CellSize()/s.Domain.Dt, float64(steps)*s.Domain.Dt
	random := rand.New(rand.NewPCG(1, 1))
	for i := range s.Wind.Table.Strengths.Data {
		s.Wind.Table.Strengths.Data[i] = float32(0.02 * speed / duration * random.NormFloat64())
	}
	return s, dev.Err()
}
