//go:build !nogui

package ui

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

func (w *window) smokeTab() {
	w.airSettings()
	w.heading("Sources")
	if len(w.Scene().Sources) == 0 {
		paragraph(dimColor, "Choose the Source tool, and click on the canvas, type letters or import a shape.")
	}
	for i, source := range w.Scene().Sources {
		slot := document.Slot{Kind: document.Source, Index: i}
		w.needLetters(describe(source.Shape))
		if line(fmt.Sprint("source", i), describe(source.Shape), "rate "+figure(source.Rate), w.Selected == slot, share(1)) {
			w.Selected = slot
		}
	}
	if slot := w.Selected; slot.Kind == document.Source && slot.Exists(w.Scene()) {
		imgui.PushIDInt(int32(slot.Index))
		w.sourceDetails(slot.Index)
		imgui.PopID()
	}
}

// airSettings are those that act on all the smoke.
func (w *window) airSettings() {
	now := w.Scene()
	dim, side, lift := now.Domain.Dim(), slices.Min(now.Domain.Extent()), 0.0
	if now.Domain.Buoyancy != nil {
		lift = now.Domain.Buoyancy[1]
	}
	imgui.Spacing()
	dialOf(w, "Buoyancy", "The upward acceleration for each unit of smoke. Below 0 the smoke sinks.", lift, -2*side, 2*side, func(s *scene.Scene, value float64) {
		if s.Domain.Buoyancy == nil {
			s.Domain.Buoyancy = make([]float64, dim)
		}
		s.Domain.Buoyancy[1] = value
	})
	dial(w, "Fade", "How fast the smoke thins away: by a factor of e in 1 / this many seconds.", 0, 2, func(s *scene.Scene) *float64 { return &s.Domain.Fade })
	dial(w, "Diffusion", "How fast the smoke blurs.", 0, 1e-3*side*side, func(s *scene.Scene) *float64 { return &s.Domain.Diffusivity })
	stir := *cmp.Or(now.Turbulence, &scene.Turbulence{Size: 0.08 * side, Seed: 1})
	dialOf(w, "Turbulence", "The typical acceleration of a random stirring, where there is smoke.", stir.Strength, 0, 2*side, func(s *scene.Scene, value float64) {
		s.Turbulence = &scene.Turbulence{Strength: value, Size: stir.Size, Seed: stir.Seed}
	})
	if now.Turbulence != nil && w.Scene().Turbulence != nil {
		dial(w, "Eddy size", "Of the stirring's largest eddies.", 0.02*side, 0.4*side, func(s *scene.Scene) *float64 { return &s.Turbulence.Size })
		row("", "")
		if button("Stir another way", share(1), "Take the next random seed.") {
			w.edit("seed", func(s *scene.Scene) { s.Turbulence.Seed++ })
		}
	}
}

func (w *window) sourceDetails(i int) {
	dial(w, "Rate", "The smoke that it emits in a second.", 0, 15, func(s *scene.Scene) *float64 { return &s.Sources[i].Rate })
	setting(w, "Start", "In seconds.", func(s *scene.Scene) *float64 { return &s.Sources[i].Start })
	optional(w, "Stop", "In seconds.", "never", func(s *scene.Scene) **float64 { return &s.Sources[i].Stop })
	source := w.Scene().Sources[i]
	if tick("Blows", source.Velocity != nil, "Drive the fluid inside it to a velocity.") {
		w.edit("velocity", func(s *scene.Scene) {
			if s.Sources[i].Velocity = nil; source.Velocity == nil {
				s.Sources[i].Velocity = []float64{0, 0.3 * slices.Min(s.Domain.Extent()), 0}[:s.Domain.Dim()]
			}
		})
	}
	imgui.SameLineV(em(6.2), 0)
	if tick("Has a colour", source.Tint != "", "Emit smoke of its own colour, which mixes with that of the others.") {
		assign(w, "colour", func(s *scene.Scene) *string { return &s.Sources[i].Tint }, map[bool]string{true: "#ff7a3c"}[source.Tint == ""])
	}
	if source.Tint != "" {
		imgui.SameLine()
		if color, changed := swatch("##tint", source.Tint); changed {
			w.Drag("colour", func(s *scene.Scene) error {
				s.Sources[i].Tint = color
				return nil
			})
		}
	}
	if w.Scene().Sources[i].Velocity != nil {
		settings(w, "Velocity", "", func(s *scene.Scene) []float64 { return s.Sources[i].Velocity })
	}
	if button("Delete", share(1), "") {
		w.Delete()
	}
}
