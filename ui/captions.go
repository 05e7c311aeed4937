//go:build !nogui

package ui

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/studio"
)

// captions go above and below a pane's picture: what it shows, what it is waiting for, and what its colours mean.
func (w *window) captions(p pen, pane studio.Pane, used render.Range) {
	low, high := corners(pane.Rect)
	_, replaying := w.Replaying()
	if words := w.emptyWords(pane, replaying); words != "" {
		p.centered(low.Add(high).Mul(0.5), dimColor, clipped(words, high.X-low.X))
	}
	low.X, high.X = low.X+em(0.5), high.X-em(0.5)
	if pane.Flat() { // Stay close to a domain that leaves room, but keep enough width for the words.
		walls, slack := pane.Frame(make([]float64, pane.Domain.Dim()), pane.Domain.Extent()), max(high.X-low.X-em(30), 0)/2
		low = vec(min(max(float32(walls.Min.X), low.X), low.X+slack), min(max(float32(walls.Min.Y)-2, low.Y), (low.Y+high.Y)/2))
		high = vec(max(min(float32(walls.Max.X), high.X), high.X-slack), max(min(float32(walls.Max.Y)+2, high.Y), low.Y))
	}
	above, below := low.Y-float32(w.Trim)/2+1, high.Y+float32(w.Trim)/2-1
	room := high.X - low.X
	if progress, _ := w.Replaying(); replaying && !w.Solver.On && pane.Rect.Max.X == w.Canvas.Max.X {
		room -= p.key(vec(high.X, above), brightColor, fmt.Sprintf("Simulating %.0f%%", 100*progress))
	}
	w.strong(1, func() { p.text(vec(low.X, above-em(0.5)), textColor, clipped(w.paneTitle(pane), room)) })

	imgui.PushFont(imgui.CurrentFont(), 0.87*baseFontSize)
	defer imgui.PopFont()
	if !pane.Empty() {
		low.X += legend(p, vec(low.X, below), pane.Info, used)
	}
	key := func(dot tint, text string) {
		if high.X-low.X > textWidth(text)+em(1.5) {
			high.X -= p.key(vec(high.X, below), dot, text)
		}
	}
	if w.ShowsGradients() && w.Lesson == nil {
		key(goodColor, "Way to lower the loss")
	}
	for _, skin := range slices.Backward(slices.CompactFunc(slices.Clone(pane.Skins), func(a, b studio.Skin) bool { return a.Color == b.Color })) {
		key(tintOf(skin.Color), sentence(strings.TrimPrefix(skin.Name, "the ")))
	}
	if slices.ContainsFunc(w.Scene().Vortices, studio.HasTarget) {
		key(amberColor, "Vortex target")
	}
}

func (w *window) paneTitle(pane studio.Pane) string {
	title := w.fieldName(pane.Info)
	if pane.Gap != nil && !math.IsNaN(*pane.Gap) && !math.IsInf(*pane.Gap, 0) {
		title += ", " + figure(100**pane.Gap) + "%"
	} else if w.View.Beside == studio.OtherScheme && w.Lesson == nil && pane.Gap == nil {
		title += ", " + string(pane.Scheme)
	}
	if frame := pane.Picture.Frame; !pane.Empty() && frame.Step != w.Step && !w.Playing {
		title += fmt.Sprint(" at step ", frame.Step)
	}
	if slice := pane.Slice(); slice != nil {
		title += fmt.Sprintf(", %c = %.2f", 'x'+slice.Axis, slice.At*pane.Domain.Extent()[slice.Axis])
	}
	return title
}

func (w *window) emptyWords(pane studio.Pane, replaying bool) string {
	now := w.Scene()
	switch {
	case pane.Empty() && now.Measured() && (pane.Info.Adjoint || pane.Info.Field == solve.FlowMap || pane.Info.Field == solve.Stretch):
		return "A measured flow has no such field"
	case !pane.Empty() || pane.Picture.Footage != nil || len(pane.Skins) > 0 && pane.Info.Field == solve.Smoke || w.Gripping():
		return ""
	case replaying || w.Solver.Settling || w.Lesson != nil:
		return "Simulating…"
	case pane.Info.Field == solve.Smoke && now.Smoke == nil && now.Footage == nil && len(now.Obstacles) == 0 && document.Still(now):
		return "Paint some smoke, type a letter, place a source, or drop an image here"
	case pane.Info.Field == solve.Solid:
		return "There are no obstacles"
	case pane.Info.Field == solve.Unexplained && !now.Measured():
		return "Only a flow that is measured in footage has this field"
	case pane.Info.Field == solve.Target:
		return "There is no keyframe"
	}
	return ""
}

func unitOf(info render.Info) string { return strings.ReplaceAll(info.Unit, "^2", "²") }

// legend draws a colour bar between its two values, from its left end. It returns its width.
func legend(p pen, left imgui.Vec2, info render.Info, r render.Range) float32 {
	colors := info.Colormap
	if colors == nil || !r.IsSet() {
		return 0
	}
	low, high := figure(r.Low), figure(r.High)+" "+unitOf(info)
	if info.Kind == render.Position {
		high += " moved"
	}
	bar, width := vec(float32(int(left.X+textWidth(low)+em(0.5))), left.Y-em(0.35)), em(8)
	for i := range len(colors) - 1 {
		edge := func(i int) float32 { return float32(int(width * float32(i) / float32(len(colors)-1))) }
		from, to := tintOf(colors[i]).packed(), tintOf(colors[i+1]).packed()
		p.list.AddRectFilledMultiColor(bar.Add(vec(edge(i), 0)), bar.Add(vec(edge(i+1), em(0.75))), from, to, to, from)
	}
	p.text(left.Sub(vec(0, em(0.5))), textColor, low)
	p.text(vec(bar.X+width+em(0.5), left.Y-em(0.5)), textColor, high)
	return bar.X + width + em(0.5) + textWidth(high) - left.X
}
