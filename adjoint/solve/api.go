// Package solve varies a scene's unknowns to meet its goals, replays scenes, and checks gradients.
// Its functions run on the goroutine that owns the device, and call their callbacks there.
package solve

import (
	"backdraft/assets/array"
	"backdraft/sim/scene"
)

// Field names something that a replay can give at each step.
type Field string

// The fields of a replay.
const (
	Smoke            Field = "smoke"
	Velocity         Field = "velocity"
	Vorticity        Field = "vorticity"
	Pressure         Field = "pressure"
	Wind             Field = "wind"
	FlowMap          Field = "flow_map"
	Stretch          Field = "stretch"
	Target           Field = "target"
	Solid            Field = "solid"
	Unexplained      Field = "unexplained"
	AdjointVelocity  Field = "adjoint_velocity"
	AdjointVorticity Field = "adjoint_vorticity"
	AdjointSmoke     Field = "adjoint_smoke"
)

// Frame is one field at one step, in world units. It has Faces for velocity, adjoint_velocity
// and wind, and Cells otherwise. The receiver may keep it.
type Frame struct {
	Field Field
	Step  int
	Cells *array.Array
	Faces array.Faces
}

// ReplayOptions says what a replay gives. The zero value gives only the summary.
type ReplayOptions struct {
	Fields []Field
	// Want picks the steps to give; nil means all. Target comes only at the steps of keyframes
	// and footage, and Solid only at step 0 unless an obstacle has a path.
	Want func(step int) bool
	// Emit receives forward fields in rising order of step, then adjoint fields in falling order.
	Emit func(Frame) error
	// Progress is called after every step, forward or backward.
	Progress func(done, total int)
}

// Summary holds a replay's figures. One that is undefined is nil.
type Summary struct {
	Loss              float64
	ForwardSeconds    float64
	BackwardSeconds   *float64
	PoissonIterations float64
	VolumeError       *float64
	Courant           float64 // the most cells that the flow moves along an axis in any step
	Effort            float64 // of the winds: ∫∫|wind|² over space and time
	Keyframes         []KeyframeScore
	Vortices          []VortexPath
	Footage           *FootageScore
	Energy, Volume    []float64 // at each wanted step, in order
	// MeanForces has the mean force along the direction of each of the scene's goals for one.
	MeanForces []float64
	// Forces is the fluid's force on each obstacle, shaped [steps + 1, obstacles, axes].
	// It is nil when every surface is stepped.
	Forces *array.Array
}

// KeyframeScore says how well one smoke keyframe is met.
type KeyframeScore struct {
	Step     int      `json:"step"`
	IoU      *float64 `json:"iou"`
	Residual *float64 `json:"residual"`
	// The worst of those over the steps that it holds for, or nil with no hold.
	HeldIoU      *float64 `json:"held_iou,omitempty"`
	HeldResidual *float64 `json:"held_residual,omitempty"`
}

// VortexPath is a vortex and where it ends.
type VortexPath struct {
	Center   []float64 `json:"center"`
	Strength float64   `json:"strength"`
	Radius   float64   `json:"radius"`
	End      []float64 `json:"end"`
	// CenterGradient is the loss's derivative by Center, after a backward pass.
	CenterGradient []float64 `json:"-"`
}

// FootageScore says how well the smoke follows the footage. Where that is measured, each frame is
// compared with the one before it, carried by the flow, and that one stands for the first frame below.
type FootageScore struct {
	// Explained is 1 − Σ(smoke − frame)² / Σ(first frame − frame)² over the fitted frames.
	Explained *float64 `json:"explained"`
	// PredictionError is that ratio of sums over the frames that the solver never saw.
	PredictionError *float64 `json:"prediction_error"`
	// VelocityError is the relative error of the initial velocity, where the footage is of a known scene.
	VelocityError *float64 `json:"velocity_error"`
}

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
	Preview func([]Frame)
	// Status receives a few words on what the solve is doing, whenever that changes.
	Status func(string)
	// Planning receives how much of the first guess is done, from 0 to 1, many times while it is made.
	Planning func(part float64)
	// ShapeGradient receives, after each backward pass of a solve for shapes, where the descent pushes the outlines
	// out (up to 1) and in (down to −1). It is on the scene's cells, and zero away from the outlines.
	ShapeGradient func(*array.Array)
	// Replay gives the fields and steps that the caller will ask of [Result.Replay].
	// A pass that is expected to end the solve then keeps those frames.
	Replay *ReplayOptions
}

// Result is the best that a solve found.
type Result struct {
	Scene           *scene.Scene // with its unknowns filled in
	Iterations      []Iteration
	BackwardSeconds *float64 // of the last backward pass on the scene's own grid
	Warnings        []string // of a solve that ended far from its goal, with what to try

	recording *recording // of the pass behind Scene, or nil
}

// Comparison is one unknown's gradient along some direction, found in two ways.
type Comparison struct {
	Name             string  `json:"name"`
	Adjoint          float64 `json:"adjoint"`
	FiniteDifference float64 `json:"finite_difference"`
}
