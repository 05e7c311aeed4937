package scene

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// posed returns a copy of the shape where a pose has it. It turns about an axis, or with none about z, through its first frame's centroid.
func (s *Shape) posed(d Domain, pose Pose, axis []float64) (*Shape, error) {
	moved := *s
	if err := moved.Move(d, pose.Offset); err != nil || pose.Angle == 0 {
		return &moved, err
	}
	pivot, err := s.Frame(0).centroid(d)
	if err != nil {
		return nil, err
	}
	pivot = r3.Add(pivot, asVector(pose.Offset))
	if axis == nil {
		axis = []float64{0, 0, 1}
	}
	turn := r3.NewRotation(pose.Angle*math.Pi/180, asVector(axis))
	center := r3.Add(pivot, turn.Rotate(r3.Sub(asVector(moved.Center), pivot)))
	moved.Center = []float64{center.X, center.Y, center.Z}[:d.Dim()]
	moved.Rotate = turnedFurther(s.Rotate, turn)
	if d.Dim() == 2 {
		moved.Rotate = moved.Rotate[2:]
	}
	return &moved, nil
}

func asVector(v []float64) r3.Vec {
	var all [3]float64
	copy(all[:], v)
	return r3.Vec{X: all[0], Y: all[1], Z: all[2]}
}

// turnedFurther returns the degrees about x, y and z in turn that give a shape's own rotation, and then another.
func turnedFurther(degrees []float64, then r3.Rotation) []float64 {
	axes := [3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}
	to := axes
	for i := range to {
		for j, angle := range degrees {
			to[i] = r3.Rotate(to[i], angle*math.Pi/180, axes[3-len(degrees)+j])
		}
		to[i] = then.Rotate(to[i])
	}
	level := math.Hypot(to[0].X, to[0].Y)
	x, y, z := math.Atan2(to[1].Z, to[2].Z), math.Atan2(-to[0].Z, level), math.Atan2(to[0].Y, to[0].X)
	if level < 1e-9 { // The turns about x and z are then the same one.
		x, z = 0, math.Atan2(-to[1].X, to[1].Y)
	}
	return []float64{x * 180 / math.Pi, y * 180 / math.Pi, z * 180 / math.Pi}
}

// centroid is that of the whole shape, wherever it lies. An empty frame has the middle of its box.
func (s *Shape) centroid(d Domain) (r3.Vec, error) {
	low, high, err := s.Bounds(d)
	if err != nil {
		return r3.Vec{}, err
	}
	// It is drawn in the middle of the domain, as large as fits.
	alone, zoom, shift := *s, math.Inf(1), make([]float64, d.Dim())
	for axis, side := range d.Extent() {
		zoom, shift[axis] = min(zoom, side/(high[axis]-low[axis])), (side-low[axis]-high[axis])/2
	}
	alone.Invert = false
	if err := errors.Join(alone.Move(d, shift), alone.Scale(d, zoom)); err != nil {
		return r3.Vec{}, err
	}
	cover, err := alone.On(d, d.Cells)
	if err != nil {
		return r3.Vec{}, err
	}
	moment, total := make([]float64, d.Dim()), max(cover.Sum(), 1e-30)
	for cell, v := range cover.Data {
		for axis, n := range d.Cells {
			moment[axis] += float64(v) * (float64(cell%n) + 0.5 - float64(n)/2) * d.CellSize()
			cell /= n
		}
	}
	return r3.Add(r3.Scale(0.5, r3.Add(asVector(low), asVector(high))), r3.Scale(1/(zoom*total), asVector(moment))), nil
}
