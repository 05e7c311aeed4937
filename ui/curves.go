//go:build !nogui

package ui

import (
	"slices"
	"strings"

	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

// keyed is a value that can be keyed on the timeline.
type keyed struct {
	document.Value
	name, about string
	// unset is the value while the scene has none, and give, unless nil, makes room for one.
	unset []float64
	give  func(*scene.Scene)
}

func (k keyed) now(w *window) []float64 {
	if value := k.At(w.Scene(), w.Step); value != nil {
		return value
	}
	return slices.Clone(k.unset)
}

func (k keyed) prepare(s *scene.Scene) {
	if k.give != nil {
		k.give(s)
	}
}

// setter returns the change that sets the value at the playhead. That stops there if it is to be keyed.
func (k keyed) setter(w *window, value []float64) func(*scene.Scene) {
	if k.Curve(w.Scene()) != nil {
		w.Playing, w.graphed = false, k
	}
	step := w.Step
	return func(s *scene.Scene) {
		k.prepare(s)
		k.Set(s, step, value)
	}
}

// keyedRow starts a row with the button that keys the value. It is filled on a key, and outlined elsewhere on a curve.
func (w *window) keyedRow(k keyed) {
	row(k.name, k.about)
	size, step := imgui.FrameHeight(), w.Step
	corner := imgui.CursorScreenPos()
	imgui.SetCursorScreenPos(corner.Sub(vec(em(1.1), 0)))
	clicked := imgui.InvisibleButton("key "+string(k.Value), vec(em(1), size))
	tip("Key this value at the playhead, or remove its key there. Once it has one, changing it keys it.")
	if k.Curve(w.Scene()) != nil && imgui.IsItemHovered() {
		w.graphed = k
	}
	p, at, onKey := penOn(imgui.WindowDrawList()), corner.Add(vec(-em(0.6), size/2)), k.KeyAt(w.Scene(), step) >= 0
	p.diamond(at, em(0.36), map[bool]tint{true: dimColor, false: goodColor}[k.Curve(w.Scene()) == nil])
	if !onKey {
		p.diamond(at, em(0.22), wellColor)
	}
	if clicked {
		value := k.now(w)
		w.Playing, w.graphed = false, k
		w.edit("key", func(s *scene.Scene) {
			k.prepare(s)
			if onKey {
				k.Unkey(s, step)
			} else {
				k.Key(s, step, value)
			}
		})
	}
	imgui.SetCursorScreenPos(corner)
}

// keyedDial is dial for one component of such a value.
func (w *window) keyedDial(k keyed, component int, low, high float64) {
	w.keyedRow(k)
	value := k.now(w)
	dialControls(w, k.name, value[component], low, high, func(s *scene.Scene, to float64) {
		changed := slices.Clone(value)
		changed[component] = to
		k.setter(w, changed)(s)
	})
}

// keyedVector is settings for such a value.
func (w *window) keyedVector(k keyed) {
	w.keyedRow(k)
	if value, done := numbers(w, k.name, k.now(w)); done {
		w.edit(strings.ToLower(strings.TrimSpace(k.name)), k.setter(w, value))
	}
}

// curveMarks lists the keys of the curve that the timeline shows.
func (w *window) curveMarks() (marks []timeMark) {
	now, value := w.Scene(), w.graphed.Value
	curve := value.Curve(now)
	for knot := 0; curve != nil && knot < len(curve.Times); knot++ {
		from := document.StepAt(now, curve.Times[knot])
		move := func(s *scene.Scene, to int) error { return value.MoveKey(s, from, to) }
		marks = append(marks, timeMark{w.Selected, "key move", from, 0, now.Domain.Steps, move})
	}
	return marks
}

// graph draws over the timeline the curve that was last touched, with its keys.
func (w *window) graph(p pen, t track) {
	now := w.Scene()
	curve := w.graphed.Curve(now)
	if curve == nil {
		return
	}
	all, end := slices.Concat(curve.Values...), float64(t.steps)*now.Domain.Dt
	least, most := min(slices.Min(all), 0), max(slices.Max(all), 1e-30)
	times := slices.DeleteFunc(slices.Clone(curve.Times), func(time float64) bool { return time < 0 || time > end*(1+1e-9) })
	for component := range curve.Values[0] {
		for _, time := range slices.Compact(slices.Concat([]float64{0}, times, []float64{end})) {
			height := float32((curve.Vector(time, time, nil)[component] - least) / (most - least))
			p.list.PathLineTo(vec(t.left+t.width*float32(time/end), t.top+em(2.65)-height*em(1.35)))
		}
		p.list.PathStrokeV(goodColor.faded(0.8).packed(), 0, stroke())
	}
	for i := 0; i < len(times) && float32(len(times))*em(0.5) < t.width; i++ {
		at := t.diamond(document.StepAt(now, times[i]))
		p.diamond(at, em(0.46), wellColor)
		p.diamond(at, em(0.34), goodColor)
	}
}
