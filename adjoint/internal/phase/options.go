package phase

import (
	"backdraft/adjoint/internal/replay"
	"backdraft/assets/array"
	"backdraft/sim/scene"
)

// Iteration is one accepted step of a solve.
type Iteration struct {
	Number  int     `json:"-"` // from 1, over all resumes
	Seconds float64 `json:"seconds"`
	Loss    float64 `json:"loss"`
	Cells   []int   `json:"cells"`
	// Forces is as Summary.MeanForces.
	Forces []float64 `json:"forces,omitempty"`
}

// Options connects a solve to its caller. The zero value works.
type Options struct {
	// Resume is a checkpoint to go on from.
	Resume []byte
	// Save receives a checkpoint every few seconds, and when the solve ends or is stopped.
	Save func(checkpoint []byte) error
	// Improved receives each iteration, and the scene with the best unknowns so far filled in.
	Improved func(Iteration, *scene.Scene)
	// Preview receives the smoke of the flow behind each iteration at a few dozen of the scene's
	// steps. It may be on a coarser grid than the scene's.
	Preview func([]replay.Frame)
	// Status receives a few words on what the solve is doing, whenever that changes.
	Status func(string)
	// Planning receives how much of the first guess is done, from 0 to 1, many times while it is made.
	Planning func(part float64)
	// ShapeGradient receives, after each backward pass of a solve for shapes, where the descent pushes the outlines
	// out (up to 1) and in (down to −1). It is on the scene's cells, and zero away from the outlines.
	ShapeGradient func(*array.Array)
	// Replay gives the fields and steps that the caller will ask of the result's Replay.
	// A pass that is expected to end the solve then keeps those frames.
	Replay *replay.ReplayOptions
}
