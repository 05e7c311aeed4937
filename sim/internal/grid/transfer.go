package grid

import (
	"slices"

	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
)

// Upload returns a vector field on the device, with nothing on its closed faces.
func (g *Grid) Upload(v lattice.Vectors) *gpu.Field {
	f, b := g.operators().NewOnFaces(), g.boundary
	packed, channels := g.pack(v, f), f.Channels()
	for axis, values := range v {
		for face := 0; b.Free != nil && face < len(b.Free[axis]); face++ {
			packed[face*channels+axis] *= b.Free[axis][face]
		}
		for wall, stride := 0, g.Box.Stride(axis); b.Free == nil && wall < len(values); wall += stride * g.Box[axis] {
			for cell := wall; cell < wall+stride; cell++ {
				packed[cell*channels+axis] = 0
			}
		}
	}
	return f.Upload(packed)
}

// UploadAll is Upload with the closed faces as they are given.
func (g *Grid) UploadAll(v lattice.Vectors) *gpu.Field {
	f := g.operators().NewOnFaces()
	return f.Upload(g.pack(v, f))
}

func (g *Grid) pack(v lattice.Vectors, like *gpu.Field) []float32 {
	packed, channels := make([]float32, like.Len()), like.Channels()
	for axis, values := range v {
		g.eachRun(axis, g.boundary.Faces, func(host, stored, count int) {
			for i, value := range values[min(host, len(values)):min(host+count, len(values))] {
				packed[(stored+i)*channels+axis] = value
			}
		})
	}
	return packed
}

// Download returns a vector field from the device.
func (g *Grid) Download(f *gpu.Field) lattice.Vectors { return g.Unpack(f.Download()) }

// Unpack is Download for a field's values.
func (g *Grid) Unpack(packed []float32) lattice.Vectors {
	v, channels := g.Vectors(), len(packed)/g.boundary.Faces.Count()
	for axis, values := range v {
		g.eachRun(axis, g.boundary.Faces, func(host, stored, count int) {
			for i := range count {
				values[host+i] = packed[(stored+i)*channels+axis]
			}
		})
	}
	return v
}

// Vectors returns a field of zeros, with room for the faces of each upper side that the fluid can cross.
func (g *Grid) Vectors() lattice.Vectors {
	v := make(lattice.Vectors, len(g.Box))
	for axis, n := range g.Box {
		v[axis] = make([]float32, g.Box.Count()/n*g.boundary.Faces[axis])
	}
	return v
}

// eachRun pairs runs of one component of Vectors with the same faces in a box that may have more layers than the cells.
func (g *Grid) eachRun(axis int, box lattice.Box, visit func(host, index, count int)) {
	host, part := 0, slices.Clone(g.Box)
	rows := func(first int) {
		for z := range part.Count() / (part[0] * part[1]) {
			for y := range part[1] {
				visit(host, first+box[0]*(y+box[1]*z), part[0])
				host += part[0]
			}
		}
	}
	if rows(0); g.boundary.Faces[axis] > g.Box[axis] {
		part[axis] = 1
		rows(g.Box[axis] * box.Stride(axis))
	}
}

// ToStored lays a vector field out as [axis][stored face].
func (g Operators) ToStored(v lattice.Vectors) [][]float32 {
	stored := g.boundary.Faces.Vectors()
	for axis, values := range v {
		g.eachRun(axis, g.boundary.Faces, func(host, face, count int) { copy(stored[axis][face:][:count], values[min(host, len(values)):]) })
	}
	return stored
}

// FromStored undoes toStored.
func (g Operators) FromStored(stored [][]float32) lattice.Vectors {
	v := g.Vectors()
	for axis, values := range v {
		g.eachRun(axis, g.boundary.Faces, func(host, face, count int) { copy(values[host:][:count], stored[axis][face:]) })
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
	return g.UnpackCells(f.Download())
}

// UnpackCells is DownloadCells for a field's values, which it may keep.
func (g *Grid) UnpackCells(packed []float32) *array.Array {
	channels := len(packed) / g.Box.Count()
	a := array.OnCells(g.Box, min(channels, 3))
	if channels < 4 {
		a.Data = packed
		return a
	}
	for cell := range g.Box.Count() {
		copy(a.Data[3*cell:][:3], packed[4*cell:])
	}
	return a
}

// Faces returns a multiple of a vector field in the layout of the files, which has the upper sides too.
func (g *Grid) Faces(scale float64, v lattice.Vectors) array.Faces {
	faces := array.OnFaces(g.Box)
	g.pairFaces(func(axis, host, face int) {
		if host < len(v[axis]) {
			faces[axis].Data[face] = float32(scale) * v[axis][host]
		}
	})
	for axis, n := range g.Box {
		for seam, stride := 0, g.Box.Stride(axis); g.boundary.Periodic[axis] && seam < len(faces[axis].Data); seam += (n + 1) * stride {
			copy(faces[axis].Data[seam+n*stride:][:stride], faces[axis].Data[seam:])
		}
	}
	return faces
}

// FromFaces undoes Faces, for faces on any grid.
func (g *Grid) FromFaces(scale float64, faces array.Faces) lattice.Vectors {
	v, faces := g.Vectors(), array.ResampleFaces(faces, g.Box)
	g.pairFaces(func(axis, host, face int) { v[axis][host] = float32(scale) * faces[axis].Data[face] })
	return v
}

func (g *Grid) pairFaces(visit func(axis, host, face int)) {
	for axis := range g.Box {
		box := slices.Clone(g.Box)
		box[axis]++
		g.eachRun(axis, box, func(host, face, count int) {
			for i := range count {
				visit(axis, host+i, face+i)
			}
		})
	}
}
