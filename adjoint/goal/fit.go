package goal

import (
	"cmp"

	"backdraft/adjoint/internal/sensor"
	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
)

// Match holds the sums that say how well smoke meets a target.
type Match struct {
	Miss, InitialMiss float64 // Σ(smoke − target)², now and at step 0
	Both, Either      int     // cells above 0.5
}

// fit is the loss weight × ½∫(seen − target)², for what any sensor sees. The device finds it.
type fit struct {
	grid            *sim.Grid
	reading         sensor.Reading
	target, initial *gpu.Field // like what is seen; the second is that at step 0
	weight          float64
	scales          []scale // of the guide. With none, that is the loss itself
}

// scale is one part of a guide: a share of ½ miss·F miss, where F is some symmetric filters in turn.
type scale struct {
	filters []lattice.Separable
	share   float64
}

// send gives the verdict through the flow's queue.
func (f fit) send(flow *sim.Flow, scratch *gpu.Scope, derive bool, receive func(Verdict)) {
	g, seen, weight := f.grid, f.reading.Seen, f.weight*f.reading.Measure
	box := seen.Cells()
	sums, misses := scratch.Field(sim.Strips(box), 4), scratch.Like(seen)
	g.Device.Run("goal_miss", shaders.Defines{"DIM": len(box), "CHANNELS": seen.Channels()}, sums.Cells(),
		gpu.Out("sums", sums), gpu.Out("misses", misses), gpu.In("seen", seen), gpu.In("initial", f.initial), gpu.In("target", f.target),
		gpu.Int("cells", box...), gpu.Int("strip", sim.Strip))
	fields, bySeen := []*gpu.Field{sums}, misses
	if f.scales != nil {
		bySeen = f.blurred(misses, scratch)
		fields = append(fields, g.Products(scratch, misses, bySeen, box))
	}
	var by sim.State
	if derive {
		by = f.reading.Adjoint(weight, bySeen)
		fields = append(fields, cmp.Or(by.Smoke, by.Velocity))
	}
	flow.Queue.Add(func(values [][]float32) {
		sum := func(channel int) float64 { return sim.Total(values[0][channel:], 4) }
		verdict := Verdict{Loss: weight * sum(0) / 2, Guide: weight * sum(0) / 2}
		verdict.Match = &Match{Miss: sum(0), InitialMiss: sum(1), Both: int(sum(2)), Either: int(sum(3))}
		if f.scales != nil {
			verdict.Guide = weight * sim.Total(values[1], 1) / 2
		}
		switch derivative := values[len(values)-1]; {
		case by.Smoke != nil:
			verdict.BySmoke = g.UnpackCells(derivative)
		case by.Velocity != nil:
			verdict.ByVelocity = g.Unpack(derivative)
		}
		receive(verdict)
	}, fields...)
}

// blurred is the guide's derivative.
func (f fit) blurred(misses *gpu.Field, scratch *gpu.Scope) *gpu.Field {
	sum := scratch.Like(misses).Clear()
	for _, each := range f.scales {
		part := scratch.Copy(misses)
		for _, filter := range each.filters {
			f.grid.Filter(part, filter)
		}
		sum.SetSum(1, sum, each.share, part)
	}
	return sum
}
