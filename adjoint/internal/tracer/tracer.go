// Package tracer carries points through a velocity on the device, leaves their mass on cells, and has the exact adjoint of both.
// Sums over the tracers are in fixed point, so a result is the same, bit for bit, however the device shares out its work.
package tracer

import (
	"math"
	"slices"

	"backdraft/adjoint/internal/stack"
	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
)

// Seed is a tracer at its birth.
type Seed struct {
	Place [3]float32 // in cells
	Step  int
	Mass  float32
	Tint  [3]float32 // each colour over the mass
}

// Space is where tracers move: a box of staggered cells whose ends are walls. A side that tracers cross needs a margin of three cells.
type Space struct {
	Box       lattice.Box
	Low, High [3]float64 // the sides. Tracers beyond one fade away, unless it is periodic
	Periodic  [3]bool
}

// args gives kernels the space. Tracers stop halfway through a margin, out of the reach of its wall.
func (s Space) args() []gpu.Arg {
	var least, most, period [3]float64
	for axis, n := range s.Box {
		least[axis], most[axis] = s.Low[axis]/2, (s.High[axis]+float64(n))/2
		if s.Periodic[axis] {
			least[axis], most[axis], period[axis] = -math.MaxFloat32, math.MaxFloat32, s.High[axis]-s.Low[axis]
		}
	}
	return []gpu.Arg{
		gpu.Float("low", s.Low[:]...), gpu.Float("high", s.High[:]...), gpu.Float("period", period[:]...),
		gpu.Float("least", least[:]...), gpu.Float("most", most[:]...),
	}
}

// Timing divides the time through which tracers move. The velocity is linear over each of some equal intervals, whose ends are knots.
type Timing struct {
	Steps, Intervals int
	Lasting          float64 // the share of a tracer's mass that does not fade in a step
}

// groupIntervals is how many intervals a group of a stack holds. Its last knot is also the next group's first.
const groupIntervals = stack.Lanes - 1

// Groups counts those of a stack of knots.
func (t Timing) Groups() int { return (t.Intervals + groupIntervals - 1) / groupIntervals }

// Slot is where a stack holds a value for an interval, or the knot at its start. The knot at its end is in the next slot.
func Slot(interval int) int { return interval/groupIntervals*stack.Lanes + interval%groupIntervals }

// Slots lists where a stack holds a knot: in one slot, or two. A derivative by the knot is the sum of theirs.
func (t Timing) Slots(knot int) (slots []int) {
	if knot > 0 {
		slots = append(slots, Slot(knot-1)+1)
	}
	if knot < t.Intervals && knot%groupIntervals == 0 {
		slots = append(slots, Slot(knot))
	}
	return slots
}

// Tracers are points that a velocity carries.
type Tracers struct {
	Timing
	owner *stack.Owner
	box   lattice.Box
	seeds []Seed
	args  []gpu.Arg // that every kernel is given
	// atomic shares each layer of sums among many threads, as suits a GPU.
	atomic bool

	knots                   *stack.Stack // of the last Carry
	pulls, largest, quantum *stack.Stack
	byFaces                 sums
	byKnots                 *stack.Stack
}

// New takes seeds in the order of their births.
func New(owner *stack.Owner, space Space, timing Timing, seeds []Seed) *Tracers {
	t := &Tracers{Timing: timing, owner: owner, box: space.Box, seeds: seeds, atomic: !owner.Device.Software()}
	places, masses := make([][4]float32, len(seeds)), make([][4]float32, len(seeds))
	for i, s := range seeds {
		places[i] = [4]float32{s.Place[0], s.Place[1], s.Place[2], float32(s.Step)}
		masses[i] = [4]float32{s.Mass * s.Tint[0], s.Mass * s.Tint[1], s.Mass * s.Tint[2], s.Mass}
	}
	schedule, intervals := make([][4]float32, t.Steps), make([][4]float32, t.Intervals)
	for step := range schedule {
		interval, toward := math.Modf((float64(step) + 0.5) * float64(t.Intervals) / float64(t.Steps))
		schedule[step] = [4]float32{float32(interval), float32(toward), float32(t.bornBy(step))}
		own := &intervals[int(interval)]
		if own[1] == 0 {
			own[0] = float32(step)
		}
		own[1] = float32(step + 1)
	}
	path := owner.List((t.Steps + 1) * len(seeds))
	t.pulls, t.largest, t.quantum = owner.New(path.Shape), owner.List(len(seeds)), owner.List(1)
	t.byKnots = owner.New(t.Knots())
	t.byFaces = t.newSums(t.box, t.Intervals*len(t.box))
	t.args = append(space.args(),
		owner.Table(places).In("seeds"), owner.Table(masses).In("masses"), owner.Table(schedule).In("schedule"),
		owner.Table(intervals).In("intervals"), path.In("path"), path.Out("Path"), t.pulls.In("pulls"), t.pulls.Out("Pulls"),
		gpu.Int("tracers", len(seeds)), gpu.Int("steps", t.Steps), gpu.Float("lasting", t.Lasting), gpu.Int("cells", t.box...))
	return t
}

func (t *Tracers) bornBy(step int) int {
	count, _ := slices.BinarySearchFunc(t.seeds, step+1, func(s Seed, step int) int { return s.Step - step })
	return count
}

// Count is how many tracers there are by the end.
func (t *Tracers) Count() int { return len(t.seeds) }

// Knots is the shape of the velocities that carry the tracers.
func (t *Tracers) Knots() stack.Shape {
	return stack.Shape{Box: t.box, Parts: len(t.box), Groups: t.Groups()}
}

// Run runs a kernel that includes tracer.glsl, with a thread for each tracer.
func (t *Tracers) Run(kernel string, args ...gpu.Arg) {
	t.owner.Device.Run(kernel, shaders.Defines{"DIM": len(t.box)}, []int{max(len(t.seeds), 1)}, slices.Concat(args, t.args)...)
}

// Carry moves the tracers through some knots, in cells over the whole time. It leaves no pulls on them.
func (t *Tracers) Carry(knots *stack.Stack) {
	t.knots = knots
	t.Run("tracer_carry", knots.In("knots"))
	t.pulls.Clear()
}

// CarryBack is the adjoint of the last Carry, and may follow it once. It turns the pulls into the derivative by the knots.
func (t *Tracers) CarryBack() *stack.Stack {
	t.Run("tracer_carry_adjoint", t.knots.In("knots"), t.largest.Out("Largest"))
	longest := (t.Steps + t.Intervals - 1) / t.Intervals
	t.owner.Device.Run("tracer_bound", nil, []int{1}, t.largest.In("largest"), t.quantum.Out("Result"),
		gpu.Int("tracers", len(t.seeds)), gpu.Float("perBound", float64(longest)/float64(t.Steps)/mostCounts))
	t.add(t.byFaces, "tracer_scatter", longest, t.quantum.In("quantum"))
	return t.byKnots.Compute("tracer_scatter_total", nil, gpu.Texels("sums", t.byFaces.counts), t.quantum.In("quantum"))
}
