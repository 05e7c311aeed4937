package studio

import (
	"gonum.org/v1/gonum/spatial/r2"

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
	Source
	Sides
	Line // draws guides and paths
)

// The brush's radius, as a share of the domain's shortest side.
const (
	LeastRadius = 0.002
	MostRadius  = 0.3
)

// Tools is the chosen tool and its settings.
type Tools struct {
	Tool                   Tool
	Radius, Softness, Flow float64
	Ground                 paint.Ground // that the brushes and the eraser work on
	Reach                  float64      // the pixels within which a handle is caught
}

// Choose picks a tool. The eraser works on whatever was last painted.
func (t *Tools) Choose(tool Tool) {
	t.Tool = tool
	if ground, lays := map[Tool]paint.Ground{Brush: paint.Shapes, Obstacle: paint.Obstacles}[tool]; lays {
		t.Ground = ground
	}
}

// Resize multiplies the brush's radius.
func (t *Tools) Resize(factor float64) { t.Radius = min(max(t.Radius*factor, LeastRadius), MostRadius) }

// Paints reports whether the tool is a kind of brush.
func (t Tools) Paints() bool { return t.Tool <= Obstacle }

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
	return s.viewport(rect)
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
	case s.Tools.Tool == Sides:
		s.Selected, _ = s.SideAt(on, pixel)
	case s.Tools.Tool == Line:
		s.grip = s.drawLine(on, pixel)
	default:
		s.grip = s.grab(on, pixel, held)
	}
	if s.Tools.Paints() || s.Tools.Tool == Probe {
		s.Pull([]r2.Vec{pixel})
	}
}

// PressView starts panning or orbiting at a pixel, or with Ctrl moving the light.
func (s *Studio) PressView(pixel r2.Vec, held Held) {
	s.Release()
	on := s.ViewportAt(pixel)
	if held.Ctrl {
		s.grip = s.moveLight(on, pixel)
		return
	}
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

// Delete removes what is selected.
func (s *Studio) Delete() {
	if s.Selected.Exists(s.Scene()) && s.Edit("deletion", s.Selected.Remove) {
		s.Selected = document.Slot{}
	}
}

// Duplicate copies the selected keyframe to the playhead, or else to a free step after it.
func (s *Studio) Duplicate() {
	slot := s.Selected
	if s.Edit("duplicate", func(edited *scene.Scene) (err error) {
		slot, err = document.Duplicate(edited, slot, s.Step)
		return err
	}) {
		s.Seek(s.Scene().Keyframes[slot.Index].Step)
		s.Selected = slot
	}
}

// Type makes some letters the shape at the playhead, or an obstacle or a source if that is the tool.
func (s *Studio) Type(text string) bool {
	shape, err := scene.TextShape(text)
	return !s.Failed(err) && s.place("letters", shape, s.destination())
}

// destination is where a typed or imported shape goes.
type destination struct {
	tool Tool
	step int
	slot document.Slot // the selection, which chooses among the silhouettes at one step
}

func (s *Studio) destination() destination {
	s.Hold()
	return destination{s.Tools.Tool, s.Step, s.Selected}
}

// place adds a shape, and readies it to be moved and scaled.
func (s *Studio) place(label string, shape *scene.Shape, to destination) bool {
	var slot document.Slot
	before := s.Scene()
	placed := s.Edit(label, func(edited *scene.Scene) error {
		switch slot = to.slot; {
		case to.tool == Obstacle:
			slot = document.AddObstacle(edited, *shape)
		case to.tool == Source:
			slot = document.AddSource(edited, shape)
		case slot.Kind == document.Keyframe && slot.Shape(edited) != nil && edited.Keyframes[slot.Index].Step == to.step:
			edited.Keyframes[slot.Index].Shape = shape
		default:
			slot = document.At(edited, to.step)
			return document.SetShape(edited, to.step, shape)
		}
		return nil
	})
	if placed {
		s.Selected, s.Tools.Tool = slot, Move
	}
	if placed && to.tool == Source {
		s.placedSource(before)
	}
	return placed
}
