// Package viewport relates the canvas's pixels to the scene's world: pan and zoom in a plane, orbit in a volume.
package viewport

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"backdraft/render"
	"backdraft/sim/scene"
)

// Mode is a way to look at a 3D scene. A 2D scene is always Flat.
type Mode int

// The modes.
const (
	Volume Mode = iota
	SliceInBox
	Flat
)

const (
	margin   = 0.975 // of the pane that a fitted plane fills
	mostZoom = 200
)

// Eye is where the user looks from. Panes side by side share one.
type Eye struct {
	Mode   Mode
	Camera render.Camera
	Slice  render.Slice
	Depth  float64 // of the brush behind the box's centre, as a share of its diagonal
	Shot   string  // the scene's camera that is looked through, in place of Camera; empty for none
	Zoom   float64 // and Pan, of a flat view or of a shot's picture
	Pan    r2.Vec
}

// NewEye shows the whole domain.
func NewEye() Eye {
	return Eye{Camera: render.DefaultCamera(), Slice: render.Slice{Axis: 2, At: 0.5}, Zoom: 1}
}

// Fit shows the whole domain again.
func (e *Eye) Fit() { e.Camera, e.Zoom, e.Pan = render.DefaultCamera(), 1, r2.Vec{} }

// LookThrough takes the view of one of the scene's cameras, or with no name goes back to the orbit.
func (e *Eye) LookThrough(camera string) {
	e.Shot, e.Zoom, e.Pan = camera, 1, r2.Vec{}
	if camera != "" && e.Mode == Flat {
		e.Mode = Volume
	}
}

// Sound reports whether an eye that was read from a file can be used.
func (e *Eye) Sound() bool {
	return e.Zoom > 0 && e.Slice.Axis >= 0 && e.Slice.Axis < 3 && e.Slice.At >= 0 && e.Slice.At <= 1
}

// Face turns the eye to see a 3D domain as a silhouette does. A slice turns to face it.
func (e *Eye) Face(view scene.View) {
	if view.Axis() < 0 {
		e.LookThrough(string(view))
		return
	}
	e.LookThrough("")
	e.Camera.Yaw, e.Camera.Pitch, e.Slice.Axis = 0, 0, view.Axis()
	switch view {
	case scene.SideView:
		e.Camera.Yaw = math.Pi / 2
	case scene.Top:
		e.Camera.Pitch = math.Pi / 2
	}
}

// Viewport is an eye set before one domain and one rectangle of the window.
type Viewport struct {
	Rect   image.Rectangle
	Domain scene.Domain
	Eye    Eye
	Shot   scene.Pinhole // the eye's shot at the step on show; zero for none
}

// Flat reports whether the viewport shows a plane face on.
func (s Viewport) Flat() bool { return s.Domain.Dim() == 2 || s.Eye.Mode == Flat }

// Slice is the plane shown of a 3D domain, or nil.
func (s Viewport) Slice() *render.Slice {
	if s.Domain.Dim() == 2 || s.Eye.Mode == Volume {
		return nil
	}
	return &s.Eye.Slice
}

// View is the part of a flat viewport's plane that its rectangle shows.
func (s Viewport) View() render.View {
	v := render.Picture{Domain: s.Domain, Slice: s.Slice()}.Fit(s.Rect.Dx(), s.Rect.Dy())
	return v.Zoom(margin*s.Eye.Zoom, (v.Left+v.Right)/2, (v.Bottom+v.Top)/2).Pan(s.Eye.Pan.X, s.Eye.Pan.Y)
}

// InShot reports whether the viewport looks through one of the scene's cameras.
func (s Viewport) InShot() bool { return !s.Flat() && s.Shot != scene.Pinhole{} }

// Lens is what a viewport that is not flat is drawn through, into an image that may be smaller than it.
func (s Viewport) Lens(size image.Point) render.Lens {
	if !s.InShot() {
		return s.Eye.Camera.Lens(s.Domain, size.X, size.Y)
	}
	fitted := margin * min(s.Shot.Aspect*float64(size.Y)/float64(size.X), 1)
	return render.Through(s.Shot, s.Domain, size.X, size.Y).Cropped(fitted*s.Eye.Zoom, r2.Scale(float64(size.X), s.Eye.Pan))
}

func (s Viewport) lens() render.Lens { return s.Lens(s.Rect.Size()) }

// ShotFrame is the rectangle of the window that a shot's picture fills.
func (s Viewport) ShotFrame() r2.Box { return s.lens().Frame().Add(s.corner()) }

func (s Viewport) corner() r2.Vec { return r2.Vec{X: float64(s.Rect.Min.X), Y: float64(s.Rect.Min.Y)} }

// Project returns a point's pixel in the window, and the pixels that a unit of length covers there.
func (s Viewport) Project(point []float64) (pixel r2.Vec, scale float64) {
	if !s.Flat() {
		pixel.X, pixel.Y, scale = s.lens().Project(point)
		return r2.Add(pixel, s.corner()), scale
	}
	right, up := 0, 1
	if slice := s.Slice(); slice != nil {
		right, up = slice.Axes()
	}
	v := s.View()
	pixel.X, pixel.Y = v.Pixel(point[right], point[up], s.Rect.Dx(), s.Rect.Dy())
	return r2.Add(pixel, s.corner()), float64(s.Rect.Dx()) / (v.Right - v.Left)
}

