package goal

import (
	"backdraft/sim"
	"backdraft/sim/lattice"
)

// Velocity wants the velocity to be a target. Its loss is Weight × ½∫|velocity − target|².
type Velocity struct {
	Grid   *sim.Grid
	At     int
	Weight float64
	Target lattice.Vectors // in cells a step; nil for rest
}

// Step implements Goal.
func (v *Velocity) Step() int { return v.At }

// Compare implements Goal.
func (v *Velocity) Compare(flow *sim.Flow) Verdict {
	g := v.Grid
	miss, derivative := g.Take(flow.Velocity()), g.Box.Vectors()
	if v.Target != nil {
		miss.Add(-1, v.Target)
	}
	weight := v.Weight * g.CellVolume() * g.Speed() * g.Speed()
	derivative.Add(weight, miss)
	loss := weight * miss.Dot(miss) / 2
	return Verdict{Loss: loss, Guide: loss, ByVelocity: derivative}
}
