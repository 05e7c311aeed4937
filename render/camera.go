package render

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/sim/scene"
)

// Camera orbits a 3D domain with y up. The zero value looks from the front, down the z axis,
// and fits the whole box as it circles at the default pitch.
type Camera struct {
	Yaw   float64    // radians about y; a positive one moves the eye toward +x
	Pitch float64    // radians above the horizon
	Zoom  float64    // the magnification; 0 means 1
	Shift [3]float64 // from the box's centre to the point that is orbited
}

const defaultPitch = 0.3

// DefaultCamera looks from the front, a little to the right and above.
func DefaultCamera() Camera { return Camera{Yaw: 0.5, Pitch: defaultPitch} }

// Orbit turns the camera by some radians, and stops at the poles.
func (c Camera) Orbit(yaw, pitch float64) Camera {
	c.Yaw = math.Remainder(c.Yaw+yaw, 2*math.Pi)
	c.Pitch = min(max(c.Pitch+pitch, -math.Pi/2), math.Pi/2)
	return c
}

// Magnify zooms in by a factor, within useful limits.
func (c Camera) Magnify(factor float64) Camera {
	c.Zoom = min(max(c.zoom()*factor, 0.2), 40)
	return c
}

func (c Camera) zoom() float64 {
	if c.Zoom > 0 {
		return c.Zoom
	}
	return 1
}

// Lens is a camera set before one domain and one size of image. Pixels count as in a [View].
type Lens struct {
	eye, right, up, forward r3.Vec
	extent                  r3.Vec
	focal                   float64 // in pixels
	width, height           float64
}

// Lens sets the camera before a domain.
func (c Camera) Lens(d scene.Domain, width, height int) Lens {
	l := Lens{extent: vec(d.Extent()), width: float64(width), height: float64(height)}
	sinYaw, cosYaw := math.Sincos(c.Yaw)
	sinPitch, cosPitch := math.Sincos(c.Pitch)
	l.forward = r3.Vec{X: -sinYaw * cosPitch, Y: -sinPitch, Z: -cosYaw * cosPitch}
	l.right = r3.Vec{X: cosYaw, Z: -sinYaw}
	l.up = r3.Cross(l.right, l.forward)
	distance := 2.5 * r3.Norm(l.extent) // for a mild perspective
	center := r3.Add(r3.Scale(0.5, l.extent), vec(c.Shift[:]))
	l.eye = r3.Sub(center, r3.Scale(distance, l.forward))
	l.focal = c.zoom() * l.fittingFocal(distance)
	return l
}

// fittingFocal fits the cylinder that the box sweeps as the camera circles, so that turning never zooms.
func (l Lens) fittingFocal(distance float64) float64 {
	const margin = 0.96
	radius, half := math.Hypot(l.extent.X, l.extent.Z)/2, l.extent.Y/2
	sin, cos := math.Sincos(defaultPitch)
	nearest := distance - half*sin
	across := radius / math.Sqrt(nearest*nearest-radius*radius)
	up := max((half*cos+radius*sin)/(distance+half*sin-radius*cos), (half*cos-radius*sin)/(nearest-radius*cos))
	return margin / 2 * min(l.width/across, l.height/up)
}

// Ray returns the eye, and the unit direction from it through a place in the image.
func (l Lens) Ray(px, py float64) (origin, direction []float64) {
	return list(l.eye), list(l.toward(px, py))
}

func (l Lens) toward(px, py float64) r3.Vec { return r3.Unit(l.through(px, py)) }

// through is the way from the eye to a place in the image, in pixels.
func (l Lens) through(px, py float64) r3.Vec {
	across := r3.Add(r3.Scale(px-l.width/2, l.right), r3.Scale(l.height/2-py, l.up))
	return r3.Add(across, r3.Scale(l.focal, l.forward))
}

// Project returns a point's place in the image, and the pixels that a unit of length covers there.
// That scale is 0 for a point behind the eye.
func (l Lens) Project(point []float64) (px, py, scale float64) {
	offset := r3.Sub(vec(point), l.eye)
	depth := r3.Dot(offset, l.forward)
	if depth <= 0 {
		return 0, 0, 0
	}
	scale = l.focal / depth
	return l.width/2 + scale*r3.Dot(offset, l.right), l.height/2 - scale*r3.Dot(offset, l.up), scale
}

// PickFacing returns the point under a place in the image, on the plane that faces the camera and
// passes through another point. It suits dragging that point.
func (l Lens) PickFacing(px, py float64, through []float64) []float64 {
	direction := l.toward(px, py)
	distance := r3.Dot(r3.Sub(vec(through), l.eye), l.forward) / r3.Dot(direction, l.forward)
	return list(r3.Add(l.eye, r3.Scale(distance, direction)))
}

// PickSlice returns the point of a slice under a place in the image, or nil where the ray misses it.
func (l Lens) PickSlice(px, py float64, s Slice) []float64 {
	point, direction := l.Ray(px, py)
	extent := list(l.extent)
	distance := (s.At*extent[s.Axis] - point[s.Axis]) / direction[s.Axis]
	for axis, side := range extent {
		point[axis] += distance * direction[axis]
		if axis == s.Axis {
			point[axis] = s.At * side
		}
		if hit := distance > 0 && point[axis] >= 0 && point[axis] <= side; !hit {
			return nil
		}
	}
	return point
}

func vec(v []float64) r3.Vec  { return r3.Vec{X: v[0], Y: v[1], Z: v[2]} }
func list(v r3.Vec) []float64 { return []float64{v.X, v.Y, v.Z} }
