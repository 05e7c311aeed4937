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
	w.heatSettings()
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
	w.guideList()
}

// airSettings are those that act on all the smoke.
func (w *window) airSettings() {
	now := w.Scene()
	side := slices.Min(now.Domain.Extent())
	imgui.Spacing()
	w.keyedDial(keyed{
		Value: "domain.buoyancy", name: "Buoyancy", about: "The upward acceleration for each unit of smoke. Below 0 the smoke sinks.",
		unset: make([]float64, now.Domain.Dim()),
	}, 1, -2*side, 2*side)
	w.keyedDial(keyed{Value: "domain.fade", name: "Fade", about: "How fast the smoke thins away: by a factor of e in 1 / this many seconds."}, 0, 0, 2)
	w.keyedDial(keyed{Value: "domain.diffusivity", name: "Diffusion", about: "How fast the smoke blurs."}, 0, 0, 1e-3*side*side)
	w.keyedDial(keyed{
		Value: "turbulence.strength", name: "Turbulence", about: "The typical acceleration of a random stirring, where there is smoke.",
		unset: []float64{0}, give: func(s *scene.Scene) {
			s.Turbulence = cmp.Or(s.Turbulence, &scene.Turbulence{Size: 0.08 * side, Seed: 1})
		},
	}, 0, 0, 2*side)
	if now.Turbulence != nil && w.Scene().Turbulence != nil {
		dial(w, "Eddy size", "Of the stirring's largest eddies.", 0.02*side, 0.4*side, func(s *scene.Scene) *float64 { return &s.Turbulence.Size })
		row("", "")
		if button("Stir another way", share(1), "Take the next random seed.") {
			w.edit("seed", func(s *scene.Scene) { s.Turbulence.Seed++ })
		}
	}
}

func (w *window) heatSettings() {
	if tick("Heat", w.Scene().Heat != nil, "Give the fluid a temperature, which sources raise and which lifts it.") {
		w.edit("heat", func(s *scene.Scene) {
			if s.Heat != nil {
				s.Heat = nil
				return
			}
			s.Heat = &scene.Heat{Buoyancy: []float64{0, 1, 0}[:s.Domain.Dim()]}
		})
	}
	if heat := w.Scene().Heat; heat != nil && heat.Buoyancy != nil {
		settings(w, "Lift", "The acceleration for each degree.", func(s *scene.Scene) []float64 { return s.Heat.Buoyancy })
	}
	if w.Scene().Heat != nil {
		setting(w, "Conduction", "The diffusivity of heat.", func(s *scene.Scene) *float64 { return &s.Heat.Diffusivity })
		setting(w, "Cooling", "It cools by a factor of e in 1 / this many seconds.", func(s *scene.Scene) *float64 { return &s.Heat.Cooling })
	}
}

func (w *window) sourceDetails(i int) {
	value := func(key string) document.Value { return document.Value(fmt.Sprintf("source.%d.%s", i, key)) }
	w.keyedDial(keyed{Value: value("rate"), name: "Rate", about: "The smoke that it emits in a second."}, 0, 0, 15)
	setting(w, "Start", "In seconds.", func(s *scene.Scene) *float64 { return &s.Sources[i].Start })
	optional(w, "Stop", "In seconds.", "never", func(s *scene.Scene) **float64 { return &s.Sources[i].Stop })
	optional(w, "Temperature", "What it heats the fluid inside to.", "none", func(s *scene.Scene) **float64 { return &s.Sources[i].Temperature })
	source := w.Scene().Sources[i]
	if source.Shape.Moves() {
		w.sequenceSettings(document.Slot{Kind: document.Source, Index: i})
	}
	if tick("Blows", source.Velocity != nil, "Drive the fluid inside it to a velocity.") {
		w.edit("velocity", func(s *scene.Scene) {
			s.Sources[i].Velocity, s.Sources[i].VelocityCurve = nil, nil
			if source.Velocity == nil {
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
		w.keyedVector(keyed{Value: value("velocity"), name: "Velocity"})
	}
	w.keySettings(document.Slot{Kind: document.Source, Index: i})
	if len(w.Scene().Sources[i].Path) > 1 {
		w.keyedDial(keyed{Value: value("inherit"), name: "Inherit", about: "The share of its own velocity that it hands on to the fluid."}, 0, 0, 1)
	}
	if button("Delete", share(1), "") {
		w.Delete()
	}
}
