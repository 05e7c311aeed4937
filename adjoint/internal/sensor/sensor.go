// Package sensor says what is seen of a flow. A goal is a sensor and a target for its reading, so a new kind of
// measurement is one more sensor. A [Sensor] sees a field on the device, and a [Gauge] a few numbers on the host.
package sensor

import (
	"backdraft/adjoint/internal/tape"
	"backdraft/shaders/gpu"
	"backdraft/sim"
)

// Sensor sees a field of values in a flow, such as its smoke, or the smoke's silhouette.
type Sensor interface {
	// Read returns the present reading, in fields that a scope owns.
	Read(flow *sim.Flow, owner *gpu.Scope) Reading
}

// Reading is what a sensor sees at one step.
type Reading struct {
	Seen *gpu.Field
	// Measure turns a sum of squared values into an integral in world units.
	Measure float64
	// Adjoint turns a multiple of a derivative by Seen into one by the flow. It may change its argument.
	Adjoint func(scale float64, bySeen *gpu.Field) sim.State
}

// Gauge sees a few numbers in a flow, such as the places of its vortices.
type Gauge interface {
	// Read returns the present numbers, in world units, and what turns a derivative by them into one by the flow.
	Read(flow *sim.Flow) (values []float64, adjoint func(byValues []float64) []tape.Seed)
}
