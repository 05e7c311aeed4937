// Package array holds float32 arrays in NumPy's layout, and reads and writes them as .npy and .npz.
package array

import "slices"

// Array is a row-major array: the last axis of Shape varies fastest. A field is indexed
// [y, x] or [z, y, x] with row 0 at y = 0, and any colour or vector components come last.
type Array struct {
	Shape []int
	Data  []float32
}

// New returns an array of zeros.
func New(shape ...int) *Array {
	size := 1
	for _, n := range shape {
		size *= n
	}
	return &Array{Shape: slices.Clone(shape), Data: make([]float32, size)}
}

// OnCells returns zeros for a grid of cells counted as x, y(, z). More than one channel adds a last axis.
func OnCells(cells []int, channels int) *Array {
	shape := slices.Clone(cells)
	slices.Reverse(shape)
	if channels > 1 {
		shape = append(shape, channels)
	}
	return New(shape...)
}

// Clone returns a copy that shares nothing.
func (a *Array) Clone() *Array {
	return &Array{Shape: slices.Clone(a.Shape), Data: slices.Clone(a.Data)}
}

// Sum adds up the values in double precision.
func (a *Array) Sum() float64 {
	total := 0.0
	for _, v := range a.Data {
		total += float64(v)
	}
	return total
}

// Faces is a vector field on a staggered grid: u, v and in 3D w, each one longer along its own axis.
type Faces []*Array

// OnFaces returns a zero vector field for a grid of cells counted as x, y(, z).
func OnFaces(cells []int) Faces {
	faces := make(Faces, len(cells))
	for axis := range faces {
		counts := slices.Clone(cells)
		counts[axis]++
		faces[axis] = OnCells(counts, 1)
	}
	return faces
}
