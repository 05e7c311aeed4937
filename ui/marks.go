//go:build !nogui

package ui

import (
	"math"

	"github.com/AllenDang/cimgui-go/imgui"
	"gonum.org/v1/gonum/floats"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/studio"
)

// marks draws over a pane what is not a field: the walls, vortices, rings, handles and the probe.
func (w *window) marks(p pen, pane studio.Pane) {
	now := w.Scene()
	if pane.Flat() {
		walls := pane.Frame(make([]float64, now.Domain.Dim()), now.Domain.Extent())
		p.frame(offset(walls.Min, -1, -1), offset(walls.Max, 1, 1), lineColor)
	}
	w.shotMarks(p, pane)
	w.sideMarks(p, pane)
	w.pathMarks(p, pane)
	w.guideMarks(p, pane)
	// Vortices and rings are the state at step 0, so later they show only while they can be dragged.
	atStart := w.Lesson == nil && (w.Step == 0 && !w.Playing || w.Tools.Tool == studio.Vortex || w.Tools.Tool == studio.Move)
	for i, v := range now.Vortices {
		if v.Target != nil {
			p.crosshair(pixel(pane.Pixel(v.Target)), em(0.55), amberColor)
		}
		if atStart {
			w.vortexMark(p, pane, v, w.Selected == document.Slot{Kind: document.Vortex, Index: i})
		}
	}
	for i, r := range now.Rings {
		if atStart {
			ringMark(p, pane, r, w.Selected == document.Slot{Kind: document.Ring, Index: i})
		}
	}
	w.gradientArrows(p, pane)
	if w.Lesson != nil {
		for i, path := range w.Lesson.Ends() {
			if i < len(now.Vortices) && now.Vortices[i].Target != nil {
				p.knob(pixel(pane.Pixel(path.End)), whiteColor)
				p.arrow(pixel(pane.Pixel(path.End)), pixel(pane.Pixel(now.Vortices[i].Target)), amberColor)
			}
		}
	}
	if _, frame, ok := w.Framed(pane.Viewport); ok {
		p.frame(pixel(frame.Min), pixel(frame.Max), brightColor)
	}
	for _, h := range w.Handles(pane.Viewport) {
		if h.Part == studio.Turn {
			p.ring(pixel(h.Pixel), em(0.55), brightColor)
		}
		if h.Part != studio.Goal && (h.Part != studio.Center || h.Slot == w.Selected) {
			p.knob(pixel(h.Pixel), whiteColor)
		}
	}
	if len(w.View.Probe) == now.Domain.Dim() {
		p.crosshair(pixel(pane.Pixel(w.View.Probe)), em(0.4), violetColor)
	}
}

// pathMarks joins the places of the selected path's keys.
func (w *window) pathMarks(p pen, pane studio.Pane) {
	var last imgui.Vec2
	for i, key := range w.Keys() {
		place := w.PlaceOf(key)
		if len(place) != pane.Domain.Dim() {
			return
		}
		at := pixel(pane.Pixel(place))
		if i > 0 {
			p.dashes(last, at, brightColor)
		}
		p.square(at, em(0.25), brightColor)
		last = at
	}
}

func (w *window) vortexMark(p pen, pane studio.Pane, v scene.Vortex, selected bool) {
	center, scale := pane.Project(v.Center)
	at, radius := pixel(center), max(float32(v.Radius*scale), em(0.5))
	t, spin := faultColor, math.Copysign(1, v.Strength)
	if spin < 0 {
		t = brightColor
	}
	if v.Target != nil {
		p.dashes(at, pixel(pane.Pixel(v.Target)), amberColor)
	}
	if selected {
		p.disc(at, radius, t.faded(0.25))
	}
	p.ring(at, radius, t)
	for _, side := range []float64{-math.Pi / 2, math.Pi / 2} {
		heading := side - spin*math.Pi/2
		p.head(along(along(at, side, radius), heading, em(0.35)), heading, em(0.65), t)
	}
	if v.Fixed {
		p.square(at, em(0.25), t)
	} else {
		p.knob(at, t)
	}
}

// gradientArrows draws which way each vortex should move to lower the loss. The longest arrow has a set length.
func (w *window) gradientArrows(p pen, pane studio.Pane) {
	summary, _ := w.Summary()
	if summary == nil || !w.ShowsGradients() || w.Lesson != nil {
		return
	}
	steepest := 0.0
	for _, v := range summary.Vortices {
		steepest = max(steepest, floats.Norm(v.CenterGradient, 2))
	}
	for _, v := range summary.Vortices {
		if floats.Norm(v.CenterGradient, 2) > 0.08*steepest {
			from, scale := pane.Pixel(v.Center), float64(em(5))/steepest
			p.arrow(pixel(from), offset(from, -scale*v.CenterGradient[0], scale*v.CenterGradient[1]), goodColor)
		}
	}
}

func ringMark(p pen, pane studio.Pane, r scene.Ring, selected bool) {
	t := brightColor
	if selected {
		t = whiteColor
	}
	for _, point := range studio.RingRim(pane.Viewport, r) {
		p.list.PathLineTo(pixel(point))
	}
	p.list.PathStrokeV(t.packed(), imgui.DrawFlagsClosed, 1.3*stroke())
	p.arrow(pixel(pane.Pixel(r.Center)), pixel(pane.Pixel(studio.RingTip(r))), t)
	p.knob(pixel(pane.Pixel(r.Center)), t)
}
