package sim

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

// checkWayOut refuses an inflow that obstacles seal off from every open side, at any step.
func (g *Grid) checkWayOut(s *scene.Scene) error {
	const cure = `open a gap of two cells or more between them, or make a side beside the inflow "open"`
	b := g.boundary
	if b.wayOut || !b.sides.has(inflowSide) {
		return nil
	}
	fastest := []float64{0}
	for _, curve := range s.Boundary.Curves(len(g.Box)) {
		if !s.ObstaclesMove() {
			fastest = append(fastest, curve.PeakTime()/g.Domain.Dt)
		}
	}
	for _, time := range fastest {
		if stuck, _ := b.stuckInflow(time); stuck > 1e-3*b.sides.fastest() {
			return kindOfError{s.Errorf("boundary", "obstacles leave an inflow no way out; %s", cure), ErrNoWayOut}
		}
	}
	// A coarser grid than the scene's may close a gap that the scene has. Less than a tenth is a pocket that passes, of which Pistons warns.
	if g.Box[0] >= s.Domain.Cells[0] {
		for step, then := range b.encounters(g.Domain.Steps) {
			if stuck, all := then.stuckInflow(float64(step)); stuck > 0.1*all {
				step = int(math.Ceil(float64(step)*g.Domain.Dt/s.Domain.Dt - 1e-6))
				return kindOfError{s.Errorf("boundary", "at step %d, obstacles leave an inflow no way out; %s", step, cure), ErrNoWayOut}
			}
		}
	}
	b.wayOut = true
	return nil
}

// stuckInflow is the most that inflows bring to a part of the fluid that has no way out, and all that they bring.
func (b *Boundary) stuckInflow(time float64) (stuck, all float64) {
	now := b.sidesAt(time)
	b.eachInflow(now, func(s side, axis, _, _, _ int, share float64) { all += math.Abs(share * s.velocity[axis]) })
	_, stuck = b.displaced(b.givenFlow(now, make([]body.Motion, len(b.obstacles))))
	return stuck, all
}

// Pistons warns if obstacles that move squeeze or stretch a part of the fluid that has no open side.
func Pistons(s *scene.Scene) (warnings []string) {
	if !s.ObstaclesMove() {
		return nil
	}
	setup, err := NewSetup(s, s.Domain)
	if err != nil {
		return nil // It stops the run.
	}
	// In cells. Less than this comes and goes in the crevices between outlines that pass each other.
	noticeable := max(math.Pow(2, float64(s.Domain.Dim())), 1e-3*float64(lattice.Box(s.Domain.Cells).Count()))
	total, first := 0.0, 0
	for step, then := range hostBoundary(setup).encounters(s.Domain.Steps) {
		if stuck, all := then.stuckInflow(float64(step)); stuck > 0.1*all {
			return nil // It is refused.
		}
		_, squeezed := then.displaced(then.givenFlow(then.sidesAt(float64(step)), then.cut.Motions()))
		if total < noticeable/100 {
			first = step
		}
		total += squeezed
		if total > noticeable {
			return []string{fmt.Sprintf(`%s: from step %d, the fluid that it displaces has no way out, and is squeezed or stretched to make room; `+
				`make a side "open", or leave a gap of two cells round it`, then.squeezer(), first)}
		}
	}
	return nil
}

// squeezer names the obstacle whose motion alone squeezes the fluid most.
func (b *Boundary) squeezer() string {
	most, index := -1.0, 0
	for i, o := range b.obstacles {
		motions := make([]body.Motion, len(b.obstacles))
		motions[i] = b.cut.Bodies[i].Motion
		if _, squeezed := b.displaced(b.givenFlow(sides{}, motions)); squeezed > most && o.shape.Body.Path != nil {
			most, index = squeezed, o.index
		}
	}
	return fmt.Sprintf("obstacle[%d]", index)
}

// encounters yields each step at which an obstacle moves near something else, with a copy of the boundary that is cut as it is then.
// At other steps, the fluid keeps its parts and their volumes.
func (b *Boundary) encounters(steps int) iter.Seq2[int, *Boundary] {
	return func(yield func(int, *Boundary) bool) {
		for step := 1; step <= steps; step++ {
			bodies, meets := b.bodiesAt(float64(step)), false
			// An inflow may start while a gate stands shut.
			opens := b.changing != nil && b.sidesAt(float64(step)) != b.sidesAt(float64(step-1))
			for i, placed := range bodies {
				moves := placed.Motion.Velocity != body.Vec{} || placed.Motion.Spin != body.Vec{} || opens && b.obstacles[i].shape.Body.Path != nil
				meets = meets || moves && !b.alone(bodies, i)
			}
			if !meets {
				continue
			}
			then := *b
			then.cut = b.cutBy(bodies)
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
