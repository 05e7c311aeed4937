package grid

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/boundary"
	"backdraft/sim/lattice"
	"backdraft/sim/poisson"
)

// The change of velocity, over its norm, at which a projection stops, unless the scene has its own method.tolerance.
const (
	TightTolerance = 1e-4 // for a velocity that is kept or shown
	LooseTolerance = 4e-3 // for one that only carries others, which are projected in their turn
)

// Project returns the part of a vector field that is free of divergence, between walls at rest.
func (g *Grid) Project(v *gpu.Field) *gpu.Field {
	return g.operators().Project(v.Like(), v, TightTolerance)
}

// Projected returns the velocity that a flow would start with, given this one.
func (g *Grid) Projected(v lattice.Vectors) lattice.Vectors {
	g.boundary.MoveTo(0)
	field := g.Upload(v)
	return g.Take(g.operators().ProjectBetween(g.boundary.Walls, field, field, nil, TightTolerance))
}

// Project is between walls at rest.
func (g Operators) Project(dst, v *gpu.Field, tolerance float64) *gpu.Field {
	return g.ProjectBetween(nil, dst, v, nil, tolerance)
}

// ProjectBetween improves a guess, unless that is nil, at the potential whose gradient it removes.
func (g Operators) ProjectBetween(w *boundary.Walls, dst, v, potential *gpu.Field, tolerance float64) *gpu.Field {
	if potential == nil {
		potential = g.Device.Field(g.Box, 1).Clear()
		defer potential.Release()
	}
	if dst != v {
		dst.Become(v.Clone())
	}
	g.Poisson().Run(g.Projection(w, dst, potential, tolerance))
	return dst
}

func (g Operators) Projection(w *boundary.Walls, v, potential *gpu.Field, tolerance float64) poisson.Projection {
	return poisson.Projection{Velocity: v, Potential: potential, Drive: w.Drive(), Tolerance: g.laxity * tolerance, Tally: g.tally}
}

// Solves counts the grid's pressure solves so far, and their iterations. It waits for the device.
func (g *Grid) Solves() (solves, iterations int) { return g.tally.Read() }
