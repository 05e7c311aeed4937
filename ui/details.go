//go:build !nogui

package ui

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	shapes "backdraft/assets/shape"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

func (w *window) shapeDetails(slot document.Slot) {
	w.heading(map[document.Kind]string{
		document.Smoke: "Initial smoke", document.Keyframe: "Keyframe", document.Obstacle: "Obstacle", document.Figure: "Figure",
	}[slot.Kind])
	switch slot.Kind {
	case document.Keyframe:
		w.keyframeDetails(slot.Index)
	case document.Figure:
		w.figureDetails(slot.Index)
	case document.Obstacle:
		w.obstacleDetails(slot.Index)
	}
	if slot.Shape(w.Scene()) != nil {
		w.shapeSettings(slot)
	}
	if slot.Kind <= document.Keyframe {
		if button("Duplicate", share(2), "Copy it to the playhead, or else to a free step after it (Ctrl+D).") {
			w.Duplicate()
		}
		imgui.SameLine()
	}
	if button("Delete", share(1), "") {
		w.Delete()
	}
}

func (w *window) shapeSettings(slot document.Slot) {
	shape, shown := slot.Shape(w.Scene()), 0
	extension := strings.ToLower(filepath.Ext(shape.File))
	mesh := slices.Contains(meshExtensions(), extension) || extension == ".vdb"
	picture := shape.File != "" && !mesh && extension != ".npy" && extension != ".dat"
	if shape.Moves() {
		w.sequenceSettings(slot)
	}
	offer := func(applies bool, name, about string, place func(*scene.Scene) *bool) {
		if !applies {
			return
		}
		if shown++; shown%2 == 0 {
			imgui.SameLineV(em(8.2), 0)
		}
		flag(w, name, about, place)
	}
	offer(slot.Kind == document.Keyframe && !shape.Color, "Match volume", "Keep it scaled to the smoke's volume.", func(s *scene.Scene) *bool { return &s.Keyframes[slot.Index].MatchVolume })
	offer(true, "Invert", "Swap inside and outside.", func(s *scene.Scene) *bool { return &slot.Shape(s).Invert })
	offer(picture || shape.Values != nil && !shape.Color, "Fill outlines", "Fill what a closed line surrounds.", func(s *scene.Scene) *bool { return &slot.Shape(s).Fill })
	offer(picture && slot.Kind <= document.Keyframe, "Keep colours", "Carry the image's colours, not its outline.", func(s *scene.Scene) *bool { return &slot.Shape(s).Color })
	offer(picture && slot.Kind != document.Obstacle, "Keep greys", "The image's grey level is the amount of smoke, as in a photograph.", func(s *scene.Scene) *bool { return &slot.Shape(s).Shade })
	offer(slot.Kind == document.Obstacle, "Fixed", "A solve never varies it.", func(s *scene.Scene) *bool { return &slot.Shape(s).Body.Fixed })
	switch {
	case mesh:
		choice(w, "Up", "The mesh's own up axis.", []option[string]{{"", "y", ""}, {"z", "z", ""}, {"x", "x", ""}, {"-y", "−y", ""}, {"-z", "−z", ""}, {"-x", "−x", ""}},
			func(s *scene.Scene) *string { return &slot.Shape(s).Up })
	case picture && !shape.Color:
		choice(w, "The shape is", "Which part of the image counts.", []option[shapes.Ink]{
			{"", "unlike the border", ""}, {shapes.Dark, "what is dark", ""}, {shapes.Light, "what is light", ""}, {shapes.Opaque, "what is opaque", ""},
		}, func(s *scene.Scene) *shapes.Ink { return &slot.Shape(s).Ink })
	case extension == ".npy":
		choice(w, "Axes", "The order of the array's axes.", []option[array.Layout]{{"", "guessed", ""}, {array.YX, "x last", ""}, {array.XY, "x first", ""}},
			func(s *scene.Scene) *array.Layout { return &slot.Shape(s).Layout })
	case shape.Text != "":
		w.fontSetting(slot)
	}
	if shape.Ball == nil && shape.Values == nil {
		settings(w, "Rotation", "In degrees, anticlockwise. In 3D, about x, y and z in turn.", func(s *scene.Scene) []float64 {
			angles := slot.Shape(s).Rotate
			if angles == nil {
				angles = make([]float64, 2*s.Domain.Dim()-3)
			}
			if s != w.Scene() { // Only an edit's copy may change.
				slot.Shape(s).Rotate = angles
			}
			return angles
		})
	}
	if w.Scene().Domain.Dim() == 3 && (shape.Text != "" || picture) {
		setting(w, "Thickness", "How far an image or text is extruded along z. 0 is the default.", func(s *scene.Scene) *float64 { return &slot.Shape(s).Depth })
	}
}

