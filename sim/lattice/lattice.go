// Package lattice works on the host with values on a box of cells, stored with x varying fastest.
package lattice

import (
	"iter"
	"math"
	"slices"
)

// Box counts cells along x, y(, z).
type Box []int

// Count is the number of cells.
func (b Box) Count() int { return b.Stride(len(b)) }

// Stride is the distance in storage between neighbours along an axis.
func (b Box) Stride(axis int) int {
	stride := 1
	for _, n := range b[:axis] {
		stride *= n
	}
	return stride
}

// All yields each cell's index and place, in order. A place has 0 on an axis that the box lacks.
func (b Box) All() iter.Seq2[int, [3]int] {
	return func(yield func(int, [3]int) bool) {
		index := 0
		for z := range b.Count() / (b[0] * b[1]) {
			for y := range b[1] {
				for x := range b[0] {
					if !yield(index, [3]int{x, y, z}) {
						return
					}
					index++
				}
			}
		}
	}
}

// Scaled returns a box of about the same proportions whose counts are factor times these, and at least least.
func (b Box) Scaled(factor float64, least int) Box {
	scaled := slices.Clone(b)
	for axis, n := range b {
		scaled[axis] = max(int(math.Round(float64(n)*factor)), least)
	}
	return scaled
}

// Vectors is a staggered vector field as [axis][cell]: the value on each cell's lower face.
// The faces of an upper side that the fluid can cross may follow those, in the order of the cells beside them. Without them they count as zero.
type Vectors [][]float32

// Vectors returns a field of zeros.
func (b Box) Vectors() Vectors {
	v := make(Vectors, len(b))
	for axis := range v {
		v[axis] = make([]float32, b.Count())
	}
	return v
}

// Add adds a multiple of another field.
func (v Vectors) Add(scale float64, other Vectors) {
	for axis := range v {
		v[axis] = append(v[axis], make([]float32, max(len(other[axis])-len(v[axis]), 0))...)
		AddScaled(v[axis][:len(other[axis])], float32(scale), other[axis])
	}
}

// Dot is the sum of products with another field.
func (v Vectors) Dot(other Vectors) (sum float64) {
	for axis := range v {
		sum += Dot(v[axis][:min(len(v[axis]), len(other[axis]))], other[axis])
	}
	return sum
}

// Largest is the largest magnitude of any component.
func (v Vectors) Largest() float64 {
	largest := float32(0)
	for _, values := range v {
		largest = max(largest, slices.Max(values), -slices.Min(values))
	}
	return float64(largest)
}

// Dot is the sum of products, in double precision.
func Dot(a, b []float32) (sum float64) {
	b = b[:len(a)]
	for i, v := range a {
		sum += float64(v) * float64(b[i])
	}
	return sum
}

// FacePlace is where the lower face along an axis of the cell at a place lies, in cells.
func FacePlace(at [3]int, axis int) [3]float64 {
	place := [3]float64{float64(at[0]) + 0.5, float64(at[1]) + 0.5, float64(at[2]) + 0.5}
	place[axis] -= 0.5
	return place
}
