package sim

import (
	"math"
	"slices"

	"backdraft/assets/array"
	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
)

// bounds is the range of each colour of the smoke, which transport cannot widen.
type bounds struct{ least, most [4]float64 }

func boundsOf(smoke *array.Array, channels int) *bounds {
	b := &bounds{}
	for i := 0; smoke != nil && i < len(smoke.Data); i++ {
		v, channel := float64(smoke.Data[i]), i%channels
		b.least[channel], b.most[channel] = min(b.least[channel], v), max(b.most[channel], v)
	}
	return b
}

// follow allows for half a step of the smoke's rates. It does nothing to nil.
func (b *bounds) follow(r *Rates) {
	for channel := 0; b != nil && channel < len(b.most); channel++ {
		b.most[channel] = b.most[channel]*math.Exp(-r.Fade/2) + r.MostEmitted[channel]/2
	}
}

// limit keeps smoke that was carried through a map within its range.
func (b *bounds) limit(g *Grid, carried, original *gpu.Field, m *flowMap) {
	scratch := g.Device.Scope()
	defer scratch.Close()
	colours := shaders.Defines{"CHANNELS": carried.Channels()}
	least, most := gpu.Float("least", b.least[:]...), gpu.Float("most", b.most[:]...)
	limited, excess := g.blank(scratch.Like(carried)), g.blank(scratch.Like(carried))
	g.run(g.visited(), "scalar_limit", colours, gpu.Out("limited", limited), gpu.Out("excess", excess), gpu.In("carried", carried),
		gpu.In("original", original), gpu.In("map", m.backward()), least, most)
	g.run(g.visited(), "scalar_settle", colours, gpu.Out("result", carried), gpu.In("limited", limited), gpu.In("excess", excess), least, most)
}

// conserve keeps its volume locally: see conserve.glsl.
func (b *bounds) conserve(g *Grid, carried, original *gpu.Field, m *flowMap) {
	const tallies = 2
	scratch, pockets, depth := g.Device.Scope(), g.boundary.pockets(), g.boundary.depth
	defer scratch.Close()
	variant := shaders.Defines{"CHANNELS": carried.Channels(), "POCKETS": flag(pockets.count > 1), "BODIES": flag(depth != nil)}
	nodes, spacing := make(lattice.Box, len(g.Box)), make([]float64, len(g.Box))
	for axis, n := range g.Box {
		spacing[axis] = float64(int(64) >> len(g.Box))
		nodes[axis] = int(math.Ceil(float64(n)/spacing[axis])) + 1
		if g.boundary.Periodic[axis] {
			nodes[axis]--
			spacing[axis] = float64(n) / float64(nodes[axis])
		}
	}
	owed := gpu.NewBuffer(g.Device, make([]int32, (2*nodes.Count()+tallies)*pockets.count*carried.Channels()))
	defer owed.Release()
	allNodes := slices.Clone(nodes)
	allNodes[0] *= pockets.count
	rates := scratch.Field(allNodes, carried.Channels())
	rooms := g.Compute(scratch.Like(carried), "conserve_room", variant, gpu.In("carried", carried), gpu.In("map", m.backward()), gpu.In("depth", depth))
	peak := max(slices.Max(b.most[:]), -slices.Min(b.least[:]), 1e-20)
	run := func(threads []int, kernel string, args ...gpu.Arg) {
		g.run(threads, kernel, variant, append(args, gpu.Int("nodes", nodes...), gpu.Float("spacing", spacing...), gpu.Float("peak", peak),
			gpu.Block("Owed", owed), gpu.In("rooms", rooms), gpu.In("pockets", pockets.labels), gpu.Int("pocketCount", pockets.count))...)
	}
	run(g.visited(), "conserve_deposit", gpu.In("original", original), gpu.In("map", m.forward))
	run(allNodes, "conserve_balance", gpu.Out("rates", rates), gpu.In("carried", carried))
	run(g.visited(), "conserve_repay", gpu.InOut("carried", carried), gpu.In("rates", rates))
}
