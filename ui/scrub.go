//go:build !nogui

package ui

import (
	"math"

	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

// scrub is the drag on the timeline.
type scrub struct {
	active bool
	mark   *timeMark // nil drags only the playhead
	from   float32
	moved  bool
}

// timeMark is something on the timeline that can be dragged to another step.
type timeMark struct {
	slot        document.Slot
	label       string
	step        int
	least, most int
	move        func(s *scene.Scene, to int) error
}

// timeMarks lists the keys of the selected path and of the curve on show, the keyframes, and the ends of their holds.
func (w *window) timeMarks() (marks []timeMark) {
	now, selected := w.Scene(), w.Selected
	marks = w.curveMarks()
	for _, key := range w.Keys() {
		from := document.StepOf(now, key)
		move := func(s *scene.Scene, to int) error { return document.MoveKey(s, selected, from, to) }
		marks = append(marks, timeMark{selected, "key move", from, 0, now.Domain.Steps, move})
	}
	for i, k := range now.Keyframes {
		slot := document.Slot{Kind: document.Keyframe, Index: i}
		if k.Hold > 0 || w.input.held.Shift {
			marks = append(marks, timeMark{slot, "hold", k.Step + k.Hold, k.Step, now.Domain.Steps, func(s *scene.Scene, to int) error {
				s.Keyframes[i].Hold = to - k.Step
				return nil
			}})
		}
		if k.Hold > 0 || !w.input.held.Shift {
			move := func(s *scene.Scene, to int) error { return document.MoveKeyframe(s, i, to) }
			marks = append(marks, timeMark{slot, "keyframe move", k.Step, 1, now.Domain.Steps - k.Hold, move})
		}
	}
	return marks
}

func (w *window) markUnder(t track, mouse imgui.Vec2) (found *timeMark) {
	reach := em(0.75)
	for _, mark := range w.timeMarks() {
		way := mouse.Sub(t.diamond(mark.step))
		if distance := float32(math.Hypot(float64(way.X), float64(way.Y))); distance < reach || distance == reach && w.Selected == mark.slot {
			found, reach = &mark, distance
		}
	}
	return found
}

func (w *window) scrubOn(t track) {
	mouse, s := pixel(w.input.mouse), &w.scrub
	under := w.markUnder(t, mouse)
	if imgui.IsItemHovered() && under != nil {
		imgui.SetMouseCursor(imgui.MouseCursorResizeEW)
	}
	if !imgui.IsItemActive() {
		tipAbove(imgui.WindowPos().Y, "Drag to scrub. Drag a diamond to move its keyframe, or with Shift to hold it. "+
			"The strip is green where frames are ready, and blue where they are a preview.")
	}
	switch {
	case imgui.IsItemActivated():
		if *s = (scrub{active: true, mark: under, from: mouse.X}); under != nil {
			w.Seek(under.step)
			w.Selected = under.slot
			return
		}
	case !s.active || w.event.pressed.key != 0 || s.mark != nil && s.mark.slot.Kind != document.Nothing && !s.mark.slot.Exists(w.Scene()):
		s.active = false
		return
	}
	s.active = imgui.IsItemActive()
	step, mark := t.step(mouse.X), s.mark
	if mark == nil {
		w.Seek(step)
		return
	}
	step, s.moved = min(max(step, mark.least), mark.most), s.moved || math.Abs(float64(mouse.X-s.from)) > 3
	if s.moved && step != mark.step && w.Drag(mark.label, func(edited *scene.Scene) error { return mark.move(edited, step) }) {
		w.Step, mark.step = step, step
	}
}
