package scene

import (
	"math"
	"reflect"
	"slices"
	"strconv"
)

// Corner is the Origin as three numbers.
func (d Domain) Corner() (corner [3]float64) {
	copy(corner[:], d.Origin)
	return corner
}

// InWorld converts a point to the coordinates of scene files and exports, in which the box's lower corner is at Origin.
// In memory, every place is measured from that corner, except a polygon's corners.
func (d Domain) InWorld(point []float64) []float64 {
	world := slices.Clone(point)
	for axis := range min(len(point), len(d.Origin)) {
		origin := d.Origin[axis]
		if origin == 0 {
			continue
		}
		// Rounded to the digits that the sum has, so that a point is saved as it was written.
		decimals := 13 - int(math.Ceil(math.Log10(max(math.Abs(origin), math.Abs(point[axis])))))
		world[axis], _ = strconv.ParseFloat(strconv.FormatFloat(point[axis]+origin, 'f', max(decimals, 0), 64), 64) // It reads all that it writes.
		world[axis] += 0                                                                                            // Not −0.
	}
	return world
}

// InBox undoes InWorld.
func (d Domain) InBox(world []float64) []float64 {
	point := slices.Clone(world)
	for axis := range min(len(point), len(d.Origin)) {
		point[axis] -= d.Origin[axis]
	}
	return point
}

// converted returns the value of a key with each of its places converted. That of any other key is as it was.
func (k key) converted(field reflect.Value, convert func([]float64) []float64) reflect.Value {
	if !k.is("place") {
		return field
	}
	if point, one := field.Interface().([]float64); one {
		return reflect.ValueOf(convert(point))
	}
	var points [][]float64
	for _, point := range field.Interface().([][]float64) {
		points = append(points, convert(point))
	}
	return reflect.ValueOf(points)
}

// measuredFrom returns the winds with their centres measured from another point than the one that they are now.
func (w *Winds) measuredFrom(now, then [3]float64) *Winds {
	if now == then || w.Centers == nil {
		return w
	}
	moved, dim := *w, min(w.Strengths.Shape[2], 3)
	moved.Centers = w.Centers.Clone()
	for i, x := range w.Centers.Data {
		moved.Centers.Data[i] = float32(float64(x) + now[i%dim] - then[i%dim])
	}
	return &moved
}
