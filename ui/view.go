//go:build !nogui

package ui

import (
	"fmt"
	"time"

	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/sim/scene"
	"backdraft/ui/internal/studio"
	"backdraft/ui/internal/viewport"
)

func (w *window) solvePanel() {
	name := "Solve"
	if w.Solver.On {
		name = "Pause solving"
	}
	size, corner := vec(share(1), em(2.3)), imgui.CursorScreenPos()
	w.strong(1.1, func() {
		if lit(!w.Solver.On, name+"###solve", size) {
			w.ToggleSolve()
		}
	})
	w.strong(0.8, func() {
		penOn(imgui.WindowDrawList()).centered(corner.Add(vec(size.X-em(2), size.Y/2)), textColor.faded(0.55), "Enter")
	})
	w.solveStatus()
	w.exactnessSlider()
	w.warningsButton()
	if height := min(em(11), imgui.WindowHeight()/4.4); len(w.Scene().Forces) > 0 {
		w.meanForcePlot(height)
	} else {
		w.lossPlot(height)
	}
	tabBar("view", func() {
		tab("View", false, w.viewTab)
		tab("Look", false, w.lookTab)
		if w.Scene().Domain.Dim() == 3 {
			tab("Camera", false, w.cameraTab)
		}
		w.View.Plots = tab("Plots", w.Tools.Tool == studio.Probe && w.Gripping(), w.plotsTab)
	})
}

func (w *window) solveStatus() {
	v := w.Solver
	state, t := "Not solved yet", dimColor
	switch {
	case v.On && w.Doc.Reshaping():
		state, t = "Waiting for the edit", brightColor
	case v.On:
		state, t = sentence(v.Status), brightColor
	case v.Settling:
		state, t = "Carrying it to "+gridName(w.Scene().Domain.Cells)+"…", brightColor
	case v.Finished:
		state, t = "Solved", goodColor
	case v.Iterations > 0:
		state = "Paused"
	case w.Scene().Wind.Table != nil:
		state = "Has solved winds"
	}
	clock := ""
	if elapsed := v.Elapsed(); v.On || v.Iterations > 0 {
		clock = fmt.Sprintf("%d:%02d", int(elapsed/time.Minute), int(elapsed.Seconds())%60)
	}
	label(t, clipped(state, share(1)-em(3)))
	tip(state)
	trailing(dimColor, clock)
	if low := imgui.CursorScreenPos().Sub(vec(0, em(0.3))); v.On && v.Planning > 0 {
		penOn(imgui.WindowDrawList()).box(low, low.Add(vec(share(1)*float32(v.Planning), em(0.2))), brightColor, 0)
	}
}

func (w *window) fieldOptions() []option[solve.Field] {
	var options []option[solve.Field]
	for i, info := range render.Fields(w.Scene().Domain.Dim()) {
		if i < 9 {
			info.About += fmt.Sprintf(" (key %d)", i+1)
		}
		options = append(options, option[solve.Field]{info.Field, w.fieldName(info), info.About})
	}
	return options
}

func (w *window) fieldName(info render.Info) string {
	if info.Field == solve.Target && w.Scene().Footage != nil {
		return "Footage"
	}
	return info.Label
}

func (w *window) viewTab() {
	v := &w.View
	imgui.Spacing()
	enabledIf(v.Beside != studio.ExactAdjoint, func() {
		v.Field, _ = menu("Field", "The keys 1 to 9 choose the first nine.", v.Field, w.fieldOptions())
	})
	besides := []option[studio.Beside]{
		{studio.Alone, "nothing", ""},
		{studio.OtherField, "another field", ""},
		{studio.OtherScheme, "another scheme", "The same scene carried another way, with both energy curves."},
	}
	if studio.KnowsAdjoint(w.Scene()) {
		besides = append(besides, option[studio.Beside]{studio.ExactAdjoint, "the adjoint's error", "In this scene the adjoint velocity u* should equal the velocity. This shows u*, and their difference."})
	}
	v.Beside, _ = menu("Beside it", "Split the canvas in two.", v.Beside, besides)
	switch v.Beside {
	case studio.OtherField:
		v.Second, _ = menu("Second field", "", v.Second, w.fieldOptions())
	case studio.OtherScheme:
		v.Scheme, _ = menu("Its scheme", "", v.Scheme, schemes())
		toggle("Show the difference", &v.Difference, "The second pane shows the first scheme's field less the second's.")
	}
	w.fieldSettings()
	if w.Scene().Domain.Dim() == 3 {
		w.sliceSettings()
	}
	w.heading("Marks")
	toggle("Keyframe", &v.Targets, "Outline the keyframe that the smoke is heading for. In 3D it is a ghost.")
	imgui.SameLineV(em(8.2), 0)
	toggle("Onion skin", &v.Onion, "At a keyframe, show the shapes before and after it.")
	if len(w.Scene().Vortices) > 0 {
		toggle("Vortex gradients", &v.Gradients, "With the Vortex tool, an arrow shows the way to move each vortex to lower the loss.")
	}
	if w.Scene().Varies(scene.VaryObstacleShape) {
		toggle("Shape gradient", &v.Gradients, "Colour each outline where the solve pushes it out, and where in.")
	}
	if w.Scene().Measured() {
		toggle("The footage, underneath", &v.Footage, "")
	}
}

