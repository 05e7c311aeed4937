//go:build !nogui

package ui

import (
	"fmt"
	"math"

	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/adjoint/solve"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/studio"
)

// track is where the steps lie in the window.
type track struct {
	left, width, top float32
	steps            int
}

func (t track) x(step int) float32 {
	return float32(int(t.left + t.width*float32(step)/float32(t.steps)))
}

func (t track) step(x float32) int {
	return min(max(int(math.Round(float64((x-t.left)/t.width)*float64(t.steps))), 0), t.steps)
}

func (t track) diamond(step int) imgui.Vec2 { return vec(t.x(step), t.top+em(1.95)) }

func (w *window) timeline() {
	low, size, p := imgui.WindowPos(), imgui.WindowSize(), penOn(imgui.WindowDrawList())
	p.list.PushClipRectFullScreen()
	p.box(low, low.Add(vec(size.X, 1)), lineColor, 0)
	p.list.PopClipRect()
	start := imgui.CursorScreenPos()
	w.transport()
	t := track{left: low.X + em(20), top: start.Y, steps: w.Scene().Domain.Steps}
	t.width = max(size.X-t.left-em(2), 1)
	imgui.SetCursorScreenPos(vec(t.left-em(0.9), t.top))
	imgui.InvisibleButton("track", vec(t.width+em(1.8), em(3.2)))
	w.scrubOn(t)
	w.ruler(p, t)
	w.readyStrip(p, t)
	p.box(vec(t.x(w.Step)-1, t.top+em(1)), vec(t.x(w.Step)+1, t.top+em(3.2)), whiteColor, 0)
	w.diamonds(p, t)
	w.graph(p, t)
	number := fmt.Sprint(w.Step)
	half := vec(textWidth(number)/2+em(0.4), em(0.58))
	flag := vec(t.x(w.Step), t.top+em(0.45))
	p.box(flag.Sub(half), flag.Add(half), accentColor, em(0.25))
	p.centered(flag, whiteColor, number)
}

func (w *window) transport() {
	size, play := vec(em(2.6), em(3.1)), icon(playIcon)
	if w.Playing {
		play = pauseIcon
	}
	if iconButton("previous", "", skipIcon(-1), false, size, "Previous keyframe (Down)") {
		w.Skip(-1)
	}
	imgui.SameLine()
	if iconButton("play", "", play, w.Playing, vec(size.Y, size.Y), "Play or pause (Space)") {
		w.TogglePlay()
	}
	imgui.SameLine()
	if iconButton("next", "", skipIcon(1), false, size, "Next keyframe (Up)") {
		w.Skip(1)
	}
	imgui.SameLine()
	imgui.BeginGroup()
	d := w.Scene().Domain
	label(textColor, clipped(fmt.Sprintf("Step %d, %.2f s", w.Step, float64(w.Step)*d.Dt), em(9)))
	imgui.SetNextItemWidth(em(8.1))
	if imgui.BeginCombo("##speed", fmt.Sprintf("Speed ×%g", w.Speed)) {
		for _, speed := range []float64{0.1, 0.25, 0.5, 1, 2, 4} {
			if imgui.SelectableBoolV(fmt.Sprintf("×%g", speed), speed == w.Speed, 0, imgui.Vec2{}) {
				w.Speed = speed
			}
		}
		imgui.EndCombo()
	}
	imgui.EndGroup()
}

func (w *window) ruler(p pen, t track) {
	p.box(vec(t.left-em(0.9), t.top+em(1.15)), vec(t.left+t.width+em(0.9), t.top+em(3.2)), wellColor, em(0.25))
	imgui.PushFont(imgui.CurrentFont(), 0.8*baseFontSize)
	for _, tick := range roundTicks(0, float64(t.steps), min(max(float64(t.width/em(5)), 1), float64(t.steps))) {
		x := t.x(int(tick))
		if math.Abs(float64(x-t.x(w.Step))) > float64(em(2.2)) {
			p.centered(vec(x, t.top+em(0.6)), dimColor, fmt.Sprint(int(tick)))
		}
		p.box(vec(x, t.top+em(1.45)), vec(x+1, t.top+em(3.3)), lineColor, 0)
	}
	imgui.PopFont()
	if f := w.Scene().Footage; f != nil {
		for frame := 1; frame < w.Sketch.Clip.Frames && frame*f.Every <= t.steps; frame += int(4*float32(t.steps)/(t.width*float32(f.Every))) + 1 {
			mark := amberColor
			if f.Fit > 0 && frame >= f.Fit {
				mark = dimColor
			}
			p.disc(t.diamond(frame*f.Every), em(0.15), mark)
		}
	}
}

func (w *window) readyStrip(p pen, t track) {
	band := func(from, to float32, color tint) {
		p.box(vec(max(from, t.left), t.top+em(2.75)), vec(min(to, t.left+t.width), t.top+em(3.02)), color, 0)
	}
	half := max(t.width/float32(t.steps)/2, 0.5)
	bands := func(frames []solve.Frame, color tint) {
		for i := 0; i < len(frames); i++ {
			first := frames[i].Step
			for i+1 < len(frames) && frames[i+1].Step == frames[i].Step+1 {
				i++
			}
			band(t.x(first)-half, t.x(frames[i].Step)+half+1, color)
		}
	}
	current, standIns, all := w.Ready()
	band(t.left, t.left+t.width, map[bool]tint{false: fieldColor, true: goodColor}[all])
	bands(standIns, accentColor)
	bands(current, goodColor)
}

func (w *window) diamonds(p pen, t track) {
	now := w.Scene()
	if now.Smoke != nil || now.Footage != nil {
		p.knob(t.diamond(0), textColor)
	}
	if slot := w.Selected; slot.Kind == document.Source && slot.Exists(now) {
		source, end := now.Sources[slot.Index], float64(t.steps)*now.Domain.Dt
		x := func(seconds float64) float32 { return t.left + t.width*float32(min(seconds/end, 1)) }
		p.box(vec(x(source.Start), t.top+em(1.25)), vec(x(source.Start+source.Seconds(0, end)), t.top+em(1.45)), tintOf(studio.SourceColor()), 0)
	}
	w.figureBars(p, t)
	for i, k := range now.Keyframes {
		at, fill, rim := t.diamond(k.Step), amberColor, wellColor
		if k.Shape == nil {
			fill = violetColor
		}
		if w.Selected == (document.Slot{Kind: document.Keyframe, Index: i}) {
			rim = whiteColor
		}
		if end := t.diamond(k.Step + k.Hold); k.Hold > 0 {
			p.box(at.Sub(vec(0, em(0.2))), end.Add(vec(0, em(0.2))), fill.faded(0.6), 0)
			p.box(end.Sub(vec(em(0.12), em(0.45))), end.Add(vec(em(0.12), em(0.45))), fill, 0)
		}
		p.diamond(at, em(0.68), rim)
		p.diamond(at, em(0.52), fill)
	}
	for _, key := range w.Keys() {
		if step := document.StepOf(now, key); step >= 0 && step <= t.steps {
			p.square(t.diamond(step), em(0.42), wellColor)
			p.square(t.diamond(step), em(0.3), brightColor)
		}
	}
}
