package grid

import (
	"slices"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
)

// Strip is the cells along y that one thread visits, in a kernel that sums over a box: see strip.glsl.
const Strip = 32

// Strips is the threads of such a kernel.
func Strips(box lattice.Box) lattice.Box {
	strips := slices.Clone(box)
	strips[1] = (strips[1] + Strip - 1) / Strip
	return strips
}

// Products returns a small field, which a scope owns, whose values add up to the products of two fields over a box.
func (g *Grid) Products(owner *gpu.Scope, first, second *gpu.Field, box lattice.Box) *gpu.Field {
	return g.Compute(owner.Field(Strips(box), 1), "dot", shaders.Defines{"CHANNELS": first.Channels()},
		gpu.In("first", first), gpu.In("second", second), gpu.Int("strip", Strip), gpu.Int("cells", box...))
}

// Total adds up the first channel of a field's values, in double precision.
func Total(values []float32, channels int) (sum float64) {
	for i := 0; i < len(values); i += channels {
		sum += float64(values[i])
	}
	return sum
}

// Dot is the sum of the products of two vector fields.
func (g *Grid) Dot(first, second *gpu.Field) float64 {
	scratch := g.Device.Scope()
	defer scratch.Close()
	return Total(g.Products(scratch, first, second, g.Box).Download(), 1)
}

// WeighBySmoke makes dst a field on faces times the amount of smoke there, and returns it.
func (g *Grid) WeighBySmoke(dst, field, smoke *gpu.Field) *gpu.Field {
	return g.Compute(dst, "smoke_force", shaders.Defines{"CHANNELS": smoke.Channels(), "VARIES": 1}, gpu.In("smoke", smoke), gpu.In("push", field))
}