// Pixel is Project without the scale.
func (s Viewport) Pixel(point []float64) r2.Vec {
	pixel, _ := s.Project(point)
	return pixel
}

// Pick returns the point under a pixel: on the plane shown, or in a volume on the one that faces
// the camera at the eye's depth. It may lie outside the domain, and is nil where a slice is missed.
func (s Viewport) Pick(pixel r2.Vec) []float64 {
	local := r2.Sub(pixel, s.corner())
	switch {
	case s.Flat():
		x, y := s.View().World(local.X, local.Y, s.Rect.Dx(), s.Rect.Dy())
		if slice := s.Slice(); slice != nil {
			return slice.Point(s.Domain, x, y)
		}
		return []float64{x, y}
	case s.Eye.Mode == SliceInBox:
		return s.lens().PickSlice(local.X, local.Y, s.Eye.Slice)
	}
	sight := s.lens().Pinhole().Forward
	forward := []float64{sight.X, sight.Y, sight.Z}
	center := s.Domain.Extent()
	behind := s.Eye.Depth * math.Hypot(center[0], math.Hypot(center[1], center[2]))
	for axis := range center {
		center[axis] = center[axis]/2 + behind*forward[axis]
	}
	return s.lens().PickFacing(local.X, local.Y, center)
}

// Carry returns where a point goes when it is dragged by some pixels, keeping its depth.
func (s Viewport) Carry(point []float64, by r2.Vec) []float64 {
	pixel := r2.Add(s.Pixel(point), by)
	if !s.Flat() {
		local := r2.Sub(pixel, s.corner())
		return s.lens().PickFacing(local.X, local.Y, point)
	}
	moved := s.Pick(pixel)
	if slice := s.Slice(); slice != nil {
		moved[slice.Axis] = point[slice.Axis]
	}
	return moved
}

// Holds reports whether a point lies in the domain.
func (s Viewport) Holds(point []float64) bool {
	return point != nil && slices.Equal(point, s.Clamp(point))
}

// Clamp returns the nearest point of the domain.
func (s Viewport) Clamp(point []float64) []float64 {
	inside := s.Domain.Extent()
	for axis, side := range inside {
		inside[axis] = min(max(point[axis], 0), side)
	}
	return inside
}

// Corners lists a box's corners. Bit n of a corner's index says whether it is high along axis n.
func Corners(low, high []float64) [][]float64 {
	corners := make([][]float64, 1<<len(low))
	for i := range corners {
		corners[i] = slices.Clone(low)
		for axis := range low {
			if i>>axis&1 == 1 {
				corners[i][axis] = high[axis]
			}
		}
	}
	return corners
}

// Frame returns the rectangle of the window around a box.
func (s Viewport) Frame(low, high []float64) r2.Box {
	frame := r2.Box{Min: s.Pixel(low), Max: s.Pixel(low)}
	for _, corner := range Corners(low, high) {
		p := s.Pixel(corner)
		frame.Min = r2.Vec{X: min(frame.Min.X, p.X), Y: min(frame.Min.Y, p.Y)}
		frame.Max = r2.Vec{X: max(frame.Max.X, p.X), Y: max(frame.Max.Y, p.Y)}
	}
	return frame
}

// Zoomed returns the eye magnified by a factor. A plane keeps its point under the pixel.
func (s Viewport) Zoomed(factor float64, pixel r2.Vec) Eye {
	if s.InShot() {
		zoom := min(max(s.Eye.Zoom*factor, 0.2), mostZoom)
		middle := r2.Add(s.corner(), r2.Vec{X: float64(s.Rect.Dx()) / 2, Y: float64(s.Rect.Dy()) / 2})
		anchor := r2.Scale(1/float64(s.Rect.Dx()), r2.Sub(pixel, middle))
		s.Eye.Pan, s.Eye.Zoom = r2.Add(anchor, r2.Scale(zoom/s.Eye.Zoom, r2.Sub(s.Eye.Pan, anchor))), zoom
		return s.Eye
	}
	if !s.Flat() {
		s.Eye.Camera = s.Eye.Camera.Magnify(factor)
		return s.Eye
	}
	anchor := s.Pick(pixel)
	s.Eye.Zoom = min(max(s.Eye.Zoom*factor, 0.2), mostZoom)
	return s.Dragged(r2.Sub(pixel, s.Pixel(anchor)), false)
}

// Dragged returns the eye after a drag, which pans a plane or a shot's picture, and orbits a volume. With shift it pans that too.
func (s Viewport) Dragged(by r2.Vec, shift bool) Eye {
	switch {
	case s.Flat():
		_, scale := s.Project(s.Domain.Extent())
		s.Eye.Pan = r2.Add(s.Eye.Pan, r2.Vec{X: -by.X / scale, Y: by.Y / scale})
	case s.InShot():
		s.Eye.Pan = r2.Add(s.Eye.Pan, r2.Scale(1/float64(s.Rect.Dx()), by))
	case shift:
		center := s.Domain.Extent()
		for axis := range center {
			center[axis] = center[axis]/2 + s.Eye.Camera.Shift[axis]
		}
		for axis, moved := range s.Carry(center, by) {
			s.Eye.Camera.Shift[axis] -= moved - center[axis]
		}
	default:
		turn := math.Pi / float64(s.Rect.Dy())
		s.Eye.Camera = s.Eye.Camera.Orbit(-by.X*turn, by.Y*turn)
	}
	return s.Eye
}
