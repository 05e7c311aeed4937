// Package sim simulates a scene on a device: the grid, the transport on flow maps that the forward
// and backward passes share, the forward pass and its history.
//
// On the device lengths are in cells and times in steps. A function that returns a field has taken
// it from the pool, and the caller releases it, unless its comment says that something keeps it.
package sim

import (
	"maps"
	"math"

	"backdraft/assets/array"
	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
	"backdraft/sim/poisson"
	"backdraft/sim/scene"
)

// Grid is a domain and its obstacles on a device.
type Grid struct {
	Device *gpu.Device
	Domain scene.Domain
	Box    lattice.Box
	// Solid marks the cells that obstacles fill. It is nil with none.
	Solid []bool

	open      lattice.Vectors // 1 on faces between two fluid cells; nil with no obstacles
	clearance *gpu.Field
	poisson   *poisson.Solver
	defines   shaders.Defines

	solves, iterations int
}

// NewGrid returns a grid for a domain. Solid is nil, or marks its cells as SolidCells does.
func NewGrid(d *gpu.Device, domain scene.Domain, solid []bool) *Grid {
	g := &Grid{Device: d, Domain: domain, Box: domain.Cells, Solid: solid, defines: shaders.Defines{"DIM": domain.Dim()}}
	if solid != nil {
		g.defines["SOLID"] = 1
		g.open = openFaces(g.Box, solid)
		g.clearance = d.Field(g.Box, 1).Upload(clearance(g.Box, solid))
	}
	g.poisson = poisson.New(d, g.Box, g.open)
	return g
}

// Close releases the grid's storage.
func (g *Grid) Close() {
	g.poisson.Close()
	g.clearance.Release()
}

// Speed is the world speed of one cell a step.
func (g *Grid) Speed() float64 { return g.Domain.CellSize() / g.Domain.Dt }

// CellVolume is a cell's volume in world units, or in 2D its area.
func (g *Grid) CellVolume() float64 { return math.Pow(g.Domain.CellSize(), float64(len(g.Box))) }

// Poisson is the grid's pressure solver.
func (g *Grid) Poisson() *poisson.Solver { return g.poisson }

// run runs a kernel on every cell. The variant adds to the grid's own defines.
func (g *Grid) run(kernel string, variant shaders.Defines, args ...gpu.Arg) {
	g.runOn(g.Box, kernel, variant, args...)
}

func (g *Grid) runOn(threads []int, kernel string, variant shaders.Defines, args ...gpu.Arg) {
	defines := g.defines
	if variant != nil {
		defines = variant
		maps.Copy(defines, g.defines)
	}
	g.Device.Run(kernel, defines, threads, append(args, gpu.Int("cells", g.Box...), gpu.In("clearance", g.clearance))...)
}

func (g *Grid) vectors() *gpu.Field { return g.Device.Field(g.Box, len(g.Box)) }

// Zero returns a vector field of zeros.
func (g *Grid) Zero() *gpu.Field { return g.vectors().Clear() }

// The change of velocity, over its norm, at which a projection stops.
const (
	exact  = 1e-4 // for a velocity that is kept or shown
	enough = 4e-3 // for one that only carries others, which are projected in their turn
)

// Project returns the part of a vector field that is free of divergence.
func (g *Grid) Project(v *gpu.Field) *gpu.Field { return g.projectTo(exact, v) }

// Projected is Project for a field on the host.
func (g *Grid) Projected(v lattice.Vectors) lattice.Vectors {
	rough := g.Upload(v)
	defer rough.Release()
	return g.Take(g.Project(rough))
}

func (g *Grid) projectTo(tolerance float64, v *gpu.Field) *gpu.Field {
	potential := g.Device.Field(g.Box, 1).Clear()
	defer potential.Release()
	return g.projectFrom(potential, tolerance, v)
}

func (g *Grid) projectFrom(potential *gpu.Field, tolerance float64, v *gpu.Field) *gpu.Field {
	projected, iterations := g.poisson.Project(v, potential, tolerance)
	g.solves++
	g.iterations += iterations
	return projected
}

// Solves counts the grid's pressure solves so far, and their iterations.
func (g *Grid) Solves() (solves, iterations int) { return g.solves, g.iterations }