// warningsButton leads to the warnings, if there are any.
func (w *window) warningsButton() {
	warnings := w.Warnings()
	if len(warnings) == 0 {
		return
	}
	text := "1 warning"
	if len(warnings) > 1 {
		text = fmt.Sprint(len(warnings), " warnings")
	}
	imgui.PushStyleColorU32(imgui.ColText, amberColor.packed())
	if button(text+"…###warnings", share(1), sentence(warnings[0])) {
		w.dialog = &warningsDialog{}
	}
	imgui.PopStyleColor()
}

type warningsDialog struct{}

func (*warningsDialog) heading() (string, float32) { return "Warnings", 40 }

func (*warningsDialog) draw(w *window) {
	for _, warning := range w.Warnings() {
		paragraph(amberColor, sentence(warning)+".")
	}
	if w.answers("Close") == 0 {
		w.dialog = nil
	}
}

func (w *window) fieldSettings() {
	panes, vectors := w.Panes(), false
	for _, pane := range panes {
		vectors = vectors || (pane.Info.Kind == render.Vector || pane.Picture.Flow != nil) && pane.Flat()
	}
	if vectors {
		w.View.Glyphs, _ = menu("Direction", "How a vector field's direction is drawn.", w.View.Glyphs, []option[render.Glyphs]{
			{render.Arrows, "arrows", ""}, {render.Streamlines, "streamlines", ""}, {render.NoGlyphs, "not shown", ""},
		})
	}
	for i, pane := range panes {
		if pane.Info.Colormap != nil && pane.Gap == nil && (i == 0 || pane.Info.Field != panes[0].Info.Field) {
			imgui.PushIDInt(int32(i))
			w.rangeSettings(pane.Info, w.Shots()[i].Range)
			imgui.PopID()
		}
	}
}

func (w *window) rangeSettings(info render.Info, used render.Range) {
	r := w.View.Locked[info.Field]
	if tick("Lock the range: "+info.Label, r.IsSet(), "Keep these ends of the colour map, whatever the values become.") {
		if w.View.Locked[info.Field] = used; r.IsSet() {
			delete(w.View.Locked, info.Field)
		}
	}
	if !r.IsSet() {
		return
	}
	row("From, to", "")
	width := share(2)
	imgui.SetNextItemWidth(width)
	low, newLow := number(w, "low", r.Low)
	imgui.SameLine()
	imgui.SetNextItemWidth(width)
	high, newHigh := number(w, "high", r.High)
	if (newLow || newHigh) && low < high {
		w.View.Locked[info.Field] = render.Range{Low: low, High: high}
	} else if newLow || newHigh {
		w.Failed(fmt.Errorf("a range must rise, but %g is not below %g", low, high))
	}
}

func (w *window) sliceSettings() {
	eye := &w.View.Eye
	w.heading("3D")
	segments(&eye.Mode, []option[viewport.Mode]{
		{viewport.Volume, "Volume", "The whole field, as a cloud."},
		{viewport.SliceInBox, "Slice", "One plane, where it stands in the box. The tools work on it."},
		{viewport.Flat, "Flat slice", "One plane, face on, with arrows or streamlines. The tools work on it."},
	})
	row("Look from", "The keys Z, X and Y look along those axes.")
	width := share(3)
	for i, side := range w.sideViews() {
		if i > 0 {
			imgui.SameLine()
		}
		if button(side.name, width, "") {
			eye.Face(side.view)
		}
	}
	if eye.Mode != viewport.Volume {
		row("Across", "The axis that the slice is perpendicular to.")
		segments(&eye.Slice.Axis, []option[int]{{0, "x", ""}, {1, "y", ""}, {2, "z", ""}})
		slider("At", "How far along that axis, from 0 to 1.", &eye.Slice.At, 0, 1, "%.2f", 0)
	}
}
