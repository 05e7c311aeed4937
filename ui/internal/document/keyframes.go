package document

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"backdraft/sim/scene"
)

// At names the shape that belongs to a step: the smoke at 0, or that of a keyframe which is there or holds there.
// It need not exist yet.
func At(s *scene.Scene, step int) Slot {
	if step == 0 {
		return Slot{Kind: Smoke}
	}
	found := len(s.Keyframes)
	for i, k := range s.Keyframes {
		if k.Shape != nil && k.Step <= step && step <= k.Step+k.Hold && (found > i || k.Step > s.Keyframes[found].Step) {
			found = i
		}
	}
	return Slot{Keyframe, found}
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
		s.Keyframes = append(s.Keyframes, newKeyframe(s, step, shape))
	}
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

// newKeyframe compares opacity where there is a source, as a plume is never of one density.
func newKeyframe(s *scene.Scene, step int, shape *scene.Shape) scene.Keyframe {
	k := scene.Keyframe{Step: step, Weight: 1, Shape: shape}
	if len(s.Sources) > 0 {
		k.Compare, k.MatchVolume = scene.Opacity, shape.Values == nil && !shape.Color
	}
	return k
}

// MoveKeyframe moves a keyframe to a step that has no other goal of its kind. Its hold keeps its length.
func MoveKeyframe(s *scene.Scene, index, step int) error {
	moved := &s.Keyframes[index]
	for i, k := range s.Keyframes {
		if i != index && k.Step == step && (k.Shape == nil) == (moved.Shape == nil) && k.View == moved.View {
			return fmt.Errorf("step %d already has a keyframe", step)
		}
	}
	if last := s.Domain.Steps - moved.Hold; step > last && moved.Hold > 0 {
		return fmt.Errorf("with its hold of %d steps, this keyframe can start no later than step %d", moved.Hold, last)
	}
	moved.Step = step
	return nil
}

// Duplicate copies a keyframe, or the initial smoke, to a step. If that has a shape already,
// the copy goes halfway to the next keyframe, or with none to the end. It starts early enough to keep its hold.
func Duplicate(s *scene.Scene, slot Slot, step int) (Slot, error) {
	var copied scene.Keyframe
	switch {
	case slot.Kind == Smoke && slot.Exists(s):
		copied = newKeyframe(s, 0, s.Smoke.Clone())
	case slot.Kind == Keyframe && slot.Exists(s):
		copied = s.Clone().Keyframes[slot.Index]
	default:
		return slot, errors.New("select a keyframe to duplicate")
	}
	taken := func(step int) bool { return step == 0 || step == copied.Step || At(s, step).Exists(s) }
	last := s.Domain.Steps - copied.Hold
	step = min(step, last)
	if taken(step) {
		step = last
		if _, after := Neighbours(s, copied.Step); after.Kind == Keyframe {
			step = min((copied.Step+copied.Hold+s.Keyframes[after.Index].Step)/2, last)
		}
	}
	if taken(step) {
		return slot, errors.New("there is no room after this keyframe; move the playhead to a free step, and duplicate it again")
	}
	s.Keyframes = append(s.Keyframes, copied)
	return Slot{Keyframe, len(s.Keyframes) - 1}, MoveKeyframe(s, len(s.Keyframes)-1, step)
}

// AddView copies a silhouette to its own step, as seen from a side that has none there yet.
func AddView(s *scene.Scene, index int) (Slot, error) {
	copied := s.Clone().Keyframes[index]
	for _, copied.View = range []scene.View{scene.Front, scene.SideView, scene.Top} {
		if !slices.ContainsFunc(s.Keyframes, func(k scene.Keyframe) bool { return k.Step == copied.Step && k.View == copied.View }) {
			s.Keyframes = append(s.Keyframes, copied)
			return Slot{Keyframe, len(s.Keyframes) - 1}, nil
		}
	}
	return Slot{}, fmt.Errorf("step %d already has all three views", copied.Step)
}

// Neighbours returns the nearest shapes before and after the one at a step. One that is missing is Nothing.
func Neighbours(s *scene.Scene, step int) (before, after Slot) {
	for _, stop := range Stops(s) {
		switch slot := At(s, stop); {
		case stop > 0 && !slot.Exists(s), slot == At(s, step):
		case stop < step:
			before = slot
		default:
			return before, slot
		}
	}
	return before, Slot{}
}

// SetSteps changes the scene's length. Keyframes that end on the last step still do.
func SetSteps(s *scene.Scene, steps int) error {
	was := s.Domain.Steps
	s.Domain.Steps = steps
	for i, k := range s.Keyframes {
		if end := k.Step + k.Hold; end == was {
			s.Keyframes[i].Hold = max(min(k.Hold, steps-1), 0)
			if err := MoveKeyframe(s, i, max(steps-k.Hold, min(steps, 1))); err != nil {
				return err
			}
		} else if end > steps && steps > 0 {
			return fmt.Errorf("there is a keyframe at step %d; move or delete it before shortening the scene to %d steps", end, steps)
		}
	}
	for i, f := range s.Forces { // The mean keeps its share of the time.
		s.Forces[i].From = f.From * max(steps, 0) / was
	}
	return nil
}

// Aimless returns a scene without what has no effect on its flow: its keyframes, its wind's budget,
// its cameras and its look. It shares the rest.
func Aimless(s *scene.Scene) *scene.Scene {
	bare := *s
	bare.Keyframes, bare.Wind.Budget, bare.Cameras, bare.Look = nil, nil, nil, scene.Look{}
	return &bare
}

// SameFlow reports whether two scenes differ at most in what Aimless leaves out.
func SameFlow(a, b *scene.Scene) bool {
	return a != nil && a.Channels() == b.Channels() && reflect.DeepEqual(Aimless(a), Aimless(b))
}
