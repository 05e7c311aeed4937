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
	Vortex
	Ring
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
	}
	return nil
}

// Matched reports whether the thing is a keyframe that is scaled to the smoke's volume.
func (slot Slot) Matched(s *scene.Scene) bool {
	return slot.Kind == Keyframe && slot.Exists(s) && s.Keyframes[slot.Index].MatchVolume
}

// Remove is the Change that deletes the thing.
func (slot Slot) Remove(s *scene.Scene) error {
	if !slot.Exists(s) {
		return errors.New("nothing is selected")
	}
	switch i := slot.Index; slot.Kind {
	case Smoke:
		s.Smoke = nil
		for k := range s.Keyframes {
			s.Keyframes[k].MatchVolume = false
		}
	case Keyframe:
		s.Keyframes = slices.Delete(s.Keyframes, i, i+1)
	case Obstacle:
		s.Obstacles = slices.Delete(s.Obstacles, i, i+1)
	case Vortex:
		s.Vortices = slices.Delete(s.Vortices, i, i+1)
	case Ring:
		s.Rings = slices.Delete(s.Rings, i, i+1)
	}
	return nil
}

// At names the shape that belongs to a step: the smoke at 0, or a keyframe's. It need not exist yet.
func At(s *scene.Scene, step int) Slot {
	if step == 0 {
		return Slot{Kind: Smoke}
	}
	for i, k := range s.Keyframes {
		if k.Step == step && k.Shape != nil {
			return Slot{Keyframe, i}
		}
	}
	return Slot{Keyframe, len(s.Keyframes)}
}

// SetShape gives a step its shape, making a keyframe if there is none.
func SetShape(s *scene.Scene, step int, shape *scene.Shape) error {
	switch slot := At(s, step); {
	case slot.Kind == Smoke && s.Footage != nil:
		return ErrFootageIsSmoke
	case slot.Kind == Smoke:
		s.Smoke = shape
	case slot.Exists(s):
		s.Keyframes[slot.Index].Shape = shape
	default:
		s.Keyframes = append(s.Keyframes, scene.Keyframe{Step: step, Weight: 1, Shape: shape})
	}
	return nil
}

// AddObstacle adds a shape as an obstacle.
func AddObstacle(s *scene.Scene, shape scene.Shape) Slot {
	s.Obstacles = append(s.Obstacles, shape)
	return Slot{Obstacle, len(s.Obstacles) - 1}
}

// MoveKeyframe moves a keyframe to a step that has no other goal of its kind.
func MoveKeyframe(s *scene.Scene, index, step int) error {
	moved := &s.Keyframes[index]
	for i, k := range s.Keyframes {
		if i != index && k.Step == step && (k.Shape == nil) == (moved.Shape == nil) {
			return fmt.Errorf("step %d already has a keyframe", step)
		}
	}
	moved.Step = step
	return nil
}

// Stops lists step 0 and the keyframes' steps, rising.
func Stops(s *scene.Scene) []int {
	stops := []int{0}
	for _, k := range s.Keyframes {
		stops = append(stops, k.Step)
	}
	slices.Sort(stops)
	return slices.Compact(stops)
}

// Neighbours returns the nearest shapes before and after a step. One that is missing is Nothing.
func Neighbours(s *scene.Scene, step int) (before, after Slot) {
	for _, stop := range Stops(s) {
		switch slot := At(s, stop); {
		case stop > 0 && !slot.Exists(s):
		case stop < step:
			before = slot
		case stop > step:
			return before, slot
		}
	}
	return before, Slot{}
}

// SetSteps changes the scene's length. Keyframes on the last step stay on it.
func SetSteps(s *scene.Scene, steps int) error {
	for i, k := range s.Keyframes {
		if k.Step == s.Domain.Steps {
			if err := MoveKeyframe(s, i, steps); err != nil {
				return err
			}
		} else if k.Step > steps && steps > 0 {
			return fmt.Errorf("there is a keyframe at step %d; move or delete it before shortening the scene to %d steps", k.Step, steps)
		}
	}
	s.Domain.Steps = steps
	return nil
}

// Vary ticks or unticks an unknown.
func Vary(s *scene.Scene, unknown scene.Unknown, on bool) {
	s.Solve.Vary = slices.DeleteFunc(s.Solve.Vary, func(u scene.Unknown) bool { return u == unknown })
	if on {
		s.Solve.Vary = append(s.Solve.Vary, unknown)
	}
}

// Driven reports whether anything pushes the fluid after step 0.
func Driven(s *scene.Scene) bool {
	for side := range 2 * s.Domain.Dim() {
		if s.Boundary.Side(side/2, side%2 == 1).Velocity != nil {
			return true
		}
	}
	return s.Wind.Table != nil || len(s.Sources) > 0 || s.Turbulence != nil && s.Turbulence.Strength != 0 ||
		slices.ContainsFunc(s.Domain.Buoyancy, func(b float64) bool { return b != 0 }) ||
		slices.ContainsFunc(s.Obstacles, func(o scene.Shape) bool { return len(o.Body.Path) > 0 })
}

// Still reports whether nothing in the scene can move or change the smoke.
func Still(s *scene.Scene) bool {
	return !Driven(s) && s.Velocity == nil && len(s.Vortices)+len(s.Rings)+s.Solve.Guess == 0 && s.Domain.Fade == 0 && s.Domain.Diffusivity == 0
}
