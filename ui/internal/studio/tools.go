package studio

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/render"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/paint"
	"backdraft/ui/internal/viewport"
)

// Tool is what the left button does on the canvas.
type Tool int

// The tools.
const (
	Brush Tool = iota
	Eraser
	Obstacle
	Move
	Vortex // places rings in 3D
	Probe
)

// The brush's radius, as a share of the domain's shortest side.
const (
	LeastRadius = 0.002
	MostRadius  = 0.3
)

// Tools is the chosen tool and its settings.
type Tools struct {
	Tool           Tool
	Radius         float64
	EraseObstacles bool
	Reach          float64 // the pixels within which a handle is caught
}

// Choose picks a tool. The eraser works on whatever was last painted.
func (t *Tools) Choose(tool Tool) {
	if t.Tool = tool; tool == Brush || tool == Obstacle {
		t.EraseObstacles = tool == Obstacle
	}
}

// Resize multiplies the brush's radius.
func (t *Tools) Resize(factor float64) { t.Radius = min(max(t.Radius*factor, LeastRadius), MostRadius) }

// Paints reports whether the tool is a kind of brush.
func (t Tools) Paints() bool { return t.Tool <= Obstacle }

// BrushRadius is in world units.
func (s *Studio) BrushRadius() float64 {
	d := s.Scene().Domain
	return max(s.Tools.Radius*slices.Min(d.Extent()), 0.75*d.CellSize())
}

// grip is a gesture on the canvas. It receives the pixels that the mouse has passed since its last call.
type grip func(path []r2.Vec)

// Held says which modifier keys are down.
type Held struct{ Shift, Ctrl bool }

// ViewportAt returns the viewport of the pane under a pixel, or the first one.
func (s *Studio) ViewportAt(pixel r2.Vec) viewport.Viewport {
	rects := s.split(len(s.contents()))
	rect := rects[len(rects)-1]
	if pixel.X < float64(rect.Min.X) || pixel.Y < float64(rect.Min.Y) {
		rect = rects[0]
	}
	return viewport.Viewport{Rect: rect, Domain: s.Scene().Domain, Eye: s.View.Eye}
}

// Press starts the chosen tool's gesture at a pixel.
func (s *Studio) Press(pixel r2.Vec, held Held) {
	s.Release()
	on := s.ViewportAt(pixel)
	switch {
	case s.Tools.Tool == Probe:
		s.grip = func(path []r2.Vec) {
			if point := on.Pick(path[len(path)-1]); on.Holds(point) {
				s.View.Probe = point
			}
		}
	case s.Lesson != nil:
		s.Say("Close the slow motion to edit the scene.")
	case s.Tools.Paints():
		s.grip = s.paint(on)
	default:
		s.grip = s.grab(on, pixel, held)
	}
	if s.Tools.Paints() || s.Tools.Tool == Probe {
		s.Pull([]r2.Vec{pixel})
	}
}

// PressView starts panning or orbiting at a pixel.
func (s *Studio) PressView(pixel r2.Vec, held Held) {
	s.Release()
	on := s.ViewportAt(pixel)
	s.grip = func(path []r2.Vec) {
		on.Eye = s.View.Eye
		s.View.Eye, pixel = on.Dragged(r2.Sub(path[len(path)-1], pixel), held.Shift), path[len(path)-1]
	}
}

// Pull carries the gesture on through some pixels.
func (s *Studio) Pull(path []r2.Vec) {
	if s.grip != nil && len(path) > 0 {
		s.grip(path)
	}
}

// Release ends the gesture, on the canvas or on a widget.
func (s *Studio) Release() {
	if released := s.released; released != nil {
		s.released = nil
		released()
	}
	s.grip = nil
	s.Doc.Finish()
}

// Gripping reports whether a gesture on the canvas is in progress.
func (s *Studio) Gripping() bool { return s.grip != nil }

func (s *Studio) paint(on viewport.Viewport) grip {
	tint, _ := render.Colors(s.Scene().Look)
	obstacles := s.Tools.Tool == Obstacle || s.Tools.Tool == Eraser && s.Tools.EraseObstacles
	if !obstacles {
		s.Hold()
	}
	brush := paint.Brush{
		Radius: s.BrushRadius(), Step: s.Step, Erase: s.Tools.Tool == Eraser, Obstacles: obstacles,
		Color: [3]float32{float32(tint.R) / 255, float32(tint.G) / 255, float32(tint.B) / 255},
	}
	painting, err := paint.Begin(s.Scene(), brush)
	if s.Failed(err) {
		return nil
	}
	if slot := document.At(s.Scene(), s.Step); !obstacles && slot.Matched(s.Scene()) {
		s.released = func() { s.matchAgain(painting, slot) }
	}
	return func(path []r2.Vec) {
		for _, pixel := range path {
			if point := on.Pick(pixel); point != nil {
				point = append(point, 0)
				painting.To(r3.Vec{X: point[0], Y: point[1], Z: point[2]})
			}
		}
		err := s.Doc.Drag(painting.Label(), painting.Apply)
		if !errors.Is(err, paint.ErrUntouched) && s.edited(err) && !brush.Obstacles {
			s.Selected = document.At(s.Scene(), brush.Step)
		}
	}
}

// matchAgain ends a stroke on a keyframe with Match volume, which was held still under the brush.
func (s *Studio) matchAgain(painting *paint.Painting, slot document.Slot) {
	switch {
	case slot.Matched(s.Scene()): // The stroke touched nothing.
	case slot.Shape(s.Scene()).Values.Sum() == 0:
		s.warn("Match volume is now off, as the keyframe is empty.")
	default:
		s.Drag(painting.Label(), func(edited *scene.Scene) error {
			err := painting.Apply(edited)
			edited.Keyframes[slot.Index].MatchVolume = true
			return err
		})
		s.Say("Match volume scaled the keyframe to the smoke's volume. Untick it to keep the size that you paint.")
	}
}

// Delete removes what is selected.
func (s *Studio) Delete() {
	if s.Selected.Exists(s.Scene()) && s.Edit("deletion", s.Selected.Remove) {
		s.Selected = document.Slot{}
	}
}

// Type makes some letters the shape at the playhead, or an obstacle if that is the tool.
func (s *Studio) Type(text string) bool {
	shape, err := scene.TextShape(text)
	return !s.Failed(err) && s.place("letters", shape, s.destination())
}

// destination is where a typed or imported shape goes.
type destination struct {
	tool Tool
	step int
}

func (s *Studio) destination() destination {
	s.Hold()
	return destination{s.Tools.Tool, s.Step}
}

// place adds a shape, and readies it to be moved and scaled.
func (s *Studio) place(label string, shape *scene.Shape, to destination) bool {
	var slot document.Slot
	placed := s.Edit(label, func(edited *scene.Scene) error {
		if to.tool == Obstacle {
			slot = document.AddObstacle(edited, *shape)
			return nil
		}
		slot = document.At(edited, to.step)
		return document.SetShape(edited, to.step, shape)
	})
	if placed {
		s.Selected, s.Tools.Tool = slot, Move
	}
	return placed
}
