package goal

import (
	"backdraft/adjoint/internal/sensor"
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
	f := fit{grid: g, reading: sensor.Velocity{Grid: g}.Read(flow, scratch), weight: v.Weight}
	if v.Target == nil {
		f.target = scratch.Keep(g.Zero())
	} else {
		f.target = scratch.Keep(g.UploadAll(v.Target))
	}
	f.initial = f.target
	f.send(flow, scratch, derive, func(verdict Verdict) {
		verdict.Match = nil
		receive(verdict)
	})
}
