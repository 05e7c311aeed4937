package grid

import (
	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/boundary"
)

// Operators is a grid with what only the solver's own parts may use: its boundary, its projections, and kernels on windows of it.
type Operators struct{ *Grid }

func (g *Grid) operators() Operators { return Operators{g} }

// Boundary is the grid's, which moves with the pass that last used it.
func (g Operators) Boundary() *boundary.Boundary { return g.boundary }

// AsItIs returns a copy whose boundary stays where it is now, for the host's use alone.
func (g Operators) AsItIs() Operators {
	then := *g.Grid
	then.boundary = new(*g.boundary)
	return Operators{&then}
}

func (g Operators) NewOnFaces() *gpu.Field { return g.Device.Field(g.boundary.Faces, len(g.Box)) }

// OnCells is OnFaces for a vector at each cell's centre.
func (g Operators) OnCells(owner *gpu.Scope) *gpu.Field { return owner.Field(g.Box, len(g.Box)) }

// Run is Compute for a kernel whose threads and outputs are its own affair.
func (g Operators) Run(threads []int, kernel string, variant shaders.Defines, args ...gpu.Arg) {
	g.Device.Run(kernel, g.defines(variant), threads, g.args(args)...)
}

func (g Operators) ForceUnit() float64 { return g.CellVolume() * g.Speed() / g.Domain.Dt }
