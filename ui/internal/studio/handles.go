package studio

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/viewport"
)

// Part is what dragging a handle changes.
type Part int

// The parts.
const (
	Center Part = iota
	Rim         // the radius
	Goal        // a vortex's target
	Tip         // a ring's direction
	Corner      // a shape's size
)

// Handle is something on the canvas that can be dragged.
type Handle struct {
	Slot  document.Slot
	Part  Part
	Pixel r2.Vec
}

// Handles lists what the chosen tool can drag on a viewport.
func (s *Studio) Handles(on viewport.Viewport) []Handle {
	if s.Tools.Tool != Move && s.Tools.Tool != Vortex || s.Lesson != nil {
		return nil
	}
	var handles []Handle
	for i, v := range s.Scene().Vortices {
		slot := document.Slot{Kind: document.Vortex, Index: i}
		center, scale := on.Project(v.Center)
		if handles = append(handles, Handle{slot, Center, center}); slot == s.Selected {
			handles = append(handles, Handle{slot, Rim, r2.Add(center, r2.Vec{X: v.Radius * scale})})
		}
		if v.Target != nil {
			handles = append(handles, Handle{slot, Goal, on.Pixel(v.Target)})
		}
	}
	for i, r := range s.Scene().Rings {
		slot, center := document.Slot{Kind: document.Ring, Index: i}, on.Pixel(r.Center)
		if handles = append(handles, Handle{slot, Center, center}); slot == s.Selected {
			widest := slices.MaxFunc(RingRim(on, r), func(a, b r2.Vec) int {
				return cmp.Compare(r2.Norm(r2.Sub(a, center)), r2.Norm(r2.Sub(b, center)))
			})
			handles = append(handles, Handle{slot, Rim, widest}, Handle{slot, Tip, on.Pixel(RingTip(r))})
		}
	}
	if slot, frame, ok := s.Framed(on); ok {
		for _, corner := range frame.Vertices() {
			handles = append(handles, Handle{slot, Corner, corner})
		}
	}
	return handles
}

// RingRim returns the pixels of a ring's centre line.
func RingRim(on viewport.Viewport, r scene.Ring) []r2.Vec {
	normal := r3.Unit(r3.Vec{X: r.Normal[0], Y: r.Normal[1], Z: r.Normal[2]})
	spoke := r3.Cross(normal, r3.Vec{Y: 1})
	if r3.Norm(spoke) < 0.1 {
		spoke = r3.Cross(normal, r3.Vec{X: 1})
	}
	rim := make([]r2.Vec, 48)
	for i := range rim {
		v := r3.Rotate(r3.Scale(r.Radius, r3.Unit(spoke)), 2*math.Pi*float64(i)/float64(len(rim)), normal)
		rim[i] = on.Pixel([]float64{r.Center[0] + v.X, r.Center[1] + v.Y, r.Center[2] + v.Z})
	}
	return rim
}

// RingTip is the end of the arrow that shows which way a ring travels.
func RingTip(r scene.Ring) []float64 {
	return floats.AddScaledTo(make([]float64, 3), r.Center, 0.7*r.Radius/floats.Norm(r.Normal, 2), r.Normal)
}

// Framed returns the shape that the move tool has its frame around: a selected obstacle, or the one at the playhead.
func (s *Studio) Framed(on viewport.Viewport) (slot document.Slot, frame r2.Box, ok bool) {
	if slot = s.Selected; slot.Kind != document.Obstacle {
		slot = document.At(s.Scene(), s.Step)
	}
	frame, ok = s.frameOf(on, slot)
	return slot, frame, ok && s.Tools.Tool == Move && !s.Playing && s.Lesson == nil
}

func (s *Studio) frameOf(on viewport.Viewport, slot document.Slot) (r2.Box, bool) {
	layer := s.Sketch.Layers[slot]
	if layer.Low == nil || slot.Shape(s.Scene()) == nil {
		return r2.Box{}, false
	}
	return on.Frame(layer.Low, layer.High), true
}

// HandleAt returns the handle nearest to a pixel, if one is within reach.
func (s *Studio) HandleAt(on viewport.Viewport, pixel r2.Vec) (nearest Handle, ok bool) {
	reach := max(s.Tools.Reach, 8)
	for _, h := range s.Handles(on) {
		if distance := r2.Norm(r2.Sub(h.Pixel, pixel)); distance < reach {
			nearest, ok, reach = h, true, distance
		}
	}
	return nearest, ok
}

// shapeAt returns the smallest shape whose frame holds a pixel.
func (s *Studio) shapeAt(on viewport.Viewport, pixel r2.Vec) (found document.Slot) {
	slots := []document.Slot{document.At(s.Scene(), s.Step)}
	for i := range s.Scene().Obstacles {
		slots = append(slots, document.Slot{Kind: document.Obstacle, Index: i})
	}
	least := math.Inf(1)
	for _, slot := range slots {
		if frame, ok := s.frameOf(on, slot); ok && frame.Contains(pixel) && frame.Size().X*frame.Size().Y < least {
			found, least = slot, frame.Size().X*frame.Size().Y
		}
	}
	return found
}

// reshape changes a scene for a mouse that has reached a pixel.
type reshape func(s *scene.Scene, pixel r2.Vec) error

