//go:build !nogui

package ui

import (
	"fmt"
	"runtime/metrics"
	"strings"

	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/ui/internal/document"
	"backdraft/ui/internal/studio"
)

const pinned = imgui.WindowFlagsNoDecoration | imgui.WindowFlagsNoMove | imgui.WindowFlagsNoBackground |
	imgui.WindowFlagsNoBringToFrontOnFocus | imgui.WindowFlagsNoSavedSettings | imgui.WindowFlagsNoScrollWithMouse

// region is a fixed part of the window.
func region(id string, low, high imgui.Vec2, draw func()) {
	imgui.SetNextWindowPos(low)
	imgui.SetNextWindowSize(high.Sub(low))
	if imgui.BeginV(id, nil, pinned) {
		draw()
	}
	imgui.End()
}

func (w *window) layout(size imgui.Vec2) {
	top, side := w.menuBar(), em(19)
	status := size.Y - max(em(2.2), 32)
	timeline := status - em(4.2)
	if w.bare {
		side = 0
	} else {
		region("edit", vec(0, top), vec(side, timeline), w.editPanel)
		region("solve", vec(size.X-side, top), vec(size.X, timeline), w.solvePanel)
	}
	foot := timeline
	switch {
	case w.Lesson != nil:
		foot -= em(7.8)
		region("lesson", vec(side, foot), vec(size.X-side, timeline), w.lessonPanel)
	case w.View.Beside == studio.OtherScheme:
		foot -= min(em(12), (timeline-top)/3)
		region("energy", vec(side, foot), vec(size.X-side, timeline), func() { w.energyPlot(imgui.ContentRegionAvail().Y) })
	}
	region("canvas", vec(side, top), vec(size.X-side, foot), w.canvas)
	region("timeline", vec(0, timeline), vec(size.X, status), w.timeline)
	region("status", vec(0, status), size, w.statusBar)
	w.notice(vec(size.X/2, foot-em(2.6)), size.X-2*side-em(3))
}

// tab draws one tab of a bar, which scrolls on its own, and reports whether it is the one on show.
func tab(name string, bringUp bool, draw func()) bool {
	flags := imgui.TabItemFlagsNone
	if bringUp {
		flags = imgui.TabItemFlagsSetSelected
	}
	if !imgui.BeginTabItemV(name, nil, flags) {
		return false
	}
	if imgui.BeginChildStr("page") {
		draw()
	}
	imgui.EndChild()
	imgui.EndTabItem()
	return true
}

func (w *window) editPanel() {
	w.toolbox()
	imgui.Spacing()
	fresh := w.Selected != w.shownSlot && w.Selected.Kind != document.Nothing
	spins := w.Selected.Kind == document.Vortex || w.Selected.Kind == document.Ring
	w.shownSlot = w.Selected
	if imgui.BeginTabBarV("edit", imgui.TabBarFlagsDrawSelectedOverline) {
		tab("Shapes", fresh && !spins || w.focusLetter, w.shapesTab)
		tab("Flow", fresh && spins, w.flowTab)
		tab("Domain", false, w.domainTab)
		tab("Solver", false, w.solverTab)
		imgui.EndTabBar()
	}
}

func (w *window) notice(at imgui.Vec2, width float32) {
	if w.Notice.Text == "" || w.dialog != nil {
		return
	}
	flags, back := pinned&^(imgui.WindowFlagsNoBackground|imgui.WindowFlagsNoBringToFrontOnFocus), popupColor
	if w.Notice.Fault {
		back = 0xff52262a
	} else {
		flags |= imgui.WindowFlagsNoInputs
	}
	imgui.SetNextWindowPosV(at, imgui.CondAlways, vec(0.5, 1))
	imgui.PushStyleColorU32(imgui.ColWindowBg, back.packed())
	if imgui.BeginV("notice", nil, flags|imgui.WindowFlagsAlwaysAutoResize|imgui.WindowFlagsNoFocusOnAppearing) {
		imgui.PushTextWrapPosV(min(width, em(40)))
		label(textColor, sentence(w.Notice.Text))
		imgui.PopTextWrapPos()
		if w.Notice.Fault && button("Dismiss (Esc)", 0, "") {
			w.Notice = studio.Notice{}
		}
	}
	imgui.End()
	imgui.PopStyleColor()
}

func (w *window) statusBar() {
	low, size, p := imgui.WindowPos(), imgui.WindowSize(), penOn(imgui.WindowDrawList())
	p.list.PushClipRectFullScreen()
	p.box(low, low.Add(size), wellColor, 0)
	p.list.PopClipRect()
	renderer, _, _ := strings.Cut(w.Machine.Renderer, " (")
	facts := fmt.Sprintf("Memory %d MB, device %d MB   ·   %s", hostBytes()>>20, (w.Machine.DeviceBytes+1<<20-1)>>20, renderer)
	if seconds := w.Machine.StepSeconds; seconds > 0 {
		facts = fmt.Sprintf("%.1f ms a step   ·   %s", 1000*seconds, facts)
	}
	y, right := low.Y+(size.Y-imgui.FontSize())/2, size.X-textWidth(facts)-em(0.7)
	p.text(vec(right, y), dimColor, facts)
	if w.readout != "" {
		p.text(vec(em(0.7), y), textColor, clipped(w.readout, right-em(2)))
	} else {
		p.text(vec(em(0.7), y), dimColor, clipped(w.hint(), right-em(2)))
	}
	if imgui.IsWindowHovered() && imgui.MousePos().X > right && imgui.BeginTooltip() {
		imgui.TextUnformatted(w.Machine.Renderer)
		imgui.EndTooltip()
	}
}

// hostBytes is the memory that scenes, frames and the solver's history hold.
func hostBytes() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

func (w *window) lessonPanel() {
	l := w.Lesson
	width := share(6)
	enabledIf(l.Ready, func() {
		for phase := studio.Forward; phase <= studio.Update; phase++ {
			if lit(l.Ready && l.Phase == phase, fmt.Sprintf("%d  %v", phase+1, phase), vec(width, 0)) {
				w.GoTo(phase)
			}
			imgui.SameLine()
		}
		if button("Next", width, "Show the iteration that follows this one.") {
			w.NextLesson()
		}
	})
	imgui.SameLine()
	if button("Close", width, "Go back to the scene, which the slow motion has not changed.") {
		w.EndLesson()
	}
	imgui.ProgressBarV(float32(l.Progress), vec(-1, em(0.25)), " ")
	w.strong(1.15, func() { paragraph(textColor, l.Caption()) })
}
