package sim

import (
	"math"

	"backdraft/assets/array"
	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
)

// bounds is the range of each colour of the initial smoke, which transport cannot widen.
type bounds struct {
	least, most [4]float64
	peak        float64
}

func boundsOf(smoke *array.Array, channels int) *bounds {
	b := &bounds{peak: 1e-20}
	for i, value := range smoke.Data {
		v, channel := float64(value), i%channels
		b.least[channel], b.most[channel] = min(b.least[channel], v), max(b.most[channel], v)
		b.peak = max(b.peak, math.Abs(v))
	}
	return b
}

// enforce keeps smoke that was carried through a window within its range, and keeps its volume
// locally: see conserve.glsl.
func (b *bounds) enforce(g *Grid, carried, original *gpu.Field, w *window) {
	colours := shaders.Defines{"CHANNELS": carried.Channels()}
	least, most := gpu.Float("least", b.least[:]...), gpu.Float("most", b.most[:]...)
	limited, excess := carried.Like(), carried.Like()
	defer limited.Release()
	defer excess.Release()
	g.run("scalar_limit", colours, gpu.Out("limited", limited), gpu.Out("excess", excess), gpu.In("carried", carried),
		gpu.In("original", original), gpu.In("map", w.back()), least, most)
	g.run("scalar_settle", colours, gpu.Out("result", carried), gpu.In("limited", limited), gpu.In("excess", excess), least, most)

	spacing, nodes := 64>>len(g.Box), make(lattice.Box, len(g.Box))
	for axis, n := range g.Box {
		nodes[axis] = (n+spacing-1)/spacing + 1
	}
	owed, rates := gpu.NewBuffer(g.Device, make([]int32, nodes.Count()*carried.Channels())), g.Device.Field(nodes, carried.Channels())
	defer owed.Release()
	defer rates.Release()
	run := func(threads []int, kernel string, args ...gpu.Arg) {
		g.runOn(threads, kernel, colours, append(args, gpu.Int("nodes", nodes...), gpu.Float("peak", b.peak), gpu.Block("Owed", owed))...)
	}
	run(g.Box, "conserve_deposit", gpu.In("original", original), gpu.In("map", w.onward))
	run(nodes, "conserve_balance", gpu.Out("rates", rates), gpu.In("carried", carried))
	run(g.Box, "conserve_repay", gpu.InOut("carried", carried), gpu.In("rates", rates))
}
