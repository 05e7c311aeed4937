package goal

import (
	"backdraft/shaders/gpu"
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
func (v *Velocity) Compare(flow *sim.Flow) Verdict { return wait(v, flow) }

// Send implements Queued.
func (v *Velocity) Send(flow *sim.Flow, derive bool, receive func(Verdict)) {
	g, scratch := v.Grid, v.Grid.Device.Scope()
	defer scratch.Close()
	miss, weight := scratch.Keep(flow.Velocity()), v.Weight*g.CellVolume()*g.Speed()*g.Speed()
	if v.Target != nil {
		miss.SetSum(1, miss, -1, scratch.Keep(g.UploadAll(v.Target)))
	}
	fields := []*gpu.Field{g.Products(scratch, miss, miss, miss.Cells())}
	if derive {
		fields = append(fields, miss.SetSum(weight, miss, 0, miss))
	}
	flow.Queue.Add(func(values [][]float32) {
		loss := weight * sim.Total(values[0], 1) / 2
		verdict := Verdict{Loss: loss, Guide: loss}
		if derive {
			verdict.ByVelocity = g.Unpack(values[1])
		}
		receive(verdict)
	}, fields...)
}
