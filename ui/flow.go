//go:build !nogui

package ui

import (
	"fmt"

	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/studio"
)

func (w *window) flowTab() {
	w.sideList()
	now := w.Scene()
	if now.Domain.Dim() == 2 {
		w.heading("Vortices")
		w.spinList(document.Vortex, len(now.Vortices), "Choose the Vortex tool, and click on the canvas.", func(i int) (string, float64) {
			return figures(now.Vortices[i].Center), now.Vortices[i].Strength
		})
	} else {
		w.heading("Vortex rings")
		w.spinList(document.Ring, len(now.Rings), "Choose the Ring tool, and click in the box.", func(i int) (string, float64) {
			return figures(now.Rings[i].Center), now.Rings[i].Circulation
		})
	}
	if slot := w.Selected; slot.Exists(w.Scene()) && (slot.Kind == document.Vortex || slot.Kind == document.Ring) {
		imgui.PushIDStr(fmt.Sprint(slot))
		if slot.Kind == document.Vortex {
			w.vortexDetails(slot.Index)
		} else {
			w.ringDetails(slot.Index)
		}
		if button("Delete", share(1), "") {
			w.Delete()
		}
		imgui.PopID()
	}
	w.velocities()
}

func (w *window) spinList(kind document.Kind, count int, hint string, facts func(int) (place string, strength float64)) {
	if count == 0 {
		paragraph(dimColor, hint)
		return
	}
	columns("Place", "Strength")
	height := (imgui.FrameHeightWithSpacing() - em(0.25)) * min(float32(count), 4)
	if imgui.BeginChildStrV("spins", vec(0, height), 0, 0) {
		for i := range count {
			slot := document.Slot{Kind: kind, Index: i}
			if place, strength := facts(i); line(fmt.Sprint(i), place, figure(strength), w.Selected == slot, share(1)) {
				w.Selected, w.listedSlot = slot, slot
				w.Tools.Choose(studio.Vortex)
			}
			if slot == w.Selected && slot != w.listedSlot {
				w.listedSlot = slot
				imgui.SetScrollHereY()
			}
		}
	}
	imgui.EndChild()
}

func (w *window) vortexDetails(i int) {
	point(w, "Centre", "", func(s *scene.Scene) []float64 { return s.Vortices[i].Center })
	setting(w, "Strength", "A positive one turns anticlockwise. Far away, the speed is this over the distance.", func(s *scene.Scene) *float64 { return &s.Vortices[i].Strength })
	setting(w, "Radius", "Of its core. The knob on its rim can also be dragged.", func(s *scene.Scene) *float64 { return &s.Vortices[i].Radius })
	flag(w, "Fixed", "A solve never varies it.", func(s *scene.Scene) *bool { return &s.Vortices[i].Fixed })
	imgui.SameLine()
	if tick("Has a target", w.Scene().Vortices[i].Target != nil, "A goal: be there at the last step. Ctrl+drag from the vortex also gives it one.") {
		w.Edit("target", func(s *scene.Scene) error {
			if v, extent := &s.Vortices[i], s.Domain.Extent(); v.Target != nil {
				v.Target = nil
			} else if v.Target = []float64{0.75 * extent[0], 0.5 * extent[1]}; v.Center[0] > 0.5*extent[0] {
				v.Target[0] = 0.25 * extent[0]
			}
			return nil
		})
	}
	if w.Scene().Vortices[i].Target != nil {
		point(w, "Target", "", func(s *scene.Scene) []float64 { return s.Vortices[i].Target })
	}
}

func (w *window) ringDetails(i int) {
	point(w, "Centre", "", func(s *scene.Scene) []float64 { return s.Rings[i].Center })
	settings(w, "Direction", "The way that it travels.", func(s *scene.Scene) []float64 { return s.Rings[i].Normal })
	setting(w, "Radius", "", func(s *scene.Scene) *float64 { return &s.Rings[i].Radius })
	setting(w, "Core", "The radius of the tube that spins.", func(s *scene.Scene) *float64 { return &s.Rings[i].Core })
	setting(w, "Circulation", "Its strength.", func(s *scene.Scene) *float64 { return &s.Rings[i].Circulation })
}

func (w *window) velocities() {
	w.heading("Velocity")
	if v := w.Scene().Velocity; v != nil {
		row("Initial", "It is added to that of the vortices and rings.")
		label(textColor, clipped(velocityName(v), share(1)))
		if button("Remove the initial velocity", share(1), "") {
			assign(w, "removal", func(s *scene.Scene) **scene.Velocity { return &s.Velocity }, nil)
		}
	}
	width := share(2)
	if button("Import…", width, "An .npz file: the initial velocity at step 0, and later a goal at the playhead.") {
		w.askForVelocity()
	}
	imgui.SameLine()
	enabledIf(w.Step > 0, func() {
		if button("Rest here", width, "Add a goal: the fluid is at rest at the playhead, which must be past step 0.") {
			w.SetVelocity(w.Step, &scene.Velocity{})
		}
	})
}
