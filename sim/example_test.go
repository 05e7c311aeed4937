package sim_test

import (
	"fmt"
	"log"

	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// Two opposite vortices carry each other across the box.
func Example() {
	device, err := gpu.Headless("")
	if err != nil {
		log.Fatal(err)
	}
	defer device.Close()

	s := scene.New(64, 64)
	s.Domain.Dt = 0.05
	s.Vortices = []scene.Vortex{
		{Center: []float64{0.3, 0.6}, Strength: 0.02, Radius: 0.06},
		{Center: []float64{0.3, 0.4}, Strength: -0.02, Radius: 0.06},
	}
	grid := sim.NewGrid(device, s.Domain, nil)
	defer grid.Close()
	flow, err := sim.NewFlow(grid, s)
	if err != nil {
		log.Fatal(err)
	}
	defer flow.Close()

	energy := flow.Energy()
	for flow.At() < 50 {
		flow.Step()
	}
	for _, core := range flow.Cores() {
		fmt.Printf("a vortex at (%.1f, %.1f)\n", core.Place[0]*s.Domain.CellSize(), core.Place[1]*s.Domain.CellSize())
	}
	fmt.Printf("energy kept: %.1f\n", flow.Energy()/energy)
	// Output:
	// a vortex at (0.5, 0.6)
	// a vortex at (0.5, 0.4)
	// energy kept: 1.0
}
