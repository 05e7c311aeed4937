package adjoint_test

import (
	"fmt"
	"log"

	"backdraft/adjoint"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// With the last step's energy as the loss and no viscosity, the derivative by the first velocity is that velocity.
func Example() {
	device, err := gpu.Headless("")
	if err != nil {
		log.Fatal(err)
	}
	defer device.Close()

	s := scene.New(48, 48)
	s.Vortices = []scene.Vortex{{Center: []float64{0.4, 0.5}, Strength: 0.05, Radius: 0.12}}
	grid := sim.NewGrid(device, s.Domain, nil)
	defer grid.Close()
	flow, err := sim.NewFlow(grid, s)
	if err != nil {
		log.Fatal(err)
	}
	defer flow.Close()
	flow.History = sim.NewHistory()
	defer flow.History.Close()

	first := grid.Take(flow.Velocity())
	for flow.At() < 30 {
		flow.Step()
	}
	last := flow.Velocity() // The derivative of ½Σu² by u.
	defer last.Release()

	back := adjoint.NewBackward(grid, s, flow.History, flow.At())
	defer back.Close()
	back.Add(last, nil)
	for back.At() > 0 {
		back.Step(func(_, _ *gpu.Field) {})
	}
	fmt.Printf("u*·u / u·u = %.2f\n", grid.Take(back.Velocity()).Dot(first)/first.Dot(first))
	// Output: u*·u / u·u = 1.00
}