func (s *Studio) grab(on viewport.Viewport, start r2.Vec, held Held) grip {
	handle, caught := s.HandleAt(on, start)
	label, change := "move", reshape(nil)
	switch {
	case !caught && s.Tools.Tool == Vortex:
		return s.spawn(on, start, held)
	case !caught:
		s.Hold()
		if handle.Slot = s.shapeAt(on, start); handle.Slot.Kind != document.Nothing {
			change = moveShape(on, handle.Slot, s.Sketch.Layers[handle.Slot], start)
		}
	case handle.Part == Corner:
		if slot := handle.Slot; slot.Matched(s.Scene()) {
			s.released = func() {
				if !slot.Matched(s.Scene()) {
					s.warn("Match volume is now off, as you have set the keyframe's size.")
				}
			}
		}
		label, change = "scaling", scaleShape(on, handle.Slot, s.Sketch.Layers[handle.Slot], start)
	case handle.Slot.Kind == document.Ring:
		change = moveRing(on, handle, start)
	default:
		if held.Ctrl {
			handle.Part = Goal
		}
		change = moveVortex(on, handle, start)
	}
	if s.Selected = handle.Slot; change == nil {
		return nil
	}
	return func(path []r2.Vec) {
		s.Drag(label, func(edited *scene.Scene) error { return change(edited, path[len(path)-1]) })
	}
}

// spawn places a vortex or a ring. Dragging on sets its radius.
func (s *Studio) spawn(on viewport.Viewport, start r2.Vec, held Held) grip {
	center, now := on.Pick(start), s.Scene()
	if !on.Holds(center) {
		s.Selected = document.Slot{}
		return nil
	}
	side, spin := slices.Min(now.Domain.Extent()), 1.0
	if held.Shift {
		spin = -1
	}
	slot := document.Slot{Kind: document.Vortex, Index: len(now.Vortices)}
	if now.Domain.Dim() == 3 {
		slot = document.Slot{Kind: document.Ring, Index: len(now.Rings)}
	}
	place := func(path []r2.Vec) {
		pixel := path[len(path)-1]
		sized := func(usual float64) float64 {
			if r2.Norm(r2.Sub(pixel, start)) < 6 {
				return usual * side
			}
			return radiusTo(on, center, pixel)
		}
		placed := s.Drag("placing", func(edited *scene.Scene) error {
			if slot.Kind == document.Ring {
				r := scene.NewRing(center...)
				r.Radius, r.Core, r.Normal[0], r.Circulation = sized(r.Radius), r.Core*side, spin, r.Circulation*side*side
				edited.Rings = append(edited.Rings, r)
			} else {
				v := scene.NewVortex(center...)
				v.Radius, v.Strength = sized(v.Radius), v.Strength*spin*side*side
				edited.Vortices = append(edited.Vortices, v)
			}
			return nil
		})
		if placed {
			s.Selected = slot
		}
	}
	place([]r2.Vec{start})
	return place
}

func radiusTo(on viewport.Viewport, center []float64, pixel r2.Vec) float64 {
	at, scale := on.Project(center)
	return max(r2.Norm(r2.Sub(pixel, at))/scale, on.Domain.CellSize())
}

func moveVortex(on viewport.Viewport, handle Handle, start r2.Vec) reshape {
	return func(s *scene.Scene, pixel r2.Vec) error {
		switch v := &s.Vortices[handle.Slot.Index]; handle.Part {
		case Rim:
			v.Radius = radiusTo(on, v.Center, pixel)
		case Goal:
			v.Target = on.Clamp(on.Pick(pixel))
		default:
			v.Center = on.Clamp(on.Carry(v.Center, r2.Sub(pixel, start)))
		}
		return nil
	}
}

func moveRing(on viewport.Viewport, handle Handle, start r2.Vec) reshape {
	return func(s *scene.Scene, pixel r2.Vec) error {
		switch r := &s.Rings[handle.Slot.Index]; handle.Part {
		case Rim:
			r.Radius = radiusTo(on, r.Center, pixel)
		case Tip:
			normal := on.Carry(RingTip(*r), r2.Sub(pixel, start))
			if floats.Sub(normal, r.Center); floats.Norm(normal, 2) > 0 {
				floats.ScaleTo(r.Normal, 1/floats.Norm(normal, 2), normal)
			}
		default:
			r.Center = on.Clamp(on.Carry(r.Center, r2.Sub(pixel, start)))
		}
		return nil
	}
}

func moveShape(on viewport.Viewport, slot document.Slot, layer Layer, start r2.Vec) reshape {
	return func(s *scene.Scene, pixel r2.Vec) error {
		offset := on.Clamp(on.Carry(layer.Center(), r2.Sub(pixel, start)))
		floats.Sub(offset, layer.Center())
		return slot.Shape(s).Move(s.Domain, offset)
	}
}

func scaleShape(on viewport.Viewport, slot document.Slot, layer Layer, start r2.Vec) reshape {
	pivot := on.Pixel(layer.Center())
	return func(s *scene.Scene, pixel r2.Vec) error {
		shape, factor := slot.Shape(s), max(r2.Norm(r2.Sub(pixel, pivot)), 4)/max(r2.Norm(r2.Sub(start, pivot)), 4)
		if slot.Kind == document.Keyframe && s.Keyframes[slot.Index].MatchVolume {
			// Go on from the size on show, which is not the shape's own.
			low, high, err := shape.Bounds(s.Domain)
			if err != nil {
				return err
			}
			factor *= floats.Distance(layer.Low, layer.High, 2) / floats.Distance(low, high, 2)
			s.Keyframes[slot.Index].MatchVolume = false
		}
		return shape.Scale(s.Domain, factor)
	}
}
