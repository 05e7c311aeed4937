// Package seam hides the join of a loop. The first frame is made the same as the one that would follow the last,
// and the next ones return by degrees to what was simulated.
//
// A cross-fade would show two flows at once. So the first frame is warped until its smoke lies where the last one's does,
// and only what then still differs is added. The warp and that remainder both travel with the flow as they die away.
package seam

import (
	"slices"

	"backdraft/assets/array"
)

// Blend is the change to a loop's frames, at one step.
type Blend struct {
	grid        Grid
	step, steps int
	shift       field // from each cell to the simulated place that it shows, at full strength
	back        field // from each cell to where its content was at the first step
}

// New starts a blend at the first step, given the smoke at that one and at the last. It is over after so many steps.
func New(g Grid, first, last *array.Array, steps int) *Blend {
	return &Blend{grid: g, steps: steps, shift: match(g, first, last), back: g.vectors()}
}

// Over reports whether the frames are as simulated from here on.
func (b *Blend) Over() bool { return b.step >= b.steps }

// strength falls from 1 to 0, and starts and ends gently.
func (b *Blend) strength() float64 {
	t := min(float64(b.step)/float64(b.steps), 1)
	return 1 - t*t*(3-2*t)
}

// Remainder returns what the warp leaves of the difference between a field's last values and its first. It is for the first step.
func (b *Blend) Remainder(first, last *array.Array) *array.Array {
	from, to := b.grid.field(first), b.grid.field(last)
	return to.remade(func(at point, values []float32) {
		store(values, to.at(at).plus(-1, from.sharp(at.plus(1, b.shift.at(at)))))
	}).Array
}

// Apply returns a field's values in the loop, given those that were simulated at this step, and its Remainder.
func (b *Blend) Apply(simulated, remainder *array.Array) *array.Array {
	now, rest, strength := b.grid.field(simulated), b.grid.field(remainder), b.strength()
	return now.remade(func(at point, values []float32) {
		start := at.plus(1, b.back.at(at))
		inside := max(1-b.grid.beyond(start), 0) // What has flowed in since brings no remainder.
		store(values, now.sharp(at.plus(strength, b.shift.at(at))).plus(strength*inside, rest.sharp(start)))
	}).Array
}

// Advance takes a step, given how many cells the flow moves each centre in it.
func (b *Blend) Advance(moves *array.Array) {
	flow, before := b.grid.field(moves), b.strength()
	b.step++
	after := b.strength()
	way := b.back.remade(func(at point, values []float32) {
		velocity := func(p point) point { return flow.at(p.plus((before+after)/2, b.shift.at(p))) }
		middle := at.plus(-0.5, velocity(at))
		store(values, point{}.plus(-1, velocity(middle)).plus(after-before, b.shift.at(middle)))
	})
	b.back = way.remade(func(at point, values []float32) {
		store(values, way.at(at).plus(1, b.back.sharp(at.plus(1, way.at(at)))))
	})
	carried := way.remade(func(at point, values []float32) { store(values, b.shift.at(at.plus(1, way.at(at)))) })
	// The flow would otherwise draw the warp into folds.
	b.shift = b.grid.blurred(carried.Array, 0.5*float64(slices.Max(b.grid.Cells))/finestSide)
}

// Between returns a field a part of the way from one frame to the next, given how many cells the flow moves each centre between them.
func (g Grid) Between(before, after, moves *array.Array, part float64) *array.Array {
	from, to, flow := g.field(before), g.field(after), g.field(moves)
	return from.remade(func(at point, values []float32) {
		earlier := at.plus(-part, flow.at(at.plus(-part/2, flow.at(at))))
		later := at.plus(1-part, flow.at(at.plus((1-part)/2, flow.at(at))))
		store(values, point{}.plus(1-part, from.sharp(earlier)).plus(part, to.sharp(later)))
	}).Array
}
