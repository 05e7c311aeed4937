package scene

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Pinhole is a camera at one time. Its eye is measured from the box's lower corner.
// A place in its picture is measured from the middle, to the right and up, in widths of the picture.
type Pinhole struct {
	Eye                r3.Vec
	Right, Up, Forward r3.Vec     // unit vectors
	Spread             float64    // the picture's width at a distance of 1
	Shift              [2]float64 // of the picture from the line of sight, in widths
	Aspect             float64    // the picture's width over its height
}

// aimed returns a pinhole that looks in a direction, with its top as near to another as can be.
func aimed(eye, forward, up r3.Vec) Pinhole {
	forward = r3.Unit(forward)
	right := r3.Unit(r3.Cross(forward, up))
	return Pinhole{Eye: eye, Right: right, Up: r3.Cross(right, forward), Forward: forward}
}

// Project returns a point's place in the picture, and its depth along the line of sight. The place holds only if the depth is above 0.
func (p Pinhole) Project(point r3.Vec) (x, y, depth float64) {
	offset := r3.Sub(point, p.Eye)
	depth = r3.Dot(offset, p.Forward)
	return r3.Dot(offset, p.Right)/(depth*p.Spread) - p.Shift[0], r3.Dot(offset, p.Up)/(depth*p.Spread) - p.Shift[1], depth
}

// Through returns the way from the eye to a place in the picture, at a depth of 1.
func (p Pinhole) Through(x, y float64) r3.Vec {
	across := r3.Add(r3.Scale(x+p.Shift[0], p.Right), r3.Scale(y+p.Shift[1], p.Up))
	return r3.Add(p.Forward, r3.Scale(p.Spread, across))
}

// Sees is false if a 3D domain lies wholly behind the eye, or wholly beyond one edge of the picture.
func (p Pinhole) Sees(d Domain) bool {
	half := 0.5 / p.Aspect
	edges := []r3.Vec{p.Through(-0.5, -half), p.Through(-0.5, half), p.Through(0.5, half), p.Through(0.5, -half)}
	inward := []r3.Vec{p.Forward}
	for i, edge := range edges {
		inward = append(inward, r3.Cross(edge, edges[(i+1)%4]))
	}
	for _, normal := range inward {
		furthest := math.Inf(-1)
		for _, corner := range d.corners() {
			furthest = max(furthest, r3.Dot(normal, r3.Sub(corner, p.Eye)))
		}
		if !(furthest > 0) {
			return false
		}
	}
	return true
}

func (d Domain) corners() []r3.Vec { return r3.Box{Max: asVector(d.Extent())}.Vertices() }

// toward returns the pinhole a part of the way to another. It turns about one axis, at an even rate.
func (p Pinhole) toward(q Pinhole, part float64) Pinhole {
	from, to := [3]r3.Vec{p.Right, p.Up, p.Forward}, [3]r3.Vec{q.Right, q.Up, q.Forward}
	var axis, halfTurnAxis r3.Vec
	trace := 0.0
	for i := range from {
		axis, trace = r3.Add(axis, r3.Cross(from[i], to[i])), trace+r3.Dot(from[i], to[i])
		if sum := r3.Add(from[i], to[i]); r3.Norm(sum) > r3.Norm(halfTurnAxis) {
			halfTurnAxis = sum
		}
	}
	angle := math.Atan2(r3.Norm(axis), trace-1)
	if r3.Norm(axis) < 1e-9 {
		axis = halfTurnAxis
	}
	turn := r3.NewRotation(part*angle, axis)
	p.Eye, p.Right, p.Up, p.Forward = partWay(p.Eye, q.Eye, part), turn.Rotate(p.Right), turn.Rotate(p.Up), turn.Rotate(p.Forward)
	p.Spread += part * (q.Spread - p.Spread)
	for i := range p.Shift {
		p.Shift[i] += part * (q.Shift[i] - p.Shift[i])
	}
	return p
}

func partWay(a, b r3.Vec, part float64) r3.Vec { return r3.Add(a, r3.Scale(part, r3.Sub(b, a))) }
