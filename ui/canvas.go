//go:build !nogui

package ui

import (
	"fmt"
	"image"
	"math"

	"github.com/AllenDang/cimgui-go/imgui"
	"gonum.org/v1/gonum/spatial/r2"

	"backdraft/render"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/studio"
)

const zoomPerNotch = 1.2

func (w *window) canvas() {
	low, size := imgui.WindowPos(), imgui.WindowSize()
	w.Canvas = image.Rect(int(low.X), int(low.Y), int(low.X+size.X), int(low.Y+size.Y))
	w.Trim, w.Tools.Reach, w.readout = int(em(1.7)), float64(em(0.7)), ""
	imgui.PushClipRect(low, low.Add(size), false)
	defer imgui.PopClipRect()
	imgui.SetCursorScreenPos(low)
	imgui.InvisibleButtonV("canvas", size, imgui.ButtonFlagsMouseButtonLeft|imgui.ButtonFlagsMouseButtonRight|imgui.ButtonFlagsMouseButtonMiddle)
	hovered := imgui.IsItemHovered()
	w.View.Hovered = hovered
	w.steer(hovered)
	w.sideMenu()

	p := penOn(imgui.WindowDrawList())
	for i, pane := range w.Panes() {
		low, high := corners(pane.Rect)
		p.list.PushClipRectV(low, high, true)
		shot := w.Shots()[i]
		if shot.Image != nil {
			p.list.AddImage(w.panes[i].hold(shot.Image, shot.Serial), low, high)
		}
		w.marks(p, pane)
		if hovered && w.ViewportAt(w.input.mouse).Rect == pane.Rect {
			w.pointer(p, pane)
		}
		p.list.PopClipRect()
		w.captions(p, pane, shot.Range)
	}
}

// steer passes the mouse to the tool, or to the view.
func (w *window) steer(hovered bool) {
	mouse := w.input.mouse
	switch wheel := imgui.CurrentIO().MouseWheel(); {
	case imgui.IsItemActivated() && imgui.IsMouseDown(imgui.MouseButtonLeft):
		if w.Press(mouse, w.input.held); w.Selected.Kind == document.Side && (w.Tools.Tool == studio.Sides || w.Tools.Tool == studio.Move) {
			imgui.OpenPopupStr(sidePopup)
		}
	case imgui.IsItemActivated():
		w.PressView(mouse, w.input.held)
	case hovered && wheel != 0 && !w.Gripping():
		w.View.Eye = w.ViewportAt(mouse).Zoomed(math.Pow(zoomPerNotch, float64(wheel)), mouse)
	default:
		w.Pull(w.event.path)
	}
}

// pointer draws the tool under the mouse, and reads the field there.
func (w *window) pointer(p pen, pane studio.Pane) {
	mouse := w.input.mouse
	if _, over := w.HandleAt(pane.Viewport, mouse); over || w.Tools.Tool == studio.Sides {
		imgui.SetMouseCursor(imgui.MouseCursorHand)
	} else if w.Tools.Tool != studio.Move {
		imgui.SetMouseCursor(imgui.MouseCursorResizeAll)
	}
	point := pane.Pick(mouse)
	if point == nil {
		return
	}
	if _, scale := pane.Project(point); w.Tools.Paints() && w.Lesson == nil {
		p.ring(pixel(mouse), float32(scale*w.BrushRadius()), w.brushTint())
	}
	if !pane.Holds(point) {
		return
	}
	w.readout = "At " + figures(pane.Domain.InWorld(point))
	if values := render.Probe(pane.Domain, pane.Picture.Frame, point); values != nil {
		w.readout = fmt.Sprintf("%s   ·   %s %s %s", w.readout, w.fieldName(pane.Info), figures(values), unitOf(pane.Info))
	}
}

func (w *window) brushTint() tint {
	switch {
	case w.Tools.Tool == studio.Eraser:
		return faultColor
	case w.Tools.Tool == studio.Obstacle || w.Scene().Measured():
		return dimColor
	case w.Step > 0:
		return amberColor
	}
	return whiteColor
}

func offset(from r2.Vec, x, y float64) imgui.Vec2 { return pixel(r2.Add(from, r2.Vec{X: x, Y: y})) }
