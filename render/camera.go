package render

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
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
	axis                    r2.Vec  // where the line of sight meets the image
	width, height           float64
	frame                   r2.Box // the part of the image that is a scene's camera's picture; empty for an orbit
}

// Through sets a scene's camera before its domain. Its picture is as wide as the image.
func Through(p scene.Pinhole, d scene.Domain, width, height int) Lens {
	w, h := float64(width), float64(height)
	return Lens{
		eye: p.Eye, right: p.Right, up: p.Up, forward: p.Forward, extent: vec(d.Extent()), width: w, height: h,
		focal: w / p.Spread, axis: r2.Vec{X: w/2 - w*p.Shift[0], Y: h/2 + w*p.Shift[1]},
		frame: r2.NewBox(0, (h-w/p.Aspect)/2, w, (h+w/p.Aspect)/2),
	}
}

// Cropped returns the lens with its image magnified about the middle and then moved by some pixels. The perspective stays.
func (l Lens) Cropped(zoom float64, move r2.Vec) Lens {
	middle := r2.Vec{X: l.width / 2, Y: l.height / 2}
	place := func(pixel r2.Vec) r2.Vec { return r2.Add(r2.Add(middle, move), r2.Scale(zoom, r2.Sub(pixel, middle))) }
	l.focal, l.axis, l.frame = zoom*l.focal, place(l.axis), r2.Box{Min: place(l.frame.Min), Max: place(l.frame.Max)}
	return l
}

// Frame is where the picture of a scene's camera lies in the image.
func (l Lens) Frame() r2.Box { return l.frame }

// Pinhole is the camera whose picture is the lens's whole image.
func (l Lens) Pinhole() scene.Pinhole {
	return scene.Pinhole{
		Eye: l.eye, Right: l.right, Up: l.up, Forward: l.forward, Spread: l.width / l.focal, Aspect: l.width / l.height,
		Shift: [2]float64{0.5 - l.axis.X/l.width, (l.axis.Y - l.height/2) / l.width},
	}
}

// Lens sets the camera before a domain.
func (c Camera) Lens(d scene.Domain, width, height int) Lens {
	l := Lens{extent: vec(d.Extent()), width: float64(width), height: float64(height)}
	l.axis = r2.Vec{X: l.width / 2, Y: l.height / 2}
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
	across := r3.Add(r3.Scale(px-l.axis.X, l.right), r3.Scale(l.axis.Y-py, l.up))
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
	return l.axis.X + scale*r3.Dot(offset, l.right), l.axis.Y - scale*r3.Dot(offset, l.up), scale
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
