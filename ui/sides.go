//go:build !nogui

package ui

import (
	"fmt"
	"math"

	"github.com/AllenDang/cimgui-go/imgui"
	"gonum.org/v1/gonum/spatial/r2"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/studio"
)

const sidePopup = "side"

func (w *window) sideKinds() []option[scene.SideKind] {
	kinds := []option[scene.SideKind]{
		{scene.Slip, "slip", "A wall that the fluid slides along."},
		{scene.NoSlip, "no-slip", "A wall that the fluid sticks to. It needs viscosity."},
		{document.SlidingWall, "sliding wall", "A no-slip wall that moves along itself, like a belt."},
		{scene.Inflow, "inflow", "Fluid enters at a set velocity."},
		{scene.OpenSide, "open", "Zero pressure. Fluid leaves freely, and what comes in has no smoke."},
		{scene.Periodic, "periodic", "What leaves comes back through the opposite side."},
	}
	if w.Scene().Footage != nil {
		kinds = append(kinds, option[scene.SideKind]{scene.Unseen, "unseen", "The flow goes on beyond the picture, and what crosses this side is fitted."})
	}
	return kinds
}

func (w *window) sideList() {
	w.heading("Sides")
	for index := range 2 * w.Scene().Domain.Dim() {
		imgui.PushIDInt(int32(index))
		w.sideSettings(index)
		imgui.PopID()
	}
	w.flowNumbers()
}

func (w *window) sideSettings(index int) {
	if kind, changed := menu(sentence(document.SideName(index)), "It can also be clicked, with the Sides tool.", document.KindOf(document.SideOf(w.Scene(), index)), w.sideKinds()); changed {
		w.SetSide(index, kind)
	}
	side := document.SideOf(w.Scene(), index)
	if side.Velocity == nil {
		return
	}
	key := "boundary." + document.SideName(index) + map[bool]string{true: ".inflow", false: ".wall"}[side.Kind == scene.Inflow]
	w.keyedVector(keyed{Value: document.Value(key), name: "   Velocity", about: "Of a wall, or the mean of an inflow."})
	side = document.SideOf(w.Scene(), index)
	if side.Kind != scene.Inflow {
		return
	}
	var changed bool
	if side.Profile, changed = menu("   Profile", "", side.Profile, []option[scene.Profile]{
		{scene.Uniform, "uniform", ""}, {scene.Parabolic, "parabolic", "Fastest in the middle and still at the walls, as in a long channel."},
	}); changed {
		w.edit("profile", func(s *scene.Scene) { document.PutSide(s, index, side) })
	}
}

// sideMenu offers the kinds where a side was clicked.
func (w *window) sideMenu() {
	if !imgui.BeginPopup(sidePopup) {
		return
	}
	defer imgui.EndPopup()
	if w.Selected.Kind != document.Side {
		imgui.CloseCurrentPopup()
		return
	}
	index := w.Selected.Index
	label(dimColor, "The "+document.SideName(index)+" side")
	for _, kind := range w.sideKinds() {
		if imgui.SelectableBoolV(kind.name, kind.value == document.KindOf(document.SideOf(w.Scene(), index)), 0, imgui.Vec2{}) {
			w.SetSide(index, kind.value)
		}
		tip(kind.about)
	}
}

func reynoldsText(n studio.Numbers) string {
	switch {
	case math.IsInf(n.Reynolds, 1):
		return "∞"
	case n.Reynolds >= 100 && n.Reynolds < 1e6:
		return fmt.Sprintf("%.0f", n.Reynolds)
	}
	return figure(n.Reynolds)
}

func (w *window) flowNumbers() {
	n := w.Numbers()
	if n.Speed == 0 {
		return
	}
	fact("Reynolds", "Speed × length / viscosity. The speed is the fastest side's, obstacle's or fluid's. The length is the first obstacle's width, or the box's.",
		fmt.Sprintf("%s, for %s × %s", reynoldsText(n), figure(n.Speed), figure(n.Length)))
	courant := figure(n.Courant)
	if !n.Measured {
		courant = "at least " + courant
	}
	fact("Courant", "The most cells that the fluid crosses in one step. A smaller time step lowers it.", courant)
}

