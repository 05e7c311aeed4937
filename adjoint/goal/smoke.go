package goal

import (
	"backdraft/adjoint/internal/sensor"
	"backdraft/adjoint/internal/sight"
	"backdraft/assets/array"
	"backdraft/sim"
	"backdraft/sim/lattice"
)

// Smoke wants the smoke to be a target: a keyframe's shape, or a frame of footage.
// Its loss is Weight × ½∫(smoke − target)², where a keyframe may put its opacity or its silhouette for the smoke.
type Smoke struct {
	Grid    *sim.Grid
	At      int
	Weight  float64
	Target  *array.Array
	Initial *array.Array      // the smoke at step 0
	Blur    lattice.Separable // for the guide, or nil

	sight sight.Sight
}

// Step implements Goal.
func (s *Smoke) Step() int { return s.At }

// Compare implements Goal.
func (s *Smoke) Compare(flow *sim.Flow) Verdict { return wait(s, flow) }

// Send implements Queued.
func (s *Smoke) Send(flow *sim.Flow, derive bool, receive func(Verdict)) {
	g, scratch := s.Grid, s.Grid.Device.Scope()
	defer scratch.Close()
	eye := sensor.Smoke{Grid: g, Sight: s.sight, Channels: len(s.Target.Data) / g.Box.Count()}
	f := fit{grid: g, reading: eye.Read(flow, scratch), target: eye.Target(s.Target, scratch), weight: s.Weight}
	f.initial = eye.See(scratch.Keep(g.UploadCells(s.Initial)), scratch).Seen
	if s.Blur != nil {
		f.blurs = []blur{{s.Blur, 1}}
	}
	f.send(flow, scratch, derive, receive)
}
