package transport

import (
	"math"
	"slices"

	"backdraft/assets/array"
	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/terms"
	"backdraft/sim/lattice"
)

// bounds is the range of each channel of the scalar, which transport cannot widen.
type bounds struct{ least, most [4]float64 }

func boundsOf(values *array.Array, channels int) *bounds {
	b := &bounds{}
	for i := 0; values != nil && i < len(values.Data); i++ {
		v, channel := float64(values.Data[i]), i%channels
		b.least[channel], b.most[channel] = min(b.least[channel], v), max(b.most[channel], v)
	}
	return b
}

// follow allows for half a step of the scalar's rates. It does nothing to nil.
func (b *bounds) follow(r *terms.ScalarRates) {
	for channel := 0; b != nil && channel < len(b.most); channel++ {
		b.least[channel] = min(b.least[channel]*math.Exp(-r.Fade/2)+r.LeastGained[channel]/2, r.Least)
		b.most[channel] = max(b.most[channel]*math.Exp(-r.Fade/2)+r.MostGained[channel]/2, r.Most)
	}
}

// limit keeps a scalar that was carried through a map within its range.
func (b *bounds) limit(g kernels, carried, original *gpu.Field, m *flowMap) {
	scratch := g.Device.Scope()
	defer scratch.Close()
	colours := shaders.Defines{"CHANNELS": carried.Channels()}
	least, most := gpu.Float("least", b.least[:]...), gpu.Float("most", b.most[:]...)
	limited, excess := g.Blank(scratch.Like(carried)), g.Blank(scratch.Like(carried))
	g.Run(g.Visited(), "scalar_limit", colours, gpu.Out("limited", limited), gpu.Out("excess", excess), gpu.In("carried", carried),
		gpu.In("original", original), gpu.In("map", m.backward()), least, most)
	g.Run(g.Visited(), "scalar_settle", colours, gpu.Out("result", carried), gpu.In("limited", limited), gpu.In("excess", excess), least, most)
}

// conserve keeps its volume locally: see conserve.glsl.
func (b *bounds) conserve(g kernels, carried, original *gpu.Field, m *flowMap) {
	const tallies = 2
	scratch, pockets, depth := g.Device.Scope(), g.Boundary().Pockets(), g.Boundary().Depth
	defer scratch.Close()
	variant := shaders.Defines{"CHANNELS": carried.Channels(), "POCKETS": shaders.Flag(pockets.Count > 1), "BODIES": shaders.Flag(depth != nil)}
	nodes, spacing := make(lattice.Box, len(g.Box)), make([]float64, len(g.Box))
	for axis, n := range g.Box {
		spacing[axis] = float64(int(64) >> len(g.Box))
		nodes[axis] = int(math.Ceil(float64(n)/spacing[axis])) + 1
		if g.Boundary().Periodic[axis] {
			nodes[axis]--
			spacing[axis] = float64(n) / float64(nodes[axis])
		}
	}
	owed := gpu.NewBuffer(g.Device, make([]int32, (2*nodes.Count()+tallies)*pockets.Count*carried.Channels()))
	defer owed.Release()
	allNodes := slices.Clone(nodes)
	allNodes[0] *= pockets.Count
	rates := scratch.Field(allNodes, carried.Channels())
	rooms := g.Compute(scratch.Like(carried), "conserve_room", variant, gpu.In("carried", carried), gpu.In("map", m.backward()), gpu.In("depth", depth))
	peak := max(slices.Max(b.most[:]), -slices.Min(b.least[:]), 1e-20)
	run := func(threads []int, kernel string, args ...gpu.Arg) {
		g.Run(threads, kernel, variant, append(args, gpu.Int("nodes", nodes...), gpu.Float("spacing", spacing...), gpu.Float("peak", peak),
			gpu.Block("Owed", owed), gpu.In("rooms", rooms), gpu.In("pockets", pockets.Labels), gpu.Int("pocketCount", pockets.Count))...)
	}
	run(g.Visited(), "conserve_deposit", gpu.In("original", original), gpu.In("map", m.forward))
	run(allNodes, "conserve_balance", gpu.Out("rates", rates), gpu.In("carried", carried))
	run(g.Visited(), "conserve_repay", gpu.InOut("carried", carried), gpu.In("rates", rates))
}
