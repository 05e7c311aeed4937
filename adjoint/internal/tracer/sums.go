package tracer

import (
	"slices"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
)

const (
	// mostCounts is what a sum would reach if every tracer added to it. That leaves half of an int32 for rounding.
	mostCounts = 1 << 30
	// mostSharers is how many of a GPU's threads add into one layer.
	mostSharers = 4096
	// mostTurns bounds a thread's loops in one dispatch. llvmpipe cuts them off at 65,535.
	mostTurns = 50000
)

// sums are layers of fixed-point sums over the tracers: see shaders/tracer_sums.glsl.
type sums struct {
	counts *gpu.Buffer[int32]
	layers int
}

func (t *Tracers) newSums(box lattice.Box, layers int) sums {
	return sums{t.owner.Counts(layers * box.Count()), layers}
}

// add sets some sums by a kernel that visits each tracer up to so many times in a layer.
func (t *Tracers) add(s sums, kernel string, visits int, args ...gpu.Arg) {
	variant, sharers := shaders.Defines{"DIM": len(t.box), "ATOMIC": 0}, 1
	if t.atomic {
		variant["ATOMIC"], sharers = 1, min(len(t.seeds), mostSharers)
	}
	s.counts.Clear()
	batch := sharers * max(mostTurns/visits, 1)
	for first := 0; first < len(t.seeds); first += batch {
		own := []gpu.Arg{
			gpu.Block("Sums", s.counts), gpu.Texels("sums", s.counts),
			gpu.Int("layers", s.layers), gpu.Int("sharers", sharers), gpu.Int("batch", first, min(first+batch, len(t.seeds))),
		}
		t.owner.Device.Run(kernel, variant, []int{s.layers * sharers}, slices.Concat(own, args, t.args)...)
	}
}
