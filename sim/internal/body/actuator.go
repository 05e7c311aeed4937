package body

import "math"

// Actuator moves a body's surface, and leaves its outline where it is. Its values are for a speed of 1.
type Actuator interface {
	// Velocity is that of the surface nearest to a face.
	Velocity(b *Body, f Face, dim int) Vec
	// Flux is what it carries through the covered part of a face.
	Flux(b *Body, f Face, dim int) float64
}

func (f Face) onSurface(dim int) Vec { return f.Place(dim).Plus(-f.Distance, f.Normal) }

// Belt turns a surface about an axis through the centroid, in radians. Only the part along the surface counts.
type Belt struct{ Axis Vec }

// Velocity implements Actuator.
func (a Belt) Velocity(b *Body, f Face, dim int) Vec {
	v := a.Axis.Cross(f.onSurface(dim).Plus(-1, b.Motion.Center))
	return v.Plus(-v.Dot(f.Normal), f.Normal)
}

// Flux implements Actuator.
func (Belt) Flux(*Body, Face, int) float64 { return 0 }

// Slot blows through the part of a surface that lies in a sector about the outline's own z axis.
// Its flow is that of a stream function, so the whole flux is exact however few cells the slot spans.
type Slot struct {
	angle, width float64 // in radians
	arc          float64 // the length of surface for each radian
}

// NewSlot is false unless the centroid lies inside the outline.
func NewSlot(outline Outline, angle, width float64, dim int) (Slot, bool) {
	const samples, stride = 8, 0.02
	slot, b := Slot{angle: angle, width: width}, Place(outline, false, Motion{Center: outline.Centroid()}, Along(2), 0)
	if b.Distance(outline.Centroid()) >= 0 {
		return slot, false
	}
	for i := range samples {
		sin, cos := math.Sincos(angle + width*((float64(i)+0.5)/samples-0.5))
		way, reach := Vec{cos, sin}, 0.0
		for reach < outline.Radius()+Reach && b.Distance(outline.Centroid().Plus(reach+stride/2, way)) < 0 {
			reach += stride
		}
		slot.arc += reach / max(b.normal(outline.Centroid().Plus(reach, way), dim).Dot(way), 0.2) / samples
	}
	return slot, true
}

// between is the flux outward between two points of the grid. It is negative if the second lies clockwise of the first.
func (a Slot) between(b *Body, from, to Vec) (flux float64) {
	angleOf := func(x Vec) float64 {
		x = b.Unplaced(x).Plus(-1, b.Outline.Centroid())
		return math.Atan2(x[1], x[0])
	}
	first := math.Remainder(angleOf(from)-a.angle, 2*math.Pi)
	last := first + math.Remainder(angleOf(to)-angleOf(from), 2*math.Pi)
	for turn := -2 * math.Pi; turn < 7; turn += 2 * math.Pi {
		within := func(angle float64) float64 { return min(max(angle+turn, -a.width/2), a.width/2) }
		flux += a.arc * (within(last) - within(first))
	}
	return flux
}

// Velocity implements Actuator. It is the mean over a cell's length of the surface.
func (a Slot) Velocity(b *Body, f Face, dim int) Vec {
	x, along := f.onSurface(dim), b.axes[2].Cross(f.Normal)
	return Vec{}.Plus(a.between(b, x.Plus(-0.5, along), x.Plus(0.5, along)), f.Normal)
}

// Flux implements Actuator.
func (a Slot) Flux(b *Body, f Face, dim int) float64 {
	along := b.axes[2].Cross(Along(f.Axis))
	// The covered part lies toward the body.
	middle := f.Place(dim).Plus(-math.Copysign((1-f.Covered)/2, f.Normal.Dot(along)), along)
	return a.between(b, middle.Plus(-f.Covered/2, along), middle.Plus(f.Covered/2, along))
}
