// Package grid is a domain and its boundary on a device: its fields, their ways to and from the host, and the operators that
// every part of the solver shares.
package grid

import (
	"maps"
	"math"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/boundary"
	"backdraft/sim/lattice"
	"backdraft/sim/poisson"
	"backdraft/sim/scene"
)

// Grid is a domain and its boundary on a device.
type Grid struct {
	Device *gpu.Device
	Domain scene.Domain
	Box    lattice.Box
	// Solid marks the cells that stepped obstacles fill. It is nil with none.
	Solid []bool

	setup    *Setup
	boundary *boundary.Boundary
	tally    poisson.Tally
	laxity   float64 // scales every projection's tolerance
	window   Window  // the cells that its kernels visit; the zero value for all
}

// NewGrid returns a grid for a domain. Solid is nil, or marks its cells as SolidCells does.
func NewGrid(d *gpu.Device, domain scene.Domain, solid []bool) *Grid {
	return (&Setup{Domain: domain, Solid: solid}).NewGrid(d)
}

// Close releases the grid's storage.
func (g *Grid) Close() {
	g.boundary.Close()
	g.tally.Release()
}

// Speed is the world speed of one cell a step.
func (g *Grid) Speed() float64 { return g.Domain.CellSize() / g.Domain.Dt }

// Seconds is the time of a step, and that of the next.
func (g *Grid) Seconds(step int) (from, to float64) {
	return float64(step) * g.Domain.Dt, float64(step+1) * g.Domain.Dt
}

// CellVolume is a cell's volume in world units, or in 2D its area.
func (g *Grid) CellVolume() float64 { return math.Pow(g.Domain.CellSize(), float64(len(g.Box))) }

// Setup is the shapes that the grid was made with, and those of the last flow that started on it.
func (g *Grid) Setup() *Setup { return g.setup }

// Poisson is the grid's pressure solver.
func (g *Grid) Poisson() *poisson.Solver { return g.boundary.Poisson }

// OnFaces returns an unwritten vector field on the cells' faces, which a scope owns.
func (g *Grid) OnFaces(owner *gpu.Scope) *gpu.Field { return owner.Keep(g.operators().NewOnFaces()) }

// Zero returns a vector field of zeros.
func (g *Grid) Zero() *gpu.Field { return g.operators().NewOnFaces().Clear() }

// Compute runs a kernel that writes the image named result, with a thread for each of its cells. It gives
// the kernel what boundary.glsl needs, and the variant adds to the defines for that. It returns dst.
func (g *Grid) Compute(dst *gpu.Field, kernel string, variant shaders.Defines, args ...gpu.Arg) *gpu.Field {
	if g.window.cells == nil {
		g.Device.Compute(dst, kernel, g.defines(variant), dst.Cells(), g.args(args)...)
		return dst
	}
	result := g.operators().Blank(dst.Like())
	g.operators().Run(g.operators().Visited(), kernel, variant, append(args, gpu.Out("result", result))...)
	dst.Become(result)
	return dst
}

func (g *Grid) args(own []gpu.Arg) []gpu.Arg {
	return append(append(own, g.boundary.Args...), gpu.Int("windowCorner", g.window.corner[:]...))
}

func (g *Grid) defines(variant shaders.Defines) shaders.Defines {
	defines := maps.Clone(g.boundary.Defines)
	maps.Copy(defines, variant)
	return defines
}
