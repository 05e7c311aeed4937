package boundary

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/assets/array"
	"backdraft/shaders"
	"backdraft/sim/internal/body"
	"backdraft/sim/scene"
)

// Buries returns the share of some smoke that lies in obstacles at a time in steps, and the obstacle that holds most of it.
func (b *Boundary) Buries(s *scene.Scene, smoke *array.Array, time float64) (share float64, obstacle int) {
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
	if at := slices.IndexFunc(b.Obstacles, func(o obstacle) bool { return o.Index == index }); at >= 0 {
		cover := (&body.Cut{Grid: b.Grid, Bodies: []body.Body{b.Obstacles[at].at(time)}}).Depths()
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
		cover.Data[cell] = float32(shaders.Flag(v > 0 && b.solid[cell]))
	}
	return cover.Data
}
