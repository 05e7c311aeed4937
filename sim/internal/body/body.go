// Package body is the geometry of obstacles with true outlines, on the host: their signed distances, the faces
// that they cut, and the stencils that continue a flow into them. Lengths are in cells and times in steps.
package body

import "math"

// Vec is a point or a direction. In 2D its last number is 0.
type Vec [3]float64

// Plus is v + scale × other.
func (v Vec) Plus(scale float64, other Vec) Vec {
	return Vec{v[0] + scale*other[0], v[1] + scale*other[1], v[2] + scale*other[2]}
}

// Dot is the scalar product.
func (v Vec) Dot(other Vec) float64 { return v[0]*other[0] + v[1]*other[1] + v[2]*other[2] }

// Cross is the vector product.
func (v Vec) Cross(other Vec) Vec {
	return Vec{v[1]*other[2] - v[2]*other[1], v[2]*other[0] - v[0]*other[2], v[0]*other[1] - v[1]*other[0]}
}

// Length is the Euclidean norm.
func (v Vec) Length() float64 { return math.Sqrt(v.Dot(v)) }

// Unit is the direction of v, or zero.
func (v Vec) Unit() Vec { return Vec{}.Plus(1/max(v.Length(), 1e-12), v) }

// Along is an axis's unit vector.
func Along(axis int) (unit Vec) {
	unit[axis] = 1
	return unit
}

// Outline is a shape where its scene places it.
type Outline interface {
	// Distance is negative inside. Beyond Reach of the outline only its sign counts.
	Distance(Vec) float64
	// Bounds are the corners of a box around the shape, which are infinite if it fills all beyond some hollow, or repeats.
	Bounds() (low, high Vec)
	Centroid() Vec
	// Radius is the furthest that the outline comes from the centroid.
	Radius() float64
}

// Reach is how far from an outline its distance is exact.
const Reach = 5.0

// LeastHalfThickness is that at which a plate closes every way across it, however it lies on the grid.
func LeastHalfThickness(dim int) float64 { return 0.5*math.Sqrt(float64(dim)) + 0.1 }

func everywhere() (low, high Vec) {
	return Vec{math.Inf(-1), math.Inf(-1), math.Inf(-1)}, Vec{math.Inf(1), math.Inf(1), math.Inf(1)}
}

// Ball is a ball or a disc, or if Hollow all that lies outside one.
type Ball struct {
	Center Vec
	Size   float64 // its radius
	Hollow bool
}

// Distance implements Outline.
func (b Ball) Distance(x Vec) float64 {
	distance := x.Plus(-1, b.Center).Length() - b.Size
	if b.Hollow {
		return -distance
	}
	return distance
}

// Bounds implements Outline.
func (b Ball) Bounds() (low, high Vec) {
	if b.Hollow {
		return everywhere()
	}
	return b.Center.Plus(-b.Size, Vec{1, 1, 1}), b.Center.Plus(b.Size, Vec{1, 1, 1})
}

// Centroid implements Outline.
func (b Ball) Centroid() Vec { return b.Center }

// Radius implements Outline.
func (b Ball) Radius() float64 { return b.Size }

// Motion is the velocity of a body.
type Motion struct {
	Velocity, Spin Vec // the spin is in radians a step, about the centre
	Center         Vec

	flex flex
}

// At is the velocity at a point.
func (m Motion) At(x Vec) Vec {
	offset := x.Plus(-1, m.Center)
	return m.Velocity.Plus(1, m.Spin.Cross(offset)).Plus(1, m.flex.at(offset))
}

// Flexes reports whether the body changes its shape.
func (m Motion) Flexes() bool { return m.flex.tween.Morph != nil }

// Body is an outline at one time.
type Body struct {
	Outline Outline
	NoSlip  bool
	Motion  Motion // whose centre is where the centroid has come to
	axes    [3]Vec // where the outline's own have turned to
}

// Place moves an outline's centroid to the motion's centre, and turns it by an angle about a unit axis.
func Place(outline Outline, noSlip bool, motion Motion, axis Vec, angle float64) Body {
	b := Body{Outline: outline, NoSlip: noSlip, Motion: motion}
	sin, cos := math.Sincos(angle)
	for i := range b.axes {
		b.axes[i] = Vec{}.Plus(cos, Along(i)).Plus(sin, axis.Cross(Along(i))).Plus((1-cos)*axis[i], axis)
	}
	if tween, ok := outline.(Tween); ok && tween.Rate != 0 {
		b.Motion.flex = flex{tween, b.axes}
	}
	return b
}

// Distance is the outline's, from a point of the grid.
func (b *Body) Distance(x Vec) float64 { return b.Outline.Distance(b.Unplaced(x)) }

// Unplaced is where a point of the grid lies by the outline, before that was moved and turned.
func (b *Body) Unplaced(x Vec) Vec {
	x = x.Plus(-1, b.Motion.Center)
	return b.Outline.Centroid().Plus(1, Vec{x.Dot(b.axes[0]), x.Dot(b.axes[1]), x.Dot(b.axes[2])})
}

// normal points into the fluid. Midway through a plate it takes one side.
func (b *Body) normal(x Vec, dim int) (n Vec) {
	x = x.Plus(1e-3, Vec{1, 0.7, 0.4 * float64(dim-2)})
	for axis := range dim {
		n[axis] = b.Distance(x.Plus(0.35, Along(axis))) - b.Distance(x.Plus(-0.35, Along(axis)))
	}
	return n.Unit()
}

// Bounds are the corners of a box around the body where it is.
func (b *Body) Bounds() (low, high Vec) {
	from, to := b.Outline.Bounds()
	if math.IsInf(from[0], 0) {
		return from, to
	}
	low, high = b.Motion.Center, b.Motion.Center
	for i, turned := range b.axes {
		for axis, part := range turned {
			one, other := part*(from[i]-b.Outline.Centroid()[i]), part*(to[i]-b.Outline.Centroid()[i])
			low[axis], high[axis] = low[axis]+min(one, other), high[axis]+max(one, other)
		}
	}
	return low, high
}
