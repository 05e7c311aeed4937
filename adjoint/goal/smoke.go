package goal

import (
	"backdraft/adjoint/internal/sight"
	"backdraft/assets/array"
	"backdraft/shaders"
	"backdraft/shaders/gpu"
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

// Match holds the sums that say how well smoke meets a target.
type Match struct {
	Miss, InitialMiss float64 // Σ(smoke − target)², now and at step 0
	Both, Either      int     // cells above 0.5
}

// Step implements Goal.
func (s *Smoke) Step() int { return s.At }

// Compare implements Goal.
func (s *Smoke) Compare(flow *sim.Flow) Verdict { return wait(s, flow) }

// Send implements Queued.
func (s *Smoke) Send(flow *sim.Flow, derive bool, receive func(Verdict)) {
	g, scratch := s.Grid, s.Grid.Device.Scope()
	defer scratch.Close()
	smoke, initial, target := scratch.Keep(flow.Smoke()), scratch.Keep(g.UploadCells(s.Initial)), scratch.Keep(g.UploadCells(s.Target))
	if smoke == nil {
		smoke = scratch.Like(initial).Clear()
	}
	frame, ray, rayCells, weight := g.Box, make([]int, len(g.Box)), 1, s.Weight*g.CellVolume()
	if s.sight.Flat() {
		frame, ray[s.sight.Axis()], rayCells, weight = s.sight.Frame(), 1, g.Box[s.sight.Axis()], weight/g.Domain.CellSize()
	}
	variant := shaders.Defines{"DIM": len(frame), "CHANNELS": target.Channels()}
	if smoke.Channels() > target.Channels() {
		variant["MERGED"] = 1
	}
	sums, misses, slopes := scratch.Field(sim.Strips(frame), 4), scratch.Field(frame, target.Channels()), scratch.Field(frame, target.Channels())
	g.Device.Run("goal_miss", variant, sums.Cells(), gpu.Out("sums", sums), gpu.Out("misses", misses), gpu.Out("slopes", slopes),
		gpu.In("smoke", smoke), gpu.In("initial", initial), gpu.In("target", target), gpu.Int("cells", frame...), gpu.Int("strip", sim.Strip),
		gpu.Int("ray", ray...), gpu.Int("rayCells", rayCells), gpu.Float("depth", s.sight.Depth))
	fields, blur := []*gpu.Field{sums}, s.Blur
	if blur != nil {
		g.Filter(misses, blur)
		fields = append(fields, g.Products(scratch, misses, misses, frame))
	}
	if derive {
		if blur != nil {
			g.Filter(misses, blur)
		}
		fields = append(fields, g.Compute(scratch.Like(smoke), "goal_derivative", variant,
			gpu.In("smoke", smoke), gpu.In("misses", misses), gpu.In("slopes", slopes), gpu.Int("ray", ray...), gpu.Float("weight", weight)))
	}
	flow.Queue.Add(func(values [][]float32) {
		sum := func(channel int) float64 { return sim.Total(values[0][channel:], 4) }
		verdict := Verdict{Loss: weight * sum(0) / 2, Match: &Match{Miss: sum(0), InitialMiss: sum(1), Both: int(sum(2)), Either: int(sum(3))}}
		if verdict.Guide = verdict.Loss; blur != nil {
			verdict.Guide = weight * sim.Total(values[1], 1) / 2
		}
		if derive {
			verdict.BySmoke = g.UnpackCells(values[len(values)-1])
		}
		receive(verdict)
	}, fields...)
}
