// Package sim simulates a scene on a device. A Pass carries a State along flow maps, forward or backward
// in time, on a Grid with a Boundary. Terms add to its rates of change. Flow is the forward pass.
//
// On the device lengths are in cells and times in steps. A function whose first argument is a field writes that,
// and borrows the rest, which may include the same field. Where an exported function returns a field, the caller releases it.
package sim

import (
	"maps"
	"math"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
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
	boundary *Boundary
	tally    poisson.Tally
	laxity   float64 // scales every projection's tolerance
	window   window  // the cells that its kernels visit; the zero value for all
}

// NewGrid returns a grid for a domain. Solid is nil, or marks its cells as SolidCells does.
func NewGrid(d *gpu.Device, domain scene.Domain, solid []bool) *Grid {
	return (&Setup{Domain: domain, Solid: solid}).NewGrid(d)
}

// Close releases the grid's storage.
func (g *Grid) Close() {
	g.boundary.close()
	g.tally.Release()
}

// asItIs returns a copy whose boundary stays where it is now, for the host's use alone.
func (g *Grid) asItIs() *Grid {
	then := *g
	then.boundary = new(*g.boundary)
	return &then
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
func (g *Grid) Poisson() *poisson.Solver { return g.boundary.poisson }

// OnFaces returns an unwritten vector field on the cells' faces, which a scope owns.
func (g *Grid) OnFaces(owner *gpu.Scope) *gpu.Field { return owner.Keep(g.newOnFaces()) }

func (g *Grid) newOnFaces() *gpu.Field { return g.Device.Field(g.boundary.Faces, len(g.Box)) }

// onCells is OnFaces for a vector at each cell's centre.
func (g *Grid) onCells(owner *gpu.Scope) *gpu.Field { return owner.Field(g.Box, len(g.Box)) }

// Zero returns a vector field of zeros.
func (g *Grid) Zero() *gpu.Field { return g.newOnFaces().Clear() }

// Compute runs a kernel that writes the image named result, with a thread for each of its cells. It gives
// the kernel what boundary.glsl needs, and the variant adds to the defines for that. It returns dst.
func (g *Grid) Compute(dst *gpu.Field, kernel string, variant shaders.Defines, args ...gpu.Arg) *gpu.Field {
	if g.window.cells == nil {
		g.Device.Compute(dst, kernel, g.defines(variant), dst.Cells(), g.args(args)...)
		return dst
	}
	result := g.blank(dst.Like())
	g.run(g.visited(), kernel, variant, append(args, gpu.Out("result", result))...)
	dst.Become(result)
	return dst
}

// run is Compute for a kernel whose threads and outputs are its own affair.
func (g *Grid) run(threads []int, kernel string, variant shaders.Defines, args ...gpu.Arg) {
	g.Device.Run(kernel, g.defines(variant), threads, g.args(args)...)
}

func (g *Grid) args(own []gpu.Arg) []gpu.Arg {
	return append(append(own, g.boundary.args...), gpu.Int("windowCorner", g.window.corner[:]...))
}

func (g *Grid) defines(variant shaders.Defines) shaders.Defines {
	defines := maps.Clone(g.boundary.defines)
	maps.Copy(defines, variant)
	return defines
}

func flag(on bool) int {
	if on {
		return 1
	}
	return 0
}

// The change of velocity, over its norm, at which a projection stops, unless the scene has its own method.tolerance.
const (
	tightTolerance = 1e-4 // for a velocity that is kept or shown
	looseTolerance = 4e-3 // for one that only carries others, which are projected in their turn
)

// Project returns the part of a vector field that is free of divergence, between walls at rest.
func (g *Grid) Project(v *gpu.Field) *gpu.Field { return g.project(v.Like(), v, tightTolerance) }

// Projected returns the velocity that a flow would start with, given this one.
func (g *Grid) Projected(v lattice.Vectors) lattice.Vectors {
	g.boundary.MoveTo(0)
	field := g.Upload(v)
	return g.Take(g.projectBetween(g.boundary.walls, field, field, nil, tightTolerance))
}

// project is between walls at rest.
func (g *Grid) project(dst, v *gpu.Field, tolerance float64) *gpu.Field {
	return g.projectBetween(nil, dst, v, nil, tolerance)
}

// projectBetween improves a guess, unless that is nil, at the potential whose gradient it removes.
func (g *Grid) projectBetween(w *walls, dst, v, potential *gpu.Field, tolerance float64) *gpu.Field {
	if potential == nil {
		potential = g.Device.Field(g.Box, 1).Clear()
		defer potential.Release()
	}
	if dst != v {
		dst.Become(v.Clone())
	}
	g.Poisson().Run(g.projection(w, dst, potential, tolerance))
	return dst
}

func (g *Grid) projection(w *walls, v, potential *gpu.Field, tolerance float64) poisson.Projection {
	return poisson.Projection{Velocity: v, Potential: potential, Drive: w.drive(), Tolerance: g.laxity * tolerance, Tally: g.tally}
}

// Solves counts the grid's pressure solves so far, and their iterations. It waits for the device.
func (g *Grid) Solves() (solves, iterations int) { return g.tally.Read() }
