//go:build !nogui

package ui

import (
	"fmt"
	"math"
	"slices"

	"github.com/AllenDang/cimgui-go/imgui"
	"github.com/go-gl/glfw/v3.3/glfw"

	"backdraft/adjoint/solve"
)

// checkDialog shows the gradient check, for one unknown at a time.
type checkDialog struct{ unknown string }

func (w *window) showCheck() {
	if w.dialog = (&checkDialog{}); w.Check.Results == nil && !w.Check.Running {
		w.StartCheck(false)
	}
}

func (*checkDialog) heading() (string, float32) {
	return "The gradient, against finite differences", 46
}

func (d *checkDialog) draw(w *window) {
	if w.Check.Running {
		paragraph(dimColor, "Each finite difference runs the flow twice, with an unknown moved a little each way.")
		imgui.ProgressBarV(float32(w.Check.Progress), vec(-1, 0), fmt.Sprintf("%.0f%%", 100*w.Check.Progress))
		if w.answers("Stop (Esc)") == 0 && w.event.pressed.key != glfw.KeyEnter {
			w.CancelCheck()
			w.dialog = nil
		}
		return
	}
	if len(w.Check.Results) > 0 {
		d.results(w)
	}
	switch answer := w.answers("Close", "On three grids"); {
	case answer == 0 || w.event.pressed.key == glfw.KeyEscape:
		w.dialog = nil
	case answer == 1:
		w.StartCheck(true)
	}
}

func (d *checkDialog) results(w *window) {
	var names []option[string]
	for _, check := range w.Check.Results {
		if name := (option[string]{value: check.Name, name: check.Name}); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if len(solve.ChecksOf(d.unknown, w.Check.Results)) == 0 {
		d.unknown = names[0].value
	}
	if len(names) > 1 {
		segments(&d.unknown, names)
	}
	checks := solve.ChecksOf(d.unknown, w.Check.Results)
	c := chart{title: "The adjoint's error in %, by the difference step", detail: d.unknown, empty: "Both slopes are zero", over: byDecade, log: true}
	for i, check := range checks {
		line := curve{name: gridName(check.Cells), tint: [...]tint{brightColor, amberColor, goodColor}[i%3]}
		for _, difference := range check.Differences {
			if gap := 100 * math.Abs(check.Adjoint/difference.Slope-1); gap > 0 && !math.IsInf(gap, 0) {
				line.xs, line.ys = append(line.xs, difference.Step), append(line.ys, gap)
			}
		}
		c.curves = append(c.curves, line)
	}
	w.plot(c, min(em(17), imgui.CurrentIO().DisplaySize().Y/3))
	paragraph(dimColor, "A long step feels the loss's curvature, and a short one its rounding. The level stretch between them is the adjoint's own error.")
	for _, check := range checks {
		text := fmt.Sprintf("%s: adjoint %.4g, finite difference %.4g, %s%% apart", gridName(check.Cells), check.Adjoint, check.FiniteDifference, figure(100*check.Apart()))
		if check.AtStart != check.Adjoint {
			text += fmt.Sprintf(", or %s%% of the gradient at the start", figure(100*check.ApartOfStart()))
		}
		paragraph(brightColor, text)
	}
	meaning := checks[len(checks)-1].Meaning()
	if len(checks) > 1 {
		_, meaning = solve.Convergence(checks)
	}
	paragraph(textColor, meaning)
}
