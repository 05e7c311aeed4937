package studio

import (
	"encoding/json"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/keep"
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

// View is how the scene is looked at. It is kept with the preferences, not in the scene's file.
type View struct {
	Eye    viewport.Eye
	Field  solve.Field
	Beside Beside
	Second solve.Field  // for OtherField
	Scheme scene.Scheme // for OtherScheme
	Glyphs render.Glyphs
	Locked map[solve.Field]render.Range
	Probe  []float64 `json:"-"`

	Difference                bool // for OtherScheme: the second pane is the first less the other scheme's
	Onion, Targets, Gradients bool
	Footage                   bool // shows under the fields that are measured in it
	Plots                     bool // energy and volume are on show
	Hovered                   bool `json:"-"` // the mouse is on the canvas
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

// See makes a keyframe a silhouette from a side, or with none a solid, and looks from that side.
func (s *Studio) See(keyframe int, view scene.View) {
	changed := s.Edit("view", func(edited *scene.Scene) error {
		edited.Keyframes[keyframe].View = view
		return nil
	})
	if changed && view != "" {
		s.View.Eye.Face(view)
	}
}

// AddView gives a silhouette's step another, from a side that has none yet, and looks from there.
func (s *Studio) AddView(keyframe int) {
	var added document.Slot
	changed := s.Edit("view", func(edited *scene.Scene) (err error) {
		added, err = document.AddView(edited, keyframe)
		return err
	})
	if changed {
		k := s.Scene().Keyframes[added.Index]
		s.Seek(k.Step)
		s.Selected = added
		s.View.Eye.Face(k.View)
	}
}

// keptView is how a file was last looked at.
type keptView struct {
	View       View
	Step       int
	Dimensions int
}

// keepView notes the view of a document that has a file. A read-only home is no reason to trouble the user.
func (s *Studio) keepView() {
	if s.Doc == nil || s.Doc.Path() == "" {
		return
	}
	if text, err := json.Marshal(keptView{s.View, s.Step, s.Scene().Domain.Dim()}); err == nil {
		_ = keep.WriteView(s.folder, s.Doc.Path(), text)
	}
}

// restoreView goes back to the view that the document's file last had, unless that no longer suits the scene.
func (s *Studio) restoreView() {
	var kept keptView
	now := s.Scene()
	if json.Unmarshal(keep.ReadView(s.folder, s.Doc.Path()), &kept) != nil || kept.Dimensions != now.Domain.Dim() {
		return
	}
	v := kept.View
	_, first := render.Describe(v.Field, kept.Dimensions)
	_, second := render.Describe(v.Second, kept.Dimensions)
	if !first || !second || v.Locked == nil || !v.Eye.Sound() {
		return
	}
	if v.Beside == ExactAdjoint && !KnowsAdjoint(now) {
		v.Beside = Alone
	}
	s.View, s.Step = v, min(max(kept.Step, 0), now.Domain.Steps)
}
