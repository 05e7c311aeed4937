package sim

import (
	"fmt"
	"math"

	"backdraft/assets/array"
	"backdraft/sim/internal/grid"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Pistons warns if obstacles that move squeeze or stretch a part of the fluid that has no open side.
func Pistons(s *scene.Scene) (warnings []string) {
	if !s.ObstaclesMove() {
		return nil
	}
	setup, err := grid.NewSetup(s, s.Domain)
	if err != nil {
		return nil // It stops the run.
	}
	// In cells. Less than this comes and goes in the crevices between outlines that pass each other.
	noticeable := max(math.Pow(2, float64(s.Domain.Dim())), 1e-3*float64(lattice.Box(s.Domain.Cells).Count()))
	total, first := 0.0, 0
	for step, then := range grid.HostBoundary(setup).Encounters(s.Domain.Steps) {
		if stuck, all := then.StuckInflow(float64(step)); stuck > 0.1*all {
			return nil // It is refused.
		}
		_, squeezed := then.Displaced(then.GivenFlow(then.SidesAt(float64(step)), then.Cut.Motions()))
		if total < noticeable/100 {
			first = step
		}
		total += squeezed
		if total > noticeable {
			return []string{fmt.Sprintf(`%s: from step %d, the fluid that it displaces has no way out, and is squeezed or stretched to make room; `+
				`make a side "open", or leave a gap of two cells round it`, then.Squeezer(), first)}
		}
	}
	return nil
}

// Buried warns of each source that is mostly inside obstacles for as long as it is on, and of initial smoke or a probe that is wholly so.
func Buried(s *scene.Scene) (warnings []string) {
	if len(s.Obstacles) == 0 || s.Smoke == nil && len(s.Sources)+len(s.Probes) == 0 {
		return nil
	}
	setup, err := grid.NewSetup(s, s.Domain)
	if err != nil {
		return nil // It stops the run.
	}
	b := grid.HostBoundary(setup)
	warn := func(key string, share float64, obstacle int) {
		warnings = append(warnings, fmt.Sprintf("%s: %.0f%% of it lies inside obstacle[%d]%s, where there is no fluid; move one of them",
			key, 100*share, obstacle, map[bool]string{true: ", which is inverted"}[s.Obstacles[obstacle].Invert]))
	}
	if s.Smoke != nil {
		if share, obstacle := b.Buries(s, setup.Smoke, 0); share > 0.98 {
			warn("smoke", share, obstacle)
		}
	}
	for i, p := range s.Probes {
		around := array.OnCells(b.Cells, 1)
		at := [3]int{}
		for axis, n := range b.Cells {
			at[axis] = int(math.Floor(min(p.At[axis]/s.Domain.CellSize(), float64(n)-0.5)))
		}
		cell, _ := b.Index(b.Cells, at)
		around.Data[cell] = 1
		first, obstacle := b.Buries(s, around, 0)
		if last, _ := b.Buries(s, around, float64(s.Domain.Steps)); min(first, last) > 0.98 {
			warnings = append(warnings, fmt.Sprintf("probe[%d]: lies inside obstacle[%d], where there is no fluid to read; move one of them", i, obstacle))
		}
	}
	for i, source := range s.Sources {
		const moments, mostly = 8, 0.75
		first := source.Start / s.Domain.Dt
		steps := source.Seconds(0, float64(s.Domain.Steps)*s.Domain.Dt) / s.Domain.Dt
		least, obstacle := math.Inf(1), 0
		for moment := 0.0; moment <= moments && least > mostly && (moment == 0 || s.ObstaclesMove() || source.Moves()); moment++ {
			time := first + steps*moment/moments
			cover, _, err := s.SourceOn(i, time*s.Domain.Dt, time*s.Domain.Dt, b.Cells)
			if err != nil {
				return nil // It stops the run.
			}
			if share, holder := b.Buries(s, cover, time); share <= least {
				least, obstacle = share, holder
			}
		}
		if least > mostly {
			warn(fmt.Sprintf("source[%d]", i), least, obstacle)
		}
	}
	return warnings
}
