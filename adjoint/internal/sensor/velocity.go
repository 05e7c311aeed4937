package sensor

import (
	"backdraft/shaders/gpu"
	"backdraft/sim"
)

// Velocity sees the velocity on every face, in cells a step.
type Velocity struct{ Grid *sim.Grid }

// Read implements Sensor.
func (v Velocity) Read(flow *sim.Flow, owner *gpu.Scope) Reading {
	g := v.Grid
	return Reading{
		Seen:    owner.Keep(flow.Velocity()),
		Measure: g.CellVolume() * g.Speed() * g.Speed(),
		Adjoint: func(scale float64, bySeen *gpu.Field) sim.State {
			return sim.State{Velocity: bySeen.SetSum(scale, bySeen, 0, bySeen)}
		},
	}
}
