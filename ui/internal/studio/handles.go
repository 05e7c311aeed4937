package studio

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r2"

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
	Turn        // the angle of what has a path
)

// Handle is something on the canvas that can be dragged.
type Handle struct {
	Slot  document.Slot
	Part  Part
	Pixel r2.Vec
}

// Handles lists what the chosen tool can drag on a viewport.
func (s *Studio) Handles(on viewport.Viewport) []Handle {
	switch {
	case s.Lesson != nil:
	case s.Tools.Tool == Vortex:
		return s.spinHandles(on)
	case s.Tools.Tool == Move:
		return slices.Concat(s.spinHandles(on), s.frameHandles(on), s.guideHandles(on))
	case s.Tools.Tool == Line:
		return s.guideHandles(on)
	case s.Tools.Tool == Source:
		return s.frameHandles(on)
	}
	return nil
}

func (s *Studio) spinHandles(on viewport.Viewport) []Handle {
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
	return handles
}

func (s *Studio) frameHandles(on viewport.Viewport) (handles []Handle) {
	slot, frame, ok := s.Framed(on)
	if !ok {
		return nil
	}
	for _, corner := range frame.Vertices() {
		handles = append(handles, Handle{slot, Corner, corner})
	}
	if s.hasPath(slot) && on.Domain.Dim() == 2 {
		handles = append(handles, Handle{slot, Turn, s.turnKnob(on, slot, frame)})
	}
	return handles
}

// Framed returns the shape that the move tool has its frame around: a selected obstacle, source or figure, or the one at the playhead.
func (s *Studio) Framed(on viewport.Viewport) (slot document.Slot, frame r2.Box, ok bool) {
	if slot = s.Selected; slot.Kind != document.Obstacle && slot.Kind != document.Source && slot.Kind != document.Figure {
		slot = document.At(s.Scene(), s.Step)
	}
	frame, ok = s.frameOf(on, slot)
	if slot.Kind == document.Source { // It does not depend on the flow, so the scene may play on.
		return slot, frame, ok && (s.Tools.Tool == Move || s.Tools.Tool == Source) && s.Lesson == nil
	}
	return slot, frame, ok && s.Tools.Tool == Move && !s.Playing && s.Lesson == nil
}

func (s *Studio) frameOf(on viewport.Viewport, slot document.Slot) (r2.Box, bool) {
	layer := s.Layer(slot)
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

// shapeAt returns the smallest shape that the tool can move and whose frame holds a pixel.
func (s *Studio) shapeAt(on viewport.Viewport, pixel r2.Vec) (found document.Slot) {
	var slots []document.Slot
	for i := range s.Scene().Sources {
		slots = append(slots, document.Slot{Kind: document.Source, Index: i})
	}
	if s.Tools.Tool == Move {
		slots = append(slots, document.At(s.Scene(), s.Step))
		slots = append(slots, figuresAt(s.Scene(), s.Step)...)
	}
	if s.Tools.Tool != Source {
		for i := range s.Scene().Obstacles {
			slots = append(slots, document.Slot{Kind: document.Obstacle, Index: i})
		}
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
	if !caught {
		if handle.Slot = s.shapeAt(on, start); s.Tools.Tool == Move && handle.Slot.Kind <= document.Keyframe {
			s.holdOnGoal()
			handle.Slot = s.shapeAt(on, start)
		}
	}
	switch {
	case !caught && s.Tools.Tool == Vortex, handle.Slot.Kind == document.Nothing && s.Tools.Tool == Source:
		return s.spawn(on, start, held)
	case handle.Slot.Kind == document.Nothing:
		if side, distance := s.SideAt(on, start); distance < max(s.Tools.Reach, 8) {
			handle.Slot = side
		}
	case handle.Slot.Kind == document.Guide:
		return s.dragGuidePoint(on, handle, start)
	case s.hasPath(handle.Slot) && handle.Part != Corner:
		s.Playing = false
		label, change = "key", s.movePose(on, handle, start)
	case !caught:
		change = moveShape(on, handle.Slot, s.Layer(handle.Slot), start)
	case handle.Part == Corner:
		if slot := handle.Slot; slot.Matched(s.Scene()) {
			s.released = func() {
				if !slot.Matched(s.Scene()) {
					s.warn("Match volume is now off, as you have set the keyframe's size.")
				}
			}
		}
		label, change = "scaling", scaleShape(on, handle.Slot, s.Layer(handle.Slot), start)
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

func moveShape(on viewport.Viewport, slot document.Slot, layer Layer, start r2.Vec) reshape {
	return func(s *scene.Scene, pixel r2.Vec) error {
		offset := on.Clamp(on.Carry(layer.Center(), r2.Sub(pixel, start)))
		floats.Sub(offset, layer.Center())
		return slot.Move(s, offset)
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
		return slot.Scale(s, factor)
	}
}
