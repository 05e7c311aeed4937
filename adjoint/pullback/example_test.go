package pullback_test

import (
	"context"
	"fmt"
	"log"

	"backdraft/adjoint/pullback"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// With no viscosity the energy is kept, so the last energy's derivative by the first velocity is that velocity.
func Example() {
	device, err := gpu.Headless("")
	if err != nil {
		log.Fatal(err)
	}
	defer device.Close()

	s := scene.New(48, 48)
	s.Vortices = []scene.Vortex{{Center: []float64{0.4, 0.5}, Strength: 0.05, Radius: 0.12}}
	simulation, err := pullback.New(device, s)
	if err != nil {
		log.Fatal(err)
	}
	defer simulation.Close()

	ctx, first := context.Background(), simulation.Initial()
	last, tape, err := simulation.Record(ctx, pullback.Inputs{State: first}, pullback.Span{Steps: 30})
	if err != nil {
		log.Fatal(err)
	}
	defer tape.Close()
	by, err := tape.Backward(ctx, pullback.State{Velocity: last.Velocity}) // The derivative of ½Σu² by u.
	if err != nil {
		log.Fatal(err)
	}
	u := first.Velocity[0].Data
	fmt.Printf("u*·u / u·u = %.2f\n", lattice.Dot(by.Velocity[0].Data, u)/lattice.Dot(u, u))
	// Output: u*·u / u·u = 1.00
}
