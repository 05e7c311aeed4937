package document

import (
	"errors"
	"fmt"
	"slices"

	"backdraft/sim/scene"
)

// Kind is a kind of thing in a scene.
type Kind int

// The things that can be selected.
const (
	Nothing Kind = iota
	Smoke
	Keyframe
	Obstacle
	Source
	Guide
	Figure // that the smoke follows
	Vortex
	Ring
	Side // its index is twice the axis, plus 1 for the upper one
	// These two are only painted and drawn.
	Kept // what must stay of the obstacle with its index
	Mask
)

// Slot names one thing in a scene.
type Slot struct {
	Kind  Kind
	Index int
}

// ErrFootageIsSmoke refuses an edit of the initial smoke where footage gives it.
var ErrFootageIsSmoke = errors.New("the footage's first frame is the initial smoke; remove the footage to edit the smoke")

// Exists reports whether the scene has the thing.
func (slot Slot) Exists(s *scene.Scene) bool {
	switch slot.Kind {
	case Smoke:
		return s.Smoke != nil
	case Keyframe:
		return slot.Index < len(s.Keyframes)
	case Obstacle:
		return slot.Index < len(s.Obstacles)
	case Source:
		return slot.Index < len(s.Sources)
	case Guide:
		return slot.Index < len(s.Guides)
	case Figure:
		return slot.Index < len(s.Follows)
	case Side:
		return slot.Index < 2*s.Domain.Dim()
	case Vortex:
		return slot.Index < len(s.Vortices)
	case Ring:
		return slot.Index < len(s.Rings)
	}
	return false
}

// Shape returns the thing's shape, or nil if it has none.
func (slot Slot) Shape(s *scene.Scene) *scene.Shape {
	switch {
	case !slot.Exists(s):
		return nil
	case slot.Kind == Smoke:
		return s.Smoke
	case slot.Kind == Keyframe:
		return s.Keyframes[slot.Index].Shape
	case slot.Kind == Obstacle:
		return &s.Obstacles[slot.Index]
	case slot.Kind == Source:
		return s.Sources[slot.Index].Shape
	case slot.Kind == Figure:
		return s.Follows[slot.Index].Shape
	}
	return nil
}

// Name names a shape in the middle of a sentence.
func (slot Slot) Name(s *scene.Scene) string {
	switch {
	case slot.Kind == Keyframe && slot.Exists(s):
		return fmt.Sprint("keyframe ", s.Keyframes[slot.Index].Step)
	case slot.Kind == Source:
		return "the source"
	case slot.Kind == Figure:
		return "the figure"
	}
	return "the initial smoke"
}

// Move shifts the thing's shape, and with an obstacle the parts that must stay.
func (slot Slot) Move(s *scene.Scene, offset []float64) error {
	shape := slot.Shape(s)
	if keep := shape.Body.Keep; keep != nil {
		return errors.Join(shape.Move(s.Domain, offset), keep.Move(s.Domain, offset))
	}
	return shape.Move(s.Domain, offset)
}

// Scale is Move for a change of size about the shape's middle.
func (slot Slot) Scale(s *scene.Scene, factor float64) error {
	shape := slot.Shape(s)
	if keep := shape.Body.Keep; keep != nil {
		low, high, err := shape.Bounds(s.Domain)
		keptLow, keptHigh, keptErr := keep.Bounds(s.Domain)
		if err := errors.Join(err, keptErr); err != nil {
			return err
		}
		offset := make([]float64, len(low))
		for axis := range offset {
			offset[axis] = (factor - 1) * (keptLow[axis] + keptHigh[axis] - low[axis] - high[axis]) / 2
		}
		if err := errors.Join(keep.Scale(s.Domain, factor), keep.Move(s.Domain, offset)); err != nil {
			return err
		}
	}
	return shape.Scale(s.Domain, factor)
}

// Matched reports whether the thing is a keyframe that is scaled to the smoke's volume.
func (slot Slot) Matched(s *scene.Scene) bool {
	return slot.Kind == Keyframe && slot.Exists(s) && s.Keyframes[slot.Index].MatchVolume
}

// Remove is the Change that deletes the thing. A side becomes a slip wall.
func (slot Slot) Remove(s *scene.Scene) error {
	if !slot.Exists(s) {
		return errors.New("nothing is selected")
	}
	switch i := slot.Index; slot.Kind {
	case Smoke:
		s.Smoke = nil
	case Keyframe:
		s.Keyframes = slices.Delete(s.Keyframes, i, i+1)
	case Obstacle:
		RemoveObstacle(s, i)
	case Source:
		s.Sources = slices.Delete(s.Sources, i, i+1)
	case Guide:
		s.Guides = slices.Delete(s.Guides, i, i+1)
	case Figure:
		s.Follows = slices.Delete(s.Follows, i, i+1)
	case Side:
		SetSide(s, i, scene.Slip)
	case Vortex:
		s.Vortices = slices.Delete(s.Vortices, i, i+1)
	case Ring:
		s.Rings = slices.Delete(s.Rings, i, i+1)
	}
	for k := 0; k < len(s.Keyframes) && !HasSmoke(s); k++ {
		s.Keyframes[k].MatchVolume = false
	}
	return nil
}

// Vary ticks or unticks an unknown.
func Vary(s *scene.Scene, unknown scene.Unknown, on bool) {
	s.Solve.Vary = slices.DeleteFunc(s.Solve.Vary, func(u scene.Unknown) bool { return u == unknown })
	if on {
		s.Solve.Vary = append(s.Solve.Vary, unknown)
	}
}

// HasSmoke reports whether there is smoke at any step.
func HasSmoke(s *scene.Scene) bool {
	return s.Smoke != nil || s.Footage != nil || len(s.Sources)+len(s.Follows) > 0
}

// Still reports whether nothing in the scene can move or change the smoke.
func Still(s *scene.Scene) bool {
	return !s.Driven() && !s.Measured() && s.Wind.Table == nil && s.Velocity == nil && len(s.Vortices)+len(s.Rings)+s.Solve.Guess == 0
}

// Coarse returns a copy of a scene with its cells halved until no side has more than so many, as far as they divide.
func Coarse(s *scene.Scene, most int) *scene.Scene {
	s = s.Clone()
	for cells := s.Domain.Cells; slices.Max(cells) > most && !slices.ContainsFunc(cells, func(n int) bool { return n%2 == 1 || n < 16 }); {
		for axis := range cells {
			cells[axis] /= 2
		}
	}
	return s
}
