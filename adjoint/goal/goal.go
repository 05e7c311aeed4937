// Package goal holds what a flow should do: each kind of goal is a sensor, and a target for what that sees.
// It gives a loss at one step, and its derivative.
package goal

import (
	"backdraft/assets/array"
	"backdraft/sim"
	"backdraft/sim/lattice"
)

// Goal compares a flow with what is wanted of it.
type Goal interface {
	// Step is when.
	Step() int
	// Compare is given the flow at that step.
	Compare(*sim.Flow) Verdict
}

// Queued is a goal that the device compares, so that a pass need not wait for it.
type Queued interface {
	Goal
	// Send is Compare, with the verdict given through the flow's queue. It has derivatives only if they are asked for.
	Send(flow *sim.Flow, derive bool, receive func(Verdict))
}

func wait(g Queued, flow *sim.Flow) (verdict Verdict) {
	g.Send(flow, true, func(v Verdict) { verdict = v })
	flow.Queue.Flush()
	return verdict
}

// Verdict is a goal's loss in world units, and its derivatives by the values on the device. Either may be nil.
type Verdict struct {
	Loss float64
	// Guide is what the derivatives are of: the loss, or a blurred form of it that sees further.
	Guide      float64
	ByVelocity lattice.Vectors
	BySmoke    *array.Array
	// Match is set by a goal for the smoke.
	Match *Match
	// Force is set by a goal for a force: its mean along the goal's direction.
	Force float64
	// Floor stands in for zero, for a loss that has no least value: gains are judged against Loss − Floor.
	Floor float64
	// Err is set, and nothing else, if the goal's target could not be drawn.
	Err error `json:"-"`
}
