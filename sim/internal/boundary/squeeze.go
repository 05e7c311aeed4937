package boundary

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"backdraft/sim/internal/body"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// ErrNoWayOut is what the error for an inflow that obstacles seal off wraps.
var ErrNoWayOut = errors.New("an inflow has no way out")

// CheckWayOut refuses an inflow that obstacles seal off from every open side, at any step.
func (b *Boundary) CheckWayOut(s *scene.Scene) error {
	const cure = `open a gap of two cells or more between them, or make a side beside the inflow "open"`
	if b.wayOut || !b.Sides.Has(InflowSide) {
		return nil
	}
	fastest := []float64{0}
	for _, curve := range s.Boundary.Curves(len(b.Cells)) {
		if !s.ObstaclesMove() {
			fastest = append(fastest, curve.PeakTime()/b.Domain.Dt)
		}
	}
	for _, time := range fastest {
		if stuck, _ := b.StuckInflow(time); stuck > 1e-3*b.Sides.fastest() {
			return kindOfError{s.Errorf("boundary", "obstacles leave an inflow no way out; %s", cure), ErrNoWayOut}
		}
	}
	// A coarser grid than the scene's may close a gap that the scene has. Less than a tenth is a pocket that passes, of which Pistons warns.
	if b.Cells[0] >= s.Domain.Cells[0] {
		for step, then := range b.Encounters(b.Domain.Steps) {
			if stuck, all := then.StuckInflow(float64(step)); stuck > 0.1*all {
				step = int(math.Ceil(float64(step)*b.Domain.Dt/s.Domain.Dt - 1e-6))
				return kindOfError{s.Errorf("boundary", "at step %d, obstacles leave an inflow no way out; %s", step, cure), ErrNoWayOut}
			}
		}
	}
	b.wayOut = true
	return nil
}

// StuckInflow is the most that inflows bring to a part of the fluid that has no way out, and all that they bring.
func (b *Boundary) StuckInflow(time float64) (stuck, all float64) {
	now := b.SidesAt(time)
	b.EachInflow(now, func(s Side, axis, _, _, _ int, share float64) { all += math.Abs(share * s.velocity[axis]) })
	_, stuck = b.Displaced(b.GivenFlow(now, make([]body.Motion, len(b.Obstacles))))
	return stuck, all
}

// Squeezer names the obstacle whose motion alone squeezes the fluid most.
func (b *Boundary) Squeezer() string {
	most, index := -1.0, 0
	for i, o := range b.Obstacles {
		motions := make([]body.Motion, len(b.Obstacles))
		motions[i] = b.Cut.Bodies[i].Motion
		if _, squeezed := b.Displaced(b.GivenFlow(Sides{}, motions)); squeezed > most && o.shape.Roams() {
			most, index = squeezed, o.Index
		}
	}
	return fmt.Sprintf("obstacle[%d]", index)
}

// Encounters yields each step at which an obstacle moves near something else or changes its shape in a closed box,
// with a copy of the boundary that is cut as it is then.
// At other steps, the fluid keeps its parts and their volumes.
func (b *Boundary) Encounters(steps int) iter.Seq2[int, *Boundary] {
	return func(yield func(int, *Boundary) bool) {
		for step := 1; step <= steps; step++ {
			bodies, meets := b.bodiesAt(float64(step)), false
			// An inflow may start while a gate stands shut.
			opens := b.Changing != nil && b.SidesAt(float64(step)) != b.SidesAt(float64(step-1))
			for i, placed := range bodies {
				moves := placed.Motion.Velocity != body.Vec{} || placed.Motion.Spin != body.Vec{} || placed.Motion.Flexes() ||
					opens && b.Obstacles[i].shape.Roams()
				meets = meets || moves && !b.alone(bodies, i) || placed.Motion.Flexes() && !b.Sides.Has(OpenSide)
			}
			if !meets {
				continue
			}
			then := *b
			then.Cut = b.cutBy(bodies)
			if !yield(step, &then) {
				return
			}
		}
	}
}

// alone reports whether a body is clear of the sides, the other bodies and the solid cells.
func (b *Boundary) alone(bodies []body.Body, which int) bool {
	const gap = 3
	low, high := bodies[which].Bounds()
	near := lattice.Window{Box: slices.Clone(b.Cells), Whole: b.Cells}
	for axis, n := range b.Cells {
		if low[axis] < gap || high[axis] > float64(n)-gap {
			return false
		}
		near.First[axis], near.Box[axis] = int(low[axis])-gap, int(high[axis]-low[axis])+2*gap
	}
	for i := range bodies {
		otherLow, otherHigh := bodies[i].Bounds()
		apart := i == which
		for axis := range b.Cells {
			apart = apart || !b.Periodic[axis] && (otherLow[axis] > high[axis]+gap || otherHigh[axis] < low[axis]-gap)
		}
		if !apart {
			return false
		}
	}
	for _, at := range near.All() {
		cell, _ := b.Index(b.Cells, [3]int{near.First[0] + at[0], near.First[1] + at[1], near.First[2] + at[2]})
		if b.solid != nil && b.solid[cell] {
			return false
		}
	}
	return true
}
