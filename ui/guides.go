//go:build !nogui

package ui

import (
	"fmt"
	"math"
	"slices"

	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/studio"
)

func (w *window) guideList() {
	if len(w.Scene().Guides) == 0 {
		return
	}
	w.heading("Guides")
	for i, guide := range w.Scene().Guides {
		slot := document.Slot{Kind: document.Guide, Index: i}
		if line(fmt.Sprint("guide", i), fmt.Sprint(len(guide.Points), " points"), "speed "+figure(guide.Speed), w.Selected == slot, share(1)) {
			w.Selected = slot
		}
	}
	if slot := w.Selected; slot.Kind == document.Guide && slot.Exists(w.Scene()) {
		imgui.PushIDStr(fmt.Sprint("guide", slot.Index))
		w.guideDetails(slot.Index)
		imgui.PopID()
	}
}

func (w *window) guideDetails(i int) {
	side := slices.Min(w.Scene().Domain.Extent())
	value := func(key string) document.Value { return document.Value(fmt.Sprintf("guide.%d.%s", i, key)) }
	w.keyedDial(keyed{Value: value("speed"), name: "Speed", about: "Of the fluid along it. Below 0 it flows the other way."}, 0, -side, 2*side)
	w.keyedDial(keyed{Value: value("strength"), name: "Strength", about: "How firmly it holds the fluid. At 0 it is off."}, 0, 0, 1)
	dial(w, "Radius", "How far from the line it reaches.", 0.01*side, 0.3*side, func(s *scene.Scene) *float64 { return &s.Guides[i].Radius })
	if button("Delete", share(1), "") {
		w.Delete()
	}
}

// guideMarks draws each guide while it can be edited, and the selected one's reach.
func (w *window) guideMarks(p pen, pane studio.Pane) {
	editing := w.Tools.Tool == studio.Line || w.Tools.Tool == studio.Move || w.Step == 0 && !w.Playing
	for i := 0; i < len(w.Scene().Guides) && editing && w.Lesson == nil; i++ {
		guide := w.Scene().Guides[i]
		trace := func(t tint, width float32) {
			for _, point := range guide.Points {
				p.list.PathLineTo(pixel(pane.Pixel(point)))
			}
			p.list.PathStrokeV(t.packed(), 0, width)
		}
		last := len(guide.Points) - 1
		tip, scale := pane.Project(guide.Points[last])
		if w.Selected == (document.Slot{Kind: document.Guide, Index: i}) {
			trace(goodColor.faded(0.12), float32(2*guide.Radius*scale))
		}
		trace(goodColor, 1.3*stroke())
		before := pane.Pixel(guide.Points[last-1])
		heading := math.Atan2(tip.Y-before.Y, tip.X-before.X)
		p.head(along(pixel(tip), heading, em(1)), heading, em(0.9), goodColor)
	}
}
