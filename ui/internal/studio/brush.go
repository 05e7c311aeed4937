package studio

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"backdraft/render"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/paint"
	"backdraft/ui/internal/pose"
	"backdraft/ui/internal/viewport"
)

// BrushRadius is in world units.
func (s *Studio) BrushRadius() float64 {
	d := s.Scene().Domain
	return max(s.Tools.Radius*slices.Min(d.Extent()), 0.75*d.CellSize())
}

func (s *Studio) paint(on viewport.Viewport) grip {
	tint, _ := render.Colors(s.Scene().Look)
	t := s.Tools
	if t.Ground == paint.Shapes {
		s.Hold()
	}
	here := document.At(s.Scene(), s.Step)
	painting, err := paint.Begin(s.Scene(), paint.Brush{
		Radius: s.BrushRadius(), Softness: t.Softness, Flow: t.Flow, Step: s.Step, Erase: t.Tool == Eraser, On: t.Ground,
		Color: [3]float32{float32(tint.R) / 255, float32(tint.G) / 255, float32(tint.B) / 255},
		Share: s.shares.of(s.Scene())[here.Index],
	})
	if s.Failed(err) {
		return nil
	}
	if t.Ground == paint.Shapes && here.Matched(s.Scene()) {
		s.released = func() { s.matchAgain(painting, here) }
	}
	return func(path []r2.Vec) {
		for _, pixel := range path {
			if point := on.Pick(pixel); point != nil {
				painting.To(pose.Vec(point))
			}
		}
		var painted document.Slot
		err := s.Doc.Drag(painting.Label(), func(edited *scene.Scene) (err error) {
			painted, err = painting.Apply(edited)
			return err
		})
		if !errors.Is(err, paint.ErrUntouched) && s.edited(err) {
			s.Selected = painted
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
			_, err := painting.Apply(edited)
			edited.Keyframes[slot.Index].MatchVolume = true
			return err
		})
		s.Say("Match volume scaled the keyframe to the smoke's volume. Untick it to keep the size that you paint.")
	}
}
