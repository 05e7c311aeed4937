package solve

import (
	"backdraft/adjoint/internal/check"
	"backdraft/adjoint/internal/dye"
	"backdraft/adjoint/internal/phase"
	"backdraft/adjoint/internal/problem"
	"backdraft/adjoint/internal/replay"
)

// What a replay gives.
type (
	// Field names something that a replay can give at each step.
	Field = replay.Field
	// Frame is one field at one step, in world units.
	Frame = replay.Frame
	// ReplayOptions says what a replay gives. The zero value gives only the summary.
	ReplayOptions = replay.ReplayOptions
	// Refinement says how to simulate a scene on a finer grid.
	Refinement = replay.Refinement
	// Summary holds a replay's figures.
	Summary = replay.Summary
	// KeyframeScore says how well one smoke keyframe is met.
	KeyframeScore = problem.KeyframeScore
	// FollowScore says how well the smoke keeps to a moving figure.
	FollowScore = problem.FollowScore
	// VortexPath is a vortex and where it ends.
	VortexPath = replay.VortexPath
	// FootageScore says how well the smoke follows the footage.
	FootageScore = dye.FootageScore
)

// The fields of a replay.
const (
	Smoke            = replay.Smoke
	Velocity         = replay.Velocity
	Vorticity        = replay.Vorticity
	Pressure         = replay.Pressure
	Wind             = replay.Wind
	FlowMap          = replay.FlowMap
	Stretch          = replay.Stretch
	Target           = replay.Target
	Solid            = replay.Solid
	Temperature      = replay.Temperature
	Unexplained      = replay.Unexplained
	AdjointVelocity  = replay.AdjointVelocity
	AdjointVorticity = replay.AdjointVorticity
	AdjointSmoke     = replay.AdjointSmoke
)

// What a solve takes and tells.
type (
	// Options connects a solve to its caller. The zero value works.
	Options = phase.Options
	// Iteration is one accepted step of a solve.
	Iteration = phase.Iteration
	// Part says that x[From:To] belongs to an unknown.
	Part = problem.Part
)

// What a check takes and finds.
type (
	// CheckOptions says what [CheckGradients] does. The zero value works.
	CheckOptions = check.CheckOptions
	// Comparison is one unknown's gradient along some direction, found in two ways.
	Comparison = check.Comparison
	// GradientCheck is one unknown's gradient on one grid, beside finite differences of the loss.
	GradientCheck = check.GradientCheck
	// Difference is a finite difference of the loss.
	Difference = check.Difference
	// Finding is what a check shows.
	Finding = check.Finding
)

// The findings of a check.
const (
	NoEffect  = check.NoEffect
	AtBound   = check.AtBound
	Agrees    = check.Agrees
	Close     = check.Close
	Flat      = check.Flat
	Unsettled = check.Unsettled
	Differs   = check.Differs
)
