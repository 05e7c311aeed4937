// Package pose moves an obstacle's cells along its path, so that the canvas can show it at any step with no simulation.
package pose

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/assets/array"
	"backdraft/sim/scene"
)

// Motion turns about a pivot, and then shifts. Lengths are in cells.
type Motion struct {
	pivot, shift, axis r3.Vec
	angle              float64
}

// Vec is a point of 2 or 3 numbers as a vector.
func Vec(point []float64) r3.Vec {
	var full [3]float64
	copy(full[:], point)
	return r3.Vec{X: full[0], Y: full[1], Z: full[2]}
}

// Of is the motion that takes an obstacle from its shape to its place at a step. Its centroid is in world units.
func Of(d scene.Domain, body scene.Body, centroid []float64, step int) Motion {
	at, perCell := body.At(float64(step)*d.Dt, d.Dim()), 1/d.CellSize()
	m := Motion{r3.Scale(perCell, Vec(centroid)), r3.Scale(perCell, Vec(at.Offset)), r3.Vec{Z: 1}, at.Angle * math.Pi / 180}
	if body.Axis != nil {
		m.axis = Vec(body.Axis)
	}
	return m
}

// IsRest reports whether the motion moves nothing.
func (m Motion) IsRest() bool { return m.angle == 0 && m.shift == r3.Vec{} }

// Inverse takes the motion back.
func (m Motion) Inverse() Motion {
	return Motion{r3.Add(m.pivot, m.shift), r3.Scale(-1, m.shift), m.axis, -m.angle}
}

func sizeOf(cover *array.Array) [3]int {
	size := [3]int{1, 1, 1}
	for axis := range cover.Shape {
		size[axis] = cover.Shape[len(cover.Shape)-1-axis]
	}
	return size
}

func center(size [3]int, cell int) r3.Vec {
	return r3.Vec{X: float64(cell%size[0]) + 0.5, Y: float64(cell/size[0]%size[1]) + 0.5, Z: float64(cell/(size[0]*size[1])) + 0.5}
}

// Centroid is that of covered fractions, in world units. It is nil if nothing is covered.
func Centroid(d scene.Domain, cover *array.Array) []float64 {
	size, total := sizeOf(cover), 0.0
	var sum r3.Vec
	for cell, v := range cover.Data {
		if v > 0 {
			sum, total = r3.Add(sum, r3.Scale(float64(v), center(size, cell))), total+float64(v)
		}
	}
	if total == 0 {
		return nil
	}
	sum = r3.Scale(d.CellSize()/total, sum)
	return []float64{sum.X, sum.Y, sum.Z}[:d.Dim()]
}

// Apply returns covered fractions after the motion. With no motion, that is the same array.
func (m Motion) Apply(cover *array.Array) *array.Array {
	if m.IsRest() {
		return cover
	}
	size, reach := sizeOf(cover), 0.0
	for cell, v := range cover.Data {
		if v > 0 {
			reach = max(reach, r3.Norm(r3.Sub(center(size, cell), m.pivot))+2)
		}
	}
	to, back, moved := r3.Add(m.pivot, m.shift), r3.NewRotation(-m.angle, m.axis), array.New(cover.Shape...)
	span := func(middle float64, count int) (from, to int) {
		return int(min(max(middle-reach, 0), float64(count))), int(max(min(middle+reach+1, float64(count)), 0))
	}
	for z, front := span(to.Z, size[2]); z < front; z++ {
		for y, top := span(to.Y, size[1]); y < top; y++ {
			for x, right := span(to.X, size[0]); x < right; x++ {
				cell := (z*size[1]+y)*size[0] + x
				moved.Data[cell] = sample(cover, size, r3.Add(m.pivot, back.Rotate(r3.Sub(center(size, cell), to))))
			}
		}
	}
	return moved
}

// sample interpolates between cell centres, with nothing beyond the box.
func sample(cover *array.Array, size [3]int, at r3.Vec) (value float32) {
	place := [3]float64{at.X - 0.5, at.Y - 0.5, at.Z - 0.5}
	for corner := range 8 {
		weight, cell := 1.0, 0
		for axis := 2; axis >= 0; axis-- {
			i := math.Floor(place[axis]) + float64(corner>>axis&1)
			if weight *= 1 - math.Abs(place[axis]-i); i < 0 || i >= float64(size[axis]) {
				weight = 0
			}
			cell = cell*size[axis] + int(i)
		}
		if weight > 0 {
			value += float32(weight) * cover.Data[cell]
		}
	}
	return value
}
