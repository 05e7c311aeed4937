// Package sim simulates a scene on a device. Flow is the forward pass, and the rest is made of four parts under internal,
// each of which imports only those before it:
//
//   - boundary: the box's sides and the obstacles at one time, and the pressure solver that they shape
//   - grid: a domain and its boundary on a device, with its projections and its ways to and from the host
//   - terms: a State, its scalars, and the terms that add to its Rates
//   - transport: the Pass, which carries a state along flow maps, forward or backward in time
//
// On the device lengths are in cells and times in steps. A function whose first argument is a field writes that,
// and borrows the rest, which may include the same field. Where an exported function returns a field, the caller releases it.
package sim

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/boundary"
	"backdraft/sim/internal/grid"
	"backdraft/sim/internal/terms"
	"backdraft/sim/internal/transport"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

type (
	// Grid is a domain and its boundary on a device.
	Grid = grid.Grid
	// Setup is a scene's shapes, drawn once on the cells of a grid.
	Setup = grid.Setup
	// Emitter is one source on the device.
	Emitter = grid.Emitter
	// ViscosityGradient gathers the derivative by the viscosity during a backward pass.
	ViscosityGradient = grid.ViscosityGradient

	// State is a flow at one time: its velocity and its scalars, or their adjoints.
	State = terms.State
	// Scalar is a quantity that the flow carries.
	Scalar = terms.Scalar
	// Term is one part of the flow's equations, beside transport and pressure.
	Term = terms.Term
	// Rates is what the terms change in one step, in the device's units.
	Rates = terms.Rates
	// ScalarRates is what they change of one scalar.
	ScalarRates = terms.ScalarRates
	// Sum adds up fields.
	Sum = terms.Sum
	// Wind is a table of winds on a grid.
	Wind = terms.Wind
	// WindGradient gathers the adjoint under a table's winds during a backward pass.
	WindGradient = terms.WindGradient
	// Share is the part of a step that lies in one span of the winds' time.
	Share = terms.Share
	// Blend is all the shares of one step.
	Blend = terms.Blend

	// Pass carries a state along a flow, forward or backward in time.
	Pass = transport.Pass
	// History keeps fields of the forward pass for the backward pass.
	History = transport.History
	// Key names a field in a history.
	Key = transport.Key
	// Snapshot is a flow on the host, at a restart of its long map.
	Snapshot = transport.Snapshot
	// ScalarSnapshot is one scalar's part of that.
	ScalarSnapshot = transport.ScalarSnapshot
	// BoundaryGradient gathers a loss's derivatives by the sides and the obstacles during a backward pass.
	BoundaryGradient = transport.BoundaryGradient
	// PoseGradient is a derivative by a scene.Pose.
	PoseGradient = transport.PoseGradient
)

// The scalars.
const (
	Smoke       = terms.Smoke
	Temperature = terms.Temperature
)

// Strip is the cells along y that one thread visits, in a kernel that sums over a box: see strip.glsl.
const Strip = grid.Strip

var (
	// ErrTooFast is what the error for an obstacle that moves too far in a substep wraps.
	ErrTooFast = boundary.ErrTooFast
	// ErrNoWayOut is what the error for an inflow that obstacles seal off wraps.
	ErrNoWayOut = boundary.ErrNoWayOut
)

// SolidCells marks the cells that a scene's stepped obstacles cover by half or more, or returns nil if there are none.
// It also keeps the walls that are too thin to do so.
func SolidCells(s *scene.Scene, cells []int) ([]bool, error) { return boundary.SolidCells(s, cells) }

// BlockedCells is SolidCells for every obstacle with no path to move along, whatever its surface.
func BlockedCells(s *scene.Scene, cells []int) ([]bool, error) {
	return boundary.BlockedCells(s, cells)
}

// Pockets labels each fluid cell with the first cell of the part that obstacles seal it in, and each solid one
// with that of the nearest fluid cell, which it also returns.
func Pockets(box lattice.Box, solid []bool) (pocket, nearest []int) {
	return PeriodicPockets(box, solid, [3]bool{})
}

// PeriodicPockets is Pockets for a box that may wrap.
func PeriodicPockets(box lattice.Box, solid []bool, periodic [3]bool) (pocket, nearest []int) {
	return boundary.PeriodicPockets(box, solid, periodic)
}

// OutlineFineness is how many times finer than a grid its outlines are drawn, when they are first shrunk by a factor.
func OutlineFineness(cells lattice.Box, shrink float64) float64 {
	return boundary.OutlineFineness(cells, shrink)
}

// NewSetup draws a scene on a domain's cells.
func NewSetup(s *scene.Scene, domain scene.Domain) (*Setup, error) { return grid.NewSetup(s, domain) }

// NewGrid returns a grid for a domain. Solid is nil, or marks its cells as SolidCells does.
func NewGrid(d *gpu.Device, domain scene.Domain, solid []bool) *Grid {
	return grid.NewGrid(d, domain, solid)
}

// Strips is the threads of a kernel that sums over a box.
func Strips(box lattice.Box) lattice.Box { return grid.Strips(box) }

// Total adds up the first channel of a field's values, in double precision.
func Total(values []float32, channels int) float64 { return grid.Total(values, channels) }

// Swirl returns the rate at which a vortex of unit strength turns the fluid at a squared distance,
// and its core's bell, exp(−squared/radius²).
func Swirl(squared, radius float64) (rate, bell float64) { return grid.Swirl(squared, radius) }

// HalfWaves is how many of those the spectral wind at a place in its lattice has along an axis.
func HalfWaves(place int, periodic bool) int { return grid.HalfWaves(place, periodic) }

// Scalars lists them all.
func Scalars() []Scalar { return terms.Scalars() }

// NewRates returns rates of zero.
func NewRates(step int, scratch *gpu.Scope) *Rates { return terms.NewRates(step, scratch) }

// NewWind returns a table's winds on a grid. It reads the strengths anew whenever it is asked for a force.
func NewWind(g *Grid, table *scene.Winds) *Wind { return terms.NewWind(g, table) }

// HostWind returns a scene's winds on its own cells, for sums on the host. It needs no device.
func HostWind(s *scene.Scene) *Wind { return terms.HostWind(s) }

// NewTurbulence returns the term for some turbulence, whose strength is above zero. Its fields belong to a scope.
func NewTurbulence(g *Grid, settings scene.Turbulence, own *gpu.Scope) Term {
	return terms.NewTurbulence(g, settings, own)
}

// NewPass starts at a step with a state of zero, and with a scene's terms. Direction is 1 or −1.
func NewPass(g *Grid, s *scene.Scene, method scene.Method, step, direction int) *Pass {
	return transport.NewPass(g, s, method, step, direction)
}

// NewHistory returns an empty history.
func NewHistory() *History { return transport.NewHistory() }