func (w *window) fontSetting(slot document.Slot) {
	row("Font", "A font file can also be dropped on the window.")
	if font := slot.Shape(w.Scene()).Font; font == "" && button("Choose…", share(1), "") {
		w.askForFont()
	} else if font != "" && button("Use the built-in one", share(1), "In place of "+fileName(font)+".") {
		assign(w, "font", func(s *scene.Scene) *string { return &slot.Shape(s).Font }, "")
	}
}

func (w *window) keyframeDetails(index int) {
	k := w.Scene().Keyframes[index]
	row("Step", "Its diamond on the timeline can also be dragged.")
	if step, done := number(w, "step", k.Step); done && w.Edit("step", func(s *scene.Scene) error { return document.MoveKeyframe(s, index, step) }) {
		w.Seek(step)
	}
	setting(w, "Hold", "The goal stays for this many more steps. Shift+drag its diamond to set this.", func(s *scene.Scene) *int { return &s.Keyframes[index].Hold })
	if k.Hold > 0 && k.Shape != nil {
		setting(w, "Feed", feedHelp, func(s *scene.Scene) *float64 { return &s.Keyframes[index].Feed })
	}
	setting(w, "Weight", "How much this keyframe counts in the loss.", func(s *scene.Scene) *float64 { return &s.Keyframes[index].Weight })
	if k.Shape != nil {
		choice(w, "Compare", "", comparisons(), func(s *scene.Scene) *scene.Comparison { return &s.Keyframes[index].Compare })
	}
	if k.Shape != nil && w.Scene().Domain.Dim() == 3 {
		w.viewSettings(index)
	}
	summary, _ := w.Summary()
	if summary == nil || k.Shape == nil || w.Solver.On {
		return
	}
	if i := slices.IndexFunc(summary.Keyframes, func(s solve.KeyframeScore) bool { return s.Step == k.Step }); i >= 0 {
		score("IoU", "The overlap of the smoke and the keyframe, over their union. 1 is perfect.", summary.Keyframes[i].IoU)
		score("Residual", "The squared error that is left, as a share of that of smoke at rest. 0 is perfect.", summary.Keyframes[i].Residual)
	}
}

func comparisons() []option[scene.Comparison] {
	return []option[scene.Comparison]{
		{scene.Density, "density", "The amount of smoke must match."},
		{scene.Opacity, "opacity", "Only what is seen must match, so thick smoke counts as full. Best for a plume."},
	}
}

func (w *window) views() []option[scene.View] {
	views := []option[scene.View]{
		{"", "a solid", ""}, {scene.Front, "from the front", ""}, {scene.SideView, "from the side", ""}, {scene.Top, "from the top", ""},
	}
	for _, c := range w.cameraOptions() {
		views = append(views, option[scene.View]{scene.View(c.value), "from " + c.name, ""})
	}
	return views
}

func (w *window) viewSettings(index int) {
	const about = "A silhouette asks only that the smoke cast this outline. The canvas turns to look from there."
	if view, changed := menu("Seen as", about, w.Scene().Keyframes[index].View, w.views()); changed {
		w.See(index, view)
	}
	if w.Scene().Keyframes[index].View == "" {
		return
	}
	row("", "")
	if button("Add another view", share(1), "A second silhouette at this step. Type or import its shape next.") {
		w.AddView(index)
	}
}

func score(name, about string, value *float64) {
	if value != nil {
		fact(name, about, fmt.Sprintf("%.3f", *value))
	}
}
