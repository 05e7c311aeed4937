package studio

import (
	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/viewport"
)

// Beside is what the second pane shows.
type Beside int

// The kinds of second pane.
const (
	Alone Beside = iota
	OtherField
	OtherScheme
	ExactAdjoint // the adjoint velocity less its exact value
)

// View is how the scene is looked at. None of it is saved with the scene.
type View struct {
	Eye    viewport.Eye
	Field  solve.Field
	Beside Beside
	Second solve.Field  // for OtherField
	Scheme scene.Scheme // for OtherScheme
	Glyphs render.Glyphs
	Locked map[solve.Field]render.Range
	Probe  []float64

	Difference                bool // for OtherScheme: the second pane is the first less the other scheme's
	Onion, Targets, Gradients bool
	Footage                   bool // shows under the fields that are measured in it
	Plots                     bool // energy and volume are on show
	Hovered                   bool // the mouse is on the canvas
}

func (v *View) reset(s *scene.Scene) {
	v.Eye, v.Locked, v.Probe = viewport.NewEye(), map[solve.Field]render.Range{}, nil
	v.Field, v.Beside, v.Second, v.Scheme = solve.Smoke, Alone, solve.AdjointSmoke, scene.SemiLagrangian
	if s.Footage != nil {
		v.showFootage(s)
	} else if !document.HasSmoke(s) && !document.Still(s) {
		v.Field, v.Second = solve.Vorticity, solve.AdjointVorticity
	}
}

func (v *View) showFootage(s *scene.Scene) {
	if v.Field, v.Beside, v.Second = solve.Smoke, OtherField, solve.Target; s.Measured() {
		v.Field, v.Second = solve.Vorticity, solve.Pressure
	}
}
