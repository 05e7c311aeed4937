// Package replay simulates a scene as it is written, or on a finer grid, and gives its fields and its figures.
package replay

import (
	"backdraft/adjoint/internal/dye"
	"backdraft/adjoint/internal/problem"
	"backdraft/assets/array"
)

// Field names something that a replay can give at each step.
type Field string

// The fields of a replay.
const (
	Smoke            Field = "smoke"
	Temperature      Field = "temperature"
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
	// and of frames, and Solid only at step 0 unless an obstacle has a path.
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
	Substeps          int     // the most that any step was split into
	Effort            float64 // of the winds: ∫∫|wind|² over space and time
	Keyframes         []problem.KeyframeScore
	Follows           []problem.FollowScore
	Fed               *float64 // the volume of smoke that was fed into figures and held keyframes; nil if none has a feed
	Vortices          []VortexPath
	Footage           *dye.FootageScore
	Energy, Volume    []float64 // at each wanted step, in order
	// HeatFlux is the mean for each side and obstacle that heats, by its name, at the last step.
	HeatFlux map[string]float64
	// MeanForces has the mean force along the direction of each of the scene's goals for one.
	MeanForces []float64
	// Forces is the fluid's force on each obstacle, shaped [steps + 1, obstacles, axes].
	// It is nil when every surface is stepped.
	Forces *array.Array
	// Probes has the values of each of the scene's probes in turn, shaped [steps + 1, values]. It is nil with none.
	Probes *array.Array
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
