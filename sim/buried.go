package sim

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/assets/array"
	"backdraft/sim/internal/body"
	"backdraft/sim/scene"
)

// Buried warns of each source that is mostly inside obstacles for as long as it is on, and of initial smoke that is wholly so.
func Buried(s *scene.Scene) (warnings []string) {
	if len(s.Obstacles) == 0 || s.Smoke == nil && len(s.Sources) == 0 {
		return nil
	}
	setup, err := NewSetup(s, s.Domain)
	if err != nil {
		return nil // It stops the run.
	}
	b := hostBoundary(setup)
	warn := func(key string, share float64, obstacle int) {
		warnings = append(warnings, fmt.Sprintf("%s: %.0f%% of it lies inside obstacle[%d]%s, where there is no fluid; move one of them",
			key, 100*share, obstacle, map[bool]string{true: ", which is inverted"}[s.Obstacles[obstacle].Invert]))
	}
	if s.Smoke != nil {
		if share, obstacle := b.buries(s, setup.Smoke, 0); share > 0.98 {
			warn("smoke", share, obstacle)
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
			if share, holder := b.buries(s, cover, time); share <= least {
				least, obstacle = share, holder
			}
		}
		if least > mostly {
			warn(fmt.Sprintf("source[%d]", i), least, obstacle)
		}
	}
	return warnings
}

// buries returns the share of some smoke that lies in obstacles at a time in steps, and the obstacle that holds most of it.
func (b *Boundary) buries(s *scene.Scene, smoke *array.Array, time float64) (share float64, obstacle int) {
	held, hidden := make([]float64, len(s.Obstacles)), make([]float32, b.Cells.Count())
	channels := len(smoke.Data) / len(hidden)
	for i := range s.Obstacles {
		for cell, covered := range b.coverOf(s, i, time) {
			held[i] += float64(covered * slices.Max(smoke.Data[cell*channels:][:channels]))
			hidden[cell] = min(hidden[cell]+covered, 1)
		}
	}
	all := math.SmallestNonzeroFloat64
	for i, v := range smoke.Data {
		share += float64(v * hidden[i/channels])
		all += float64(v)
	}
	return share / all, floats.MaxIdx(held)
}

// coverOf is the share of each cell that one of the scene's obstacles keeps the fluid from, at a time in steps.
func (b *Boundary) coverOf(s *scene.Scene, index int, time float64) []float32 {
	if at := slices.IndexFunc(b.obstacles, func(o obstacle) bool { return o.index == index }); at >= 0 {
		cover := (&body.Cut{Grid: b.Grid, Bodies: []body.Body{b.obstacles[at].at(time)}}).Depths()
		for cell, depth := range cover {
			cover[cell] = min(max(depth+0.5, 0), 1)
		}
		return cover
	}
	cover, err := s.CoverOn(&s.Obstacles[index], b.Cells)
	if err != nil || b.solid == nil {
		return nil // The setup has drawn it.
	}
	for cell, v := range cover.Data {
		cover.Data[cell] = float32(flag(v > 0 && b.solid[cell]))
	}
	return cover.Data
}
