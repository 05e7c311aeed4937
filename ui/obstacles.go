//go:build !nogui

package ui

import (
	"fmt"
	"slices"

	"github.com/AllenDang/cimgui-go/imgui"
	"gonum.org/v1/gonum/floats"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

func (w *window) obstacleDetails(i int) {
	choice(w, "Surface", "", []option[scene.Surface]{
		{scene.SlipSurface, "slip", "The fluid slides along its true outline."},
		{scene.NoSlipSurface, "no-slip", "The fluid sticks to its true outline. It needs viscosity."},
		{scene.Stepped, "stepped", "Whole cells. It cannot move, and has no force."},
	}, func(s *scene.Scene) *scene.Surface { return &s.Obstacles[i].Body.Surface })
	w.keySettings(document.Slot{Kind: document.Obstacle, Index: i})
	if w.Scene().Obstacles[i].Body.Surface == scene.NoSlipSurface {
		spin := document.Value(fmt.Sprintf("obstacle.%d.spin", i))
		w.keyedDial(keyed{Value: spin, name: "Spin", about: "Degrees a second, anticlockwise. The surface turns, and the outline stays."}, 0, -360, 360)
	}
	for k, jet := range w.Scene().Obstacles[i].Body.Jets {
		speed := document.Value(fmt.Sprintf("obstacle.%d.jets.%d.speed", i, k))
		w.keyedVector(keyed{Value: speed, name: fmt.Sprint("Jet ", k), about: "The speed of the jet at " + figure(jet.Angle) + "°. Below 0 it sucks."})
	}
	row("Add a goal", "A goal for the fluid's mean force on it. Several add up, by their weights.")
	if button("Least drag", share(2), "") {
		w.edit("least drag", func(s *scene.Scene) { document.AddForce(s, i, document.Downstream(s)) })
	}
	imgui.SameLine()
	if button("Most lift", share(1), "") {
		w.edit("most lift", func(s *scene.Scene) { document.AddForce(s, i, document.Downward(s)) })
	}
	for goal := 0; goal < len(w.Scene().Forces); goal++ {
		if w.Scene().Forces[goal].Obstacle == i {
			imgui.PushIDInt(int32(goal))
			w.forceSettings(goal)
			imgui.PopID()
		}
	}
}

func (w *window) keySettings(slot document.Slot) {
	step, key := w.Step, document.KeyAt(w.Scene(), slot, w.Step)
	row("Path", "Its place is linear between its keys, which are the squares on the timeline. The Line tool draws a whole path.")
	if len(slot.Route(w.Scene()).Path) > 0 {
		if button("Clear", share(3), "Remove every key.") {
			w.edit("removal", func(s *scene.Scene) { document.RemovePath(s, slot) })
			return
		}
		imgui.SameLine()
	}
	if key < 0 {
		if button(fmt.Sprintf("Key it at step %d###key", step), share(1), "After this, dragging it sets its place at the playhead (K).") {
			w.KeyPlace()
		}
		return
	}
	if button("Remove this key", share(1), "") {
		w.edit("removal", func(s *scene.Scene) { document.RemoveKey(s, slot, step) })
		return
	}
	settings(w, "   Offset", "From where its shape is.", func(s *scene.Scene) []float64 {
		if route := slot.Route(s); s == w.Scene() { // This one is only read, and may have no offset yet.
			return route.At(route.Path[key].Time, s.Domain.Dim()).Offset
		}
		return document.Key(s, slot, step).Offset
	})
	setting(w, "   Angle", "In degrees, anticlockwise about its centroid. In 2D its ringed knob turns it too.",
		func(s *scene.Scene) *float64 { return &slot.Route(s).Path[key].Angle })
}

// forceName names a force goal, and gives the sign that turns the force along its direction into what is named.
func forceName(s *scene.Scene, goal scene.Force) (name string, sign float64) {
	switch along := floats.ScaleTo(slices.Clone(goal.Along), 1/floats.Norm(goal.Along, 2), goal.Along); {
	case floats.EqualApprox(along, document.Downstream(s), 1e-6):
		return "drag", 1
	case floats.EqualApprox(along, document.Downward(s), 1e-6):
		return "lift", -1
	}
	return "force along " + figures(goal.Along), 1
}

func (w *window) forceSettings(goal int) {
	name, sign := forceName(w.Scene(), w.Scene().Forces[goal])
	row("Goal: "+clipped(name, em(3)), "")
	if button("Remove", share(1), "") {
		w.edit("removal", func(s *scene.Scene) { s.Forces = slices.Delete(s.Forces, goal, goal+1) })
		return
	}
	if summary, _ := w.Summary(); summary != nil && !w.Solver.On && goal < len(summary.MeanForces) {
		fact("   Mean", "For a density of 1, and in 2D for each unit of depth.", figure(sign*summary.MeanForces[goal]))
	}
	settings(w, "   Along", "The force in this direction is made small.", func(s *scene.Scene) []float64 { return s.Forces[goal].Along })
	setting(w, "   From step", "The force is averaged from here to the last step.", func(s *scene.Scene) *int { return &s.Forces[goal].From })
	setting(w, "   Weight", "How much it counts in the loss.", func(s *scene.Scene) *float64 { return &s.Forces[goal].Weight })
	optional(w, "   Target", "Reach this force, in place of the least.", "the least", func(s *scene.Scene) **float64 { return &s.Forces[goal].Target })
}
