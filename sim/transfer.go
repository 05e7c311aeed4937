package sim

import (
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
)

// Upload returns a vector field on the device, with nothing on its closed faces.
func (g *Grid) Upload(v lattice.Vectors) *gpu.Field {
	f := g.newOnFaces()
	packed, channels := make([]float32, f.Len()), f.Channels()
	for axis, values := range v {
		for cell, value := range values {
			packed[cell*channels+axis] = value
		}
		for cell := 0; g.boundary.open != nil && cell < len(values); cell++ {
			packed[cell*channels+axis] *= g.boundary.open[axis][cell]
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
