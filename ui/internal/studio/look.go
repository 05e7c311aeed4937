package studio

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"backdraft/sim/scene"
	"backdraft/ui/internal/viewport"
)

// Restyle changes the look, as one moment of a gesture. Nothing is simulated again.
func (s *Studio) Restyle(change func(*scene.Look)) {
	look := s.Scene().Look
	change(&look)
	s.Failed(s.Doc.Restyle(look))
}

// SetLight puts the lamp at a yaw and a pitch, in whole degrees.
func (s *Studio) SetLight(yaw, pitch float64) {
	s.Restyle(func(look *scene.Look) {
		look.Light = &[2]float64{math.Round(math.Remainder(yaw, 360)) + 0, math.Round(min(max(pitch, -90), 90)) + 0}
	})
}

// moveLight takes the lamp half way round for a drag over the pane's height.
func (s *Studio) moveLight(on viewport.Viewport, start r2.Vec) grip {
	if s.Scene().ShownLook().Style != scene.SmokeStyle {
		s.Say("Only the smoke style has a light. Choose it in the Look tab.")
		return nil
	}
	from := *s.Scene().Look.WithDefaults().Light
	return func(path []r2.Vec) {
		by := r2.Scale(180/float64(on.Rect.Dy()), r2.Sub(path[len(path)-1], start))
		s.SetLight(from[0]+by.X, from[1]-by.Y)
	}
}