func sideTint(kind scene.SideKind) tint {
	return map[scene.SideKind]tint{
		scene.Slip: dimColor, scene.NoSlip: textColor, scene.Inflow: brightColor,
		scene.OpenSide: goodColor, scene.Periodic: violetColor, scene.Unseen: dimColor,
	}[kind]
}

// sideMarks shows each side's kind. A slip wall is the plain edge, and names show while the Sides tool is chosen.
func (w *window) sideMarks(p pen, pane studio.Pane) {
	naming := w.Tools.Tool == studio.Sides && w.Lesson == nil
	pointed, _ := w.SideAt(pane.Viewport, w.input.mouse)
	extent := pane.Domain.Extent()
	for axis := range extent {
		extent[axis] /= 2
	}
	for _, mark := range w.SideMarks(pane.Viewport) {
		t, at := sideTint(mark.Side.Kind), pixel(mark.Center)
		lit := naming && w.View.Hovered && mark.Slot == pointed
		if pane.Flat() {
			inward := r2.Unit(r2.Sub(pane.Pixel(extent), mark.Center))
			edgeMark(p, mark, inward, t)
			at = offset(mark.Center, inward.X*float64(em(4.2)), inward.Y*float64(em(2.6)))
		} else if mark.Heading != (r2.Vec{}) {
			p.arrow(at, offset(mark.Center, mark.Heading.X*float64(em(4)), mark.Heading.Y*float64(em(4))), t)
		}
		for i, corner := range mark.Outline {
			if lit {
				p.line(pixel(corner), pixel(mark.Outline[(i+1)%len(mark.Outline)]), whiteColor, 2*stroke())
			}
		}
		if name := string(document.KindOf(mark.Side)); naming && !pane.Flat() {
			p.chip(at, t, document.SideName(mark.Slot.Index)+": "+name)
		} else if naming || !pane.Flat() && mark.Side.Kind != scene.Slip {
			p.chip(at, t, name)
		}
	}
}

// edgeMark draws a solid line for a wall or an inflow, and dashes where fluid may cross freely.
func edgeMark(p pen, mark studio.SideMark, inward r2.Vec, t tint) {
	from, span, kind := mark.Outline[0], r2.Sub(mark.Outline[1], mark.Outline[0]), document.KindOf(mark.Side)
	switch kind {
	case scene.Slip:
		return
	case scene.OpenSide, scene.Periodic, scene.Unseen:
		p.dashes(pixel(from), pixel(mark.Outline[1]), t)
	default:
		p.line(pixel(from), pixel(mark.Outline[1]), t, 1.3*stroke())
	}
	unit, spacing := float64(em(1)), 3.0
	if kind == scene.NoSlip {
		spacing = 0.7
	}
	count := min(max(math.Round(r2.Norm(span)/unit/spacing), 3), 300)
	for i := 0.5; i < count; i++ {
		at, length := r2.Add(from, r2.Scale(i/count, span)), 1.4*unit
		toward := func(way r2.Vec, distance float64) imgui.Vec2 { return offset(at, way.X*distance, way.Y*distance) }
		switch kind {
		case scene.NoSlip:
			p.line(pixel(at), toward(r2.Sub(r2.Unit(span), inward), 0.4*unit), t, stroke())
		case document.SlidingWall:
			if mark.Heading != (r2.Vec{}) {
				p.head(pixel(at), math.Atan2(mark.Heading.Y, mark.Heading.X), em(0.8), t)
			}
		case scene.Inflow:
			if mark.Side.Profile == scene.Parabolic {
				length *= 6 * i / count * (1 - i/count)
			}
			if mark.Heading != (r2.Vec{}) {
				p.arrow(pixel(at), toward(mark.Heading, length), t)
			}
		case scene.Periodic:
			p.diamond(pixel(at), em(0.28), t)
		}
	}
}
