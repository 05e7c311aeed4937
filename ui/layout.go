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

const tabPadding = 0.25 // in ems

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
	top, side := w.menuBar(), em(20)
	status := size.Y - max(em(2.2), 32)
	timeline := status - em(4.2)
	if w.bare || w.Lesson != nil {
		side = 0
	} else {
		region("edit", vec(0, top), vec(side, timeline), w.editPanel)
		region("solve", vec(size.X-side, top), vec(size.X, timeline), w.solvePanel)
	}
	foot := timeline
	switch {
	case w.Lesson != nil:
		foot -= w.lessonHeight(size.X)
		region("lesson", vec(side, foot), vec(size.X-side, timeline), w.lessonPanel)
	case w.View.Beside == studio.OtherScheme || w.View.Beside == studio.ExactAdjoint:
		foot -= min(em(12), (timeline-top)/3)
		region("comparison", vec(side, foot), vec(size.X-side, timeline), func() { w.comparisonPlot(imgui.ContentRegionAvail().Y) })
	case w.Card != nil && !w.cardHidden:
		foot -= min(w.cardHeight(size.X-2*side), 0.4*(timeline-top))
		region("card", vec(side, foot), vec(size.X-side, timeline), w.cardPanel)
	}
	region("canvas", vec(side, top), vec(size.X-side, foot), w.canvas)
	region("timeline", vec(0, timeline), vec(size.X, status), w.timeline)
	region("status", vec(0, status), size, w.statusBar)
	w.notice(vec(size.X/2, foot-em(2.6)), size.X-2*side-em(3))
}

// tabBar draws narrow tabs, so that five fit in a panel.
func tabBar(id string, tabs func()) {
	imgui.PushStyleVarX(imgui.StyleVarFramePadding, em(tabPadding))
	shown := imgui.BeginTabBarV(id, imgui.TabBarFlagsDrawSelectedOverline)
	imgui.PopStyleVar()
	if shown {
		tabs()
		imgui.EndTabBar()
	}
}

// tab draws one tab of a bar, which scrolls on its own, and reports whether it is the one on show.
func tab(name string, bringUp bool, draw func()) bool {
	flags := imgui.TabItemFlagsNone
	if bringUp {
		flags = imgui.TabItemFlagsSetSelected
	}
	imgui.PushStyleVarX(imgui.StyleVarFramePadding, em(tabPadding))
	shown := imgui.BeginTabItemV(name, nil, flags)
	imgui.PopStyleVar()
	if !shown {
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
	fresh := w.Selected.Kind
	if w.Selected == w.shownSlot {
		fresh = document.Nothing
	}
	w.shownSlot = w.Selected
	tabBar("edit", func() {
		tab("Shapes", fresh > document.Nothing && fresh <= document.Obstacle || w.focusLetter, w.shapesTab)
		tab("Smoke", fresh == document.Source || fresh == document.Guide, w.smokeTab)
		tab("Flow", fresh >= document.Vortex, w.flowTab)
		tab("Domain", false, w.domainTab)
		tab("Solver", false, w.solverTab)
	})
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
	if w.Notice.Warning {
		back = 0xff4a3a1c
	}
	imgui.SetNextWindowPosV(at, imgui.CondAlways, vec(0.5, 1))
	imgui.PushStyleColorU32(imgui.ColWindowBg, back.packed())
	if imgui.BeginV("notice", nil, flags|imgui.WindowFlagsAlwaysAutoResize|imgui.WindowFlagsNoFocusOnAppearing) {
		label(textColor, wrapped(sentence(w.Notice.Text), min(width, em(40))))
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
	if n := w.Numbers(); n.Speed > 0 && (w.Scene().Driven() || w.Scene().Domain.Viscosity > 0) {
		facts = fmt.Sprintf("Re %s, Courant %.2g   ·   %s", reynoldsText(n), n.Courant, facts)
	}
	y, right := low.Y+(size.Y-imgui.FontSize())/2, size.X-textWidth(facts)-em(0.7)
	p.text(vec(right, y), dimColor, facts)
	if activity := w.DiskActivity(); activity != "" {
		p.text(vec(em(0.7), y), brightColor, clipped(activity, right-em(2)))
	} else if w.readout != "" {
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
