// Package paint turns the mouse's path into smooth strokes on a scene's shapes, in 2D and 3D.
package paint

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/assets/array"
)

// A turn sharper than this cosine is a corner that the hand meant, and is not rounded.
const cornerCosine = 0.3

// stroke is the region that a round brush has swept, in cells.
type stroke struct {
	cells   [3]int
	radius  float64
	soft    float64 // the share of the radius over which the edge fades
	flow    float64 // what one pass covers; below 1, passes build up
	points  []r3.Vec
	settled *array.Array // all but the last span, whose curve depends on the next point
}

func newStroke(cells []int, radius, soft, flow float64) *stroke {
	s := &stroke{cells: [3]int{1, 1, 1}, radius: max(radius, 0.75), soft: soft, flow: flow, settled: array.OnCells(cells, 1)}
	copy(s.cells[:], cells)
	return s
}

func (s *stroke) add(p r3.Vec) {
	if s.cells[2] == 1 {
		p.Z = 0.5
	}
	if n := len(s.points); n > 0 && r3.Norm(r3.Sub(p, s.points[n-1])) < 0.25 {
		return
	}
	s.points = append(s.points, p)
	if n := len(s.points); n == 1 {
		s.capsule(s.settled, p, p, 0.5)
	} else if n >= 3 {
		s.span(s.settled, n-3)
	}
}

// mask returns the covered fraction of each cell.
func (s *stroke) mask() *array.Array {
	mask := s.settled.Clone()
	n := len(s.points)
	if n > 1 {
		s.span(mask, n-2)
	}
	if n > 0 { // Each end gets half a pass, so that a click is a whole one.
		s.capsule(mask, s.points[n-1], s.points[n-1], 0.5)
	}
	return mask
}

// span sweeps a Hermite curve from point i to the next, so a fast mouse leaves no polygon.
func (s *stroke) span(mask *array.Array, i int) {
	from, to := s.points[i], s.points[i+1]
	chord := r3.Sub(to, from)
	length := r3.Norm(chord)
	leave, arrive := r3.Scale(length, s.heading(i, chord)), r3.Scale(length, s.heading(i+1, chord))
	pieces := min(int(length/3)+1, 32)
	last := from
	for k := 1; k <= pieces; k++ {
		t := float64(k) / float64(pieces)
		next := r3.Add(from, r3.Scale(t*t*(3-2*t), chord))
		next = r3.Add(next, r3.Add(r3.Scale(t*(1-t)*(1-t), leave), r3.Scale(-t*t*(1-t), arrive)))
		s.sweep(mask, last, next)
		last = next
	}
}

// heading is the path's direction at a point: along the chord at an end or a corner.
func (s *stroke) heading(i int, chord r3.Vec) r3.Vec {
	if i == 0 || i == len(s.points)-1 {
		return r3.Unit(chord)
	}
	in, out := r3.Sub(s.points[i], s.points[i-1]), r3.Sub(s.points[i+1], s.points[i])
	if r3.Cos(in, out) < cornerCosine {
		return r3.Unit(chord)
	}
	return r3.Unit(r3.Add(in, out))
}

// sweep lays a straight piece. A brush that builds up does so in dabs, by the distance that it has moved.
func (s *stroke) sweep(mask *array.Array, a, b r3.Vec) {
	if s.flow == 1 {
		s.capsule(mask, a, b, 1)
		return
	}
	length := r3.Norm(r3.Sub(b, a))
	dabs := min(math.Ceil(8*length/s.radius), 512)
	for i := 0.5; i < dabs; i++ {
		at := r3.Add(a, r3.Scale(i/dabs, r3.Sub(b, a)))
		s.capsule(mask, at, at, length/dabs/(s.radius*(2-s.soft)))
	}
}

// profile is the brush's strength at a distance from its centre.
func (s *stroke) profile(distance float64) float64 {
	t := min(max((s.radius-distance+0.5)/(1+s.soft*s.radius), 0), 1)
	return t + s.soft*(t*t*(3-2*t)-t)
}

// capsule covers what is near a line, as by so many passes of the brush.
func (s *stroke) capsule(mask *array.Array, a, b r3.Vec, passes float64) {
	var low, high [3]int
	for axis, ends := range [3][2]float64{{a.X, b.X}, {a.Y, b.Y}, {a.Z, b.Z}} {
		low[axis] = int(max(0, min(ends[0], ends[1])-s.radius-1))
		high[axis] = int(min(float64(s.cells[axis]), max(ends[0], ends[1])+s.radius+2))
	}
	along := r3.Sub(b, a)
	squared := max(r3.Norm2(along), 1e-12)
	for z := low[2]; z < high[2]; z++ {
		for y := low[1]; y < high[1]; y++ {
			row := mask.Data[(z*s.cells[1]+y)*s.cells[0]:]
			for x := low[0]; x < high[0]; x++ {
				offset := r3.Sub(r3.Vec{X: float64(x) + 0.5, Y: float64(y) + 0.5, Z: float64(z) + 0.5}, a)
				t := min(max(r3.Dot(offset, along)/squared, 0), 1)
				distance := math.Sqrt(r3.Norm2(r3.Sub(offset, r3.Scale(t, along))))
				if strength := s.profile(distance); s.flow == 1 {
					row[x] = max(row[x], float32(strength))
				} else if strength > 0 {
					row[x] = 1 - (1-row[x])*float32(math.Pow(1-s.flow, passes*strength))
				}
			}
		}
	}
}
