package tracer

import (
	"backdraft/adjoint/internal/stack"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
)

// Cells are those of a canvas: a box, and how it lies in the tracers' space.
type Cells struct {
	Box    lattice.Box
	Origin [3]float64 // of the box's lower corner
	Zoom   [3]float64 // its cells in one of the space's
}

// Unused stands for a step, in a slot of a canvas that stays empty.
const Unused = -1

// Canvas is cells on which the tracers leave their mass, at some steps.
type Canvas struct {
	tracers *Tracers
	sums    sums
	smoke   *stack.Stack
	args    []gpu.Arg
}

// NewCanvas takes the step of each slot, which must all differ. With one colour, that is the tracers' whole mass.
func (t *Tracers) NewCanvas(cells Cells, colours int, steps []int) *Canvas {
	moments, mass := make([][4]float32, len(steps)), 1e-20
	for slot, step := range steps {
		moments[slot] = [4]float32{float32(max(step, 0)), float32(t.bornBy(step))}
	}
	for _, s := range t.seeds {
		mass += float64(s.Mass)
	}
	return &Canvas{
		tracers: t,
		sums:    t.newSums(cells.Box, len(steps)*colours),
		smoke:   t.owner.New(stack.Shape{Box: cells.Box, Parts: colours, Groups: (len(steps) + stack.Lanes - 1) / stack.Lanes}),
		args: []gpu.Arg{
			t.owner.Table(moments).In("moments"), gpu.Int("slots", len(steps)), gpu.Int("colours", colours), gpu.Int("cells", cells.Box...),
			gpu.Float("origin", cells.Origin[:]...), gpu.Float("zoom", cells.Zoom[:]...), gpu.Float("quantum", mass/mostCounts),
		},
	}
}

// Shape is that of the smoke on the canvas.
func (c *Canvas) Shape() stack.Shape { return c.smoke.Shape }

// Splat returns the smoke that the tracers make, as they were last carried.
func (c *Canvas) Splat() *stack.Stack {
	c.tracers.add(c.sums, "tracer_splat", 1, c.args...)
	return c.smoke.Compute("tracer_splat_total", nil, append([]gpu.Arg{gpu.Texels("sums", c.sums.counts)}, c.args...)...)
}

// Pull is the adjoint of Splat. It adds to the tracers' pulls, given a derivative by the smoke.
func (c *Canvas) Pull(bySmoke *stack.Stack) {
	c.tracers.Run("tracer_splat_adjoint", append([]gpu.Arg{bySmoke.In("bySmoke")}, c.args...)...)
}
