package measure

import (
	"context"
	"slices"

	"backdraft/adjoint/internal/track"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

const (
	glanceCells   = 48   // along the longer side
	crossingShare = 0.25 // of the flow's speed, through a side
	leastCrossing = 0.02 // cells an interval
)

// Glimpse is what the first two frames of a file show at a glance.
type Glimpse struct {
	Particles bool
	Crossed   [2][2]bool // by axis: the fluid passes through its lower side, and its upper
}

// Glance needs no device.
func Glance(ctx context.Context, s *scene.Scene) (g Glimpse, err error) {
	source, err := newSource(ctx, nil, s)
	if err != nil {
		return g, err
	}
	pair, err := source.opening(ctx, 2)
	if err != nil {
		return g, err
	}
	g.Particles = track.ShowsParticles(pair[0].Pixels)
	cells := lattice.Box(s.Domain.Cells).Scaled(min(1, glanceCells/float64(slices.Max(s.Domain.Cells))), 8)
	free := scene.Boundary{All: &scene.Side{Kind: scene.Unseen}}
	shift := track.Glance(ctx, track.Setting{Axes: axesOf(cells, free), Particles: g.Particles || s.Footage.Particles}, pair[0], pair[1])
	for axis := range g.Crossed {
		for end := range 2 {
			share, speed := shift.Crossing(axis, end == 1)
			g.Crossed[axis][end] = share > crossingShare && speed > leastCrossing
		}
	}
	return g, ctx.Err()
}
