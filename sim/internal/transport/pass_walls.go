package transport

import (
	"backdraft/sim/internal/body"
	"backdraft/sim/internal/boundary"
	"backdraft/sim/internal/grid"
	"backdraft/sim/internal/terms"
)

// adjointWalls is how a backward pass's bodies move. A goal for the force on a body gives the adjoint its derivative as a velocity there.
type adjointWalls struct {
	pulls    []body.Motion // nil for none
	pulled   *boundary.Walls
	pulledOn *body.Cut
}

func (p *Pass) walls() *boundary.Walls {
	b := p.grid.Boundary()
	switch {
	case p.direction > 0:
		return b.Walls
	case p.pulls == nil:
		return nil
	case p.pulledOn != b.Cut:
		p.pulled, p.pulledOn = b.NewWalls(p.pulls), b.Cut
	}
	return p.pulled
}

// Pull adds to a loss's derivative by the force on one of the scene's obstacles, from a backward pass's present step down.
func (p *Pass) Pull(obstacle int, by [3]float64) {
	g, pulls := p.grid, make([]body.Motion, len(p.grid.Boundary().Obstacles))
	copy(pulls, p.pulls)
	for i, o := range g.Boundary().Obstacles {
		if o.Index == obstacle {
			pulls[i].Velocity = pulls[i].Velocity.Plus(g.ForceUnit(), by)
		}
	}
	p.adjointWalls = adjointWalls{pulls: pulls}
	none := g.Zero()
	defer none.Release()
	p.Add(terms.State{Velocity: none}, nil)
}

// extend brings the smooth covector up to date.
func (p *Pass) extend() {
	if b := p.grid.Boundary(); b.Ghosts != nil {
		b.Ghosts.Extend(grid.Plus(p.smooth, p.covector, 0, nil), p.covector, p.walls())
		p.band.Release()
		p.band = nil
		if b.Band != nil {
			p.band = b.Band.Clone()
		}
	}
}
