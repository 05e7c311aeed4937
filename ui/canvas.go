//go:build !nogui

package ui

import (
	"fmt"
	"image"
	"math"
	"strings"

	"github.com/AllenDang/cimgui-go/imgui"
	"gonum.org/v1/gonum/spatial/r2"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/studio"
)

const zoomPerNotch = 1.2

func (w *window) canvas() {
	low, size := imgui.WindowPos(), imgui.WindowSize()
	w.Canvas = image.Rect(int(low.X), int(low.Y), int(low.X+size.X), int(low.Y+size.Y))
	w.Tools.Reach, w.readout = float64(em(0.7)), ""
	imgui.PushClipRect(low, low.Add(size), false)
	defer imgui.PopClipRect()
	imgui.SetCursorScreenPos(low)
	imgui.InvisibleButtonV("canvas", size, imgui.ButtonFlagsMouseButtonLeft|imgui.ButtonFlagsMouseButtonRight|imgui.ButtonFlagsMouseButtonMiddle)
	hovered := imgui.IsItemHovered()
	w.steer(hovered)

	p := penOn(imgui.WindowDrawList())
	for i, pane := range w.Panes() {
		low, high := corners(pane.Rect)
		p.list.PushClipRectV(low, high, true)
		p.box(low, high, canvasColor, 0)
		shot := w.Shots()[i]
		if shot.Image != nil {
			p.list.AddImage(w.panes[i].hold(shot.Image, shot.Serial), low, high)
		}
		w.marks(p, pane)
		if hovered && w.StageAt(w.input.mouse).Rect == pane.Rect {
			w.pointer(p, pane)
		}
		w.captions(p, pane)
		if !pane.Empty() {
			legend(p, pane, shot.Range)
		}
		p.list.PopClipRect()
	}
}

// steer passes the mouse to the tool, or to the view.
func (w *window) steer(hovered bool) {
	mouse := w.input.mouse
	switch wheel := imgui.CurrentIO().MouseWheel(); {
	case imgui.IsItemActivated() && imgui.IsMouseDown(imgui.MouseButtonLeft):
		w.Press(mouse, w.input.held)
	case imgui.IsItemActivated():
		w.PressView(mouse, w.input.held)
	case hovered && wheel != 0 && !w.Gripping():
		w.View.Eye = w.StageAt(mouse).Zoomed(math.Pow(zoomPerNotch, float64(wheel)), mouse)
	default:
		w.Pull(w.beat.path)
	}
}

// pointer draws the tool under the mouse, and reads the field there.
func (w *window) pointer(p pen, pane studio.Pane) {
	mouse := w.input.mouse
	if _, over := w.HandleAt(pane.Stage, mouse); over {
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
	w.readout = "At " + figures(point)
	if values := render.Probe(pane.Domain, pane.Picture.Frame, point); values != nil {
		w.readout = fmt.Sprintf("%s   ·   %s %s %s", w.readout, w.fieldName(pane.Info), figures(values), unitOf(pane.Info))
	}
}

func (w *window) brushTint() tint {
	switch {
	case w.Tools.Tool == studio.Eraser:
		return faultColor
	case w.Tools.Tool == studio.Obstacle:
		return dimColor
	case w.Step > 0:
		return amberColor
	}
	return whiteColor
}

func unitOf(info render.Info) string { return strings.ReplaceAll(info.Unit, "^2", "²") }

// captions name what a pane shows, and say what it is waiting for.
func (w *window) captions(p pen, pane studio.Pane) {
	low, high := corners(pane.Rect)
	inset, title := em(0.5), w.fieldName(pane.Info)
	if w.View.Beside == studio.OtherScheme && w.Lesson == nil {
		title += ", " + string(pane.Scheme)
	}
	if frame := pane.Picture.Frame; !pane.Empty() && frame.Step != w.Step && !w.Playing {
		title += fmt.Sprint(" at step ", frame.Step)
	}
	if slice := pane.Slice(); slice != nil {
		title += fmt.Sprintf(", %c = %.2f", 'x'+slice.Axis, slice.At*pane.Domain.Extent()[slice.Axis])
	}
	at := low.Add(vec(inset, inset))
	at.Y += p.chip(at, 0, title).Y + em(0.25)
	progress, replaying := w.Replaying()
	if replaying && !w.Solver.On && w.Lesson == nil {
		p.chip(at, brightColor, fmt.Sprintf("Simulating %.0f%%", 100*progress))
	}
	at = vec(high.X-inset, low.Y+inset)
	for _, skin := range pane.Skins {
		if pane.Rect.Min == w.Canvas.Min {
			name := sentence(strings.TrimPrefix(w.nameOf(skin.Slot), "the "))
			at.Y += p.chip(at.Sub(vec(chipSize(whiteColor, name).X, 0)), tintOf(skin.Color), name).Y + em(0.25)
		}
	}
	if words := w.emptyWords(pane, replaying); words != "" {
		p.centered(low.Add(high).Mul(0.5), dimColor, clipped(words, high.X-low.X))
	}
}

func (w *window) emptyWords(pane studio.Pane, replaying bool) string {
	now := w.Scene()
	switch {
	case !pane.Empty() || len(pane.Skins) > 0 && pane.Info.Field == solve.Smoke || w.Gripping():
		return ""
	case replaying || w.Lesson != nil:
		return "Simulating…"
	case pane.Info.Field == solve.Smoke && now.Smoke == nil && now.Footage == nil && len(now.Obstacles) == 0 && document.Still(now):
		return "Paint some smoke, type a letter, or drop an image here"
	case pane.Info.Field == solve.Solid:
		return "There are no obstacles"
	case pane.Info.Field == solve.Target:
		return "There is no keyframe"
	}
	return ""
}

func legend(p pen, pane studio.Pane, r render.Range) {
	colors := pane.Info.Colormap
	if colors == nil || !r.IsSet() {
		return
	}
	imgui.PushFont(imgui.CurrentFont(), 0.87*baseFontSize)
	defer imgui.PopFont()
	low, high := corners(pane.Rect)
	corner, size, inset := vec(low.X+em(0.6), high.Y-em(3.5)), vec(em(14), em(2.9)), em(0.55)
	p.box(corner, corner.Add(size), chipColor, em(0.3))
	bar, width := corner.Add(vec(inset, inset)), size.X-2*inset
	for i := range len(colors) - 1 {
		edge := func(i int) float32 { return float32(int(width * float32(i) / float32(len(colors)-1))) }
		from, to := tintOf(colors[i]).packed(), tintOf(colors[i+1]).packed()
		p.list.AddRectFilledMultiColor(bar.Add(vec(edge(i), 0)), bar.Add(vec(edge(i+1), em(0.7))), from, to, to, from)
	}
	words, unit := bar.Add(vec(0, em(0.95))), unitOf(pane.Info)
	if pane.Info.Kind == render.Position {
		unit = "distance"
	}
	p.text(words, textColor, figure(r.Low))
	p.text(words.Add(vec(width-textWidth(figure(r.High)), 0)), textColor, figure(r.High))
	p.text(words.Add(vec((width-textWidth(unit))/2, 0)), dimColor, unit)
}

func offset(from r2.Vec, x, y float64) imgui.Vec2 { return pixel(r2.Add(from, r2.Vec{X: x, Y: y})) }
