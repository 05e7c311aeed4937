package grid

import (
	"math"
	"slices"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/boundary"
)

// ViscousPieces is how many parts a step of viscosity needs. A wave's decay is too slow by a quarter of what it loses in a part,
// so that of the box's longest is right to about 1%.
func (g Operators) ViscousPieces(viscosity float64) float64 {
	decay := 0.0
	for _, n := range g.Box {
		decay += viscosity * math.Pi * math.Pi / float64(n*n)
	}
	if decay <= 0.05 {
		return 1
	}
	return min(math.Ceil(decay/0.02), 64)
}

// StagesFor is how many stages of Runge–Kutta–Legendre keep a spread of this many cells² stable.
func (g Operators) StagesFor(spread float64) float64 {
	stages := 1.0
	for 0.7*stages*(stages+1) < spread*4*float64(len(g.Box)) {
		stages++
	}
	return stages
}

// Laplacian returns the change that one step of viscosity makes to a flow's velocity, over the viscosity,
// which is in cells² a step. For a small one that is the plain Laplacian.
func (g *Grid) Laplacian(velocity *gpu.Field, viscosity float64) *gpu.Field {
	return g.operators().Laplacian(velocity, g.boundary.Walls, viscosity)
}

func (g Operators) Laplacian(velocity *gpu.Field, w *boundary.Walls, viscosity float64) *gpu.Field {
	pieces := g.ViscousPieces(viscosity)
	mean := g.viscousPiece(velocity, w, viscosity/pieces)
	for done := 1.0; done < pieces; done++ {
		now := gpu.Combine(1, velocity, viscosity*done/pieces, mean)
		if ghosts := g.boundary.Ghosts; ghosts != nil {
			now.Become(ghosts.Extend(now.Clone(), now, w))
		}
		next := g.viscousPiece(now, w, viscosity/pieces)
		mean.SetSum(done/(done+1), mean, 1/(done+1), next)
		now.Release()
		next.Release()
	}
	return mean
}

// viscousStages allows for a ghost, which stiffens the face beside it.
func (g *Grid) viscousStages(viscosity float64) float64 {
	return g.operators().StagesFor(viscosity * (1 + 0.5*float64(shaders.Flag(g.boundary.Ghosts != nil))))
}

// Relaxed is the adjoint that a change of a wall's drag meets: viscosity's later stages spread what its first one adds.
// In a plain box no wall drags, and a goal for a force reads its drag before those stages.
func (g Operators) Relaxed(owner *gpu.Scope, adjoint *gpu.Field, pulled *boundary.Walls, viscosity float64) *gpu.Field {
	stages := g.viscousStages(viscosity)
	if stages == 1 || g.boundary.Plain() || pulled != nil {
		return adjoint
	}
	spread := owner.Keep(g.Laplacian(adjoint, nil, viscosity))
	return g.boundary.Extended(owner, Plus(spread, adjoint, viscosity*(stages-1)*(stages+2)/(4*stages*(stages+1)), spread), nil)
}

func (g *Grid) viscousPiece(velocity *gpu.Field, w *boundary.Walls, viscosity float64) *gpu.Field {
	ghosts, band := g.boundary.Ghosts, g.boundary.Band
	stages := g.viscousStages(viscosity)
	last, older := g.operators().NewOnFaces(), g.operators().NewOnFaces()
	for j := 1.0; j <= stages; j++ {
		a, b, before := (2*j-1)/j, (1-j)/j, older
		if j <= 2 {
			b, before = 0, last
		}
		g.Compute(older, "laplacian", shaders.Defines{"FIRST": shaders.Flag(j == 1), "BAND": shaders.Flag(band != nil)}, append(w.Args(),
			gpu.In("band", band), gpu.In("fractions", g.boundary.Open),
			gpu.In("velocity", velocity), gpu.In("last", last),
			gpu.In("older", before), gpu.Float("viscosity", viscosity), gpu.Float("a", a), gpu.Float("b", b), gpu.Float("c", 2*a/(stages*(stages+1))))...)
		if ghosts != nil && j < stages {
			older.Become(ghosts.Extend(older.Clone(), older, nil))
		}
		last, older = older, last
	}
	older.Release()
	return last
}

// CellViscosity converts a viscosity to cells² a step. It is capped where one step leaves less of any wave than rounding does.
func (g *Grid) CellViscosity(viscosity float64) float64 {
	return min(viscosity*g.Domain.Dt/math.Pow(g.Domain.CellSize(), 2), 8*math.Pow(float64(slices.Max(g.Box)), 2))
}

// ViscosityGradient gathers the derivative by the viscosity in world units, Σ u*·Δu, during a backward pass.
type ViscosityGradient struct {
	grid    *Grid
	nu, sum float64
	coming  gpu.Downloads
}

// NewViscosityGradient returns a sum of no steps, for a flow of this viscosity.
func (g *Grid) NewViscosityGradient(viscosity float64) *ViscosityGradient {
	return &ViscosityGradient{grid: g, nu: g.CellViscosity(viscosity)}
}

// Add takes the velocity and its adjoint at a step's midpoint.
func (v *ViscosityGradient) Add(velocity, adjoint *gpu.Field) {
	g, scratch := v.grid, v.grid.Device.Scope()
	defer scratch.Close()
	if g.boundary.Ghosts == nil { // With bodies, this adjoint has not been continued into them.
		adjoint = g.operators().Relaxed(scratch, adjoint, nil, v.nu)
	}
	v.coming.Add(g.Products(scratch, adjoint, scratch.Keep(g.Laplacian(velocity, v.nu)), g.Box), func(values []float32) { v.sum += Total(values, 1) })
}

// Finish returns the sum, and releases the device's storage.
func (v *ViscosityGradient) Finish() float64 {
	v.coming.Flush()
	return v.sum * v.grid.Domain.Dt / math.Pow(v.grid.Domain.CellSize(), 2)
}