// Upload returns a vector field on the device, with nothing on its closed faces.
func (g *Grid) Upload(v lattice.Vectors) *gpu.Field {
	f := g.vectors()
	packed, channels := make([]float32, f.Len()), f.Channels()
	for axis, values := range v {
		for cell, value := range values {
			packed[cell*channels+axis] = value
		}
		for cell := 0; g.open != nil && cell < len(values); cell++ {
			packed[cell*channels+axis] *= g.open[axis][cell]
		}
		for wall, stride := 0, g.Box.Stride(axis); wall < len(values); wall += stride * g.Box[axis] {
			for cell := wall; cell < wall+stride; cell++ {
				packed[cell*channels+axis] = 0
			}
		}
	}
	return f.Upload(packed)
}

// Download returns a vector field from the device.
func (g *Grid) Download(f *gpu.Field) lattice.Vectors {
	packed, channels, v := f.Download(), f.Channels(), g.Box.Vectors()
	for axis, values := range v {
		for cell := range values {
			values[cell] = packed[cell*channels+axis]
		}
	}
	return v
}

// Take is Download, and releases the field.
func (g *Grid) Take(f *gpu.Field) lattice.Vectors {
	defer f.Release()
	return g.Download(f)
}

// UploadCells returns smoke, plain or coloured, on the device, with none in solids.
func (g *Grid) UploadCells(a *array.Array) *gpu.Field {
	channels := len(a.Data) / g.Box.Count()
	f := g.Device.Field(g.Box, channels)
	packed := make([]float32, f.Len())
	for cell := range g.Box.Count() {
		for i := 0; i < channels && (g.Solid == nil || !g.Solid[cell]); i++ {
			packed[cell*f.Channels()+i] = a.Data[cell*channels+i]
		}
	}
	return f.Upload(packed)
}

// DownloadCells returns a field of values at cell centres. Of four channels it keeps three.
func (g *Grid) DownloadCells(f *gpu.Field) *array.Array {
	a := array.OnCells(g.Box, min(f.Channels(), 3))
	if f.Channels() < 4 {
		f.DownloadTo(a.Data)
		return a
	}
	packed := f.Download()
	for cell := range g.Box.Count() {
		copy(a.Data[3*cell:][:3], packed[4*cell:])
	}
	return a
}

// Faces returns a multiple of a vector field in the layout of the files, which has the upper walls too.
func (g *Grid) Faces(scale float64, v lattice.Vectors) array.Faces {
	faces := array.OnFaces(g.Box)
	g.pairFaces(func(axis, cell, face int) { faces[axis].Data[face] = float32(scale) * v[axis][cell] })
	return faces
}

// FromFaces undoes Faces, for faces on any grid.
func (g *Grid) FromFaces(scale float64, faces array.Faces) lattice.Vectors {
	v, faces := g.Box.Vectors(), array.ResampleFaces(faces, g.Box)
	g.pairFaces(func(axis, cell, face int) { v[axis][cell] = float32(scale) * faces[axis].Data[face] })
	return v
}

func (g *Grid) pairFaces(visit func(axis, cell, face int)) {
	for axis, n := range g.Box {
		stride := g.Box.Stride(axis)
		for block := range g.Box.Count() / (n * stride) {
			for cell := block * n * stride; cell < (block+1)*n*stride; cell++ {
				visit(axis, cell, cell+block*stride)
			}
		}
	}
}

// Replace releases a field and puts another in its place.
func Replace(field **gpu.Field, with *gpu.Field) {
	(*field).Release()
	*field = with
}

// Plus returns a field plus a multiple of another. A field that is nil counts as zero, and two give nil.
func Plus(field *gpu.Field, scale float64, other *gpu.Field) *gpu.Field {
	switch {
	case other == nil && field == nil:
		return nil
	case other == nil:
		return field.Clone()
	case field == nil:
		return gpu.Combine(0, other, scale, other)
	}
	return gpu.Combine(1, field, scale, other)
}

// Add replaces a field by Plus.
func Add(field **gpu.Field, scale float64, other *gpu.Field) {
	if other != nil {
		Replace(field, Plus(*field, scale, other))
	}
}
