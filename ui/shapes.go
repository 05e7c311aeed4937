//go:build !nogui

package ui

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/adjoint/solve"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/studio"
)

// A keyframe whose volume is further than this from the smoke's gets a button to match it.
const volumeSlack = 0.005

func (w *window) shapesTab() {
	w.addShape()
	w.heading("Smoke and keyframes")
	columns("Step   Shape", "Volume")
	tip("Smoke keeps its volume, so a keyframe can be met only if it has the same. 100% is the initial smoke's.")
	w.keyframeList()
	if len(w.Scene().Obstacles) > 0 {
		w.heading("Obstacles")
	}
	for i := range w.Scene().Obstacles {
		slot := document.Slot{Kind: document.Obstacle, Index: i}
		if line(fmt.Sprint("obstacle", i), describe(slot.Shape(w.Scene())), "", w.Selected == slot, share(1)) {
			w.Selected, w.shownSlot = slot, slot
		}
	}
	if slot := w.Selected; slot.Exists(w.Scene()) && slot.Kind <= document.Obstacle {
		imgui.PushIDStr(fmt.Sprint(slot))
		w.shapeDetails(slot)
		imgui.PopID()
	}
	if w.Scene().Footage != nil {
		w.footageDetails()
	}
}

func (w *window) addShape() {
	where := fmt.Sprint("the keyframe at step ", w.Step)
	if w.Tools.Tool == studio.Obstacle {
		where = "an obstacle"
	} else if w.Step == 0 {
		where = "the initial smoke"
	}
	imgui.Spacing()
	if w.focusLetter {
		imgui.SetKeyboardFocusHere()
		w.focusLetter = false
		w.Hold()
	}
	imgui.SetNextItemWidth(share(1) - em(5.2) - gap())
	if imgui.InputTextWithHint("##letters", "Type letters, then Enter", &w.letters, imgui.InputTextFlagsEnterReturnsTrue, nil) &&
		strings.TrimSpace(w.letters) != "" && w.Type(w.letters) {
		w.letters = ""
	}
	tip("Letters for " + where + ". The key T comes here.")
	imgui.SameLine()
	if button("Import…", em(5.2), "An image or a mesh for "+where+". A file can also be dropped on the window.") {
		w.askToImport()
	}
}

func describe(s *scene.Shape) string {
	switch {
	case s == nil:
		return "none yet"
	case s.Text != "":
		return "“" + s.Text + "”"
	case s.Ball != nil && len(s.Ball.Center) == 2:
		return "disc"
	case s.Ball != nil:
		return "ball"
	case s.Box != nil:
		return "box"
	case s.Values != nil:
		return "painted"
	}
	return fileName(s.File)
}

// fileName leaves out the scene's name and the digest that saving gives a side file.
func fileName(path string) string {
	name := filepath.Base(path)
	if parts := strings.Split(name, "."); len(parts) == 4 && len(parts[2]) == 12 {
		return parts[1] + "." + parts[3]
	}
	return name
}

func (w *window) keyframeList() {
	now, smoke := w.Scene(), document.Slot{Kind: document.Smoke}
	whole := w.Sketch.Layers[smoke].Volume
	entry := func(slot document.Slot, step int, mark tint, name string) {
		layer, drawn := w.Sketch.Layers[slot]
		volume, width := "", share(1)
		if drawn && whole > 0 {
			volume = fmt.Sprintf("%.0f%%", 100*layer.Volume/whole)
		}
		shape := slot.Shape(now)
		differs := volume != "" && layer.Volume > 0 && math.Abs(layer.Volume/whole-1) > volumeSlack && shape != nil && !shape.Color
		at := imgui.CursorScreenPos()
		imgui.SetNextItemAllowOverlap()
		if line(fmt.Sprint(slot), "", volume, w.Selected == slot, width) {
			w.Seek(step)
			w.Selected, w.shownSlot = slot, slot
		}
		if drawn {
			tip("Its volume is " + figure(layer.Volume) + " in world units.")
		}
		p, room := penOn(imgui.WindowDrawList()), width-em(6.4)
		if differs {
			room -= em(3.8)
			imgui.SameLineV(width-em(6.8), 0)
			w.matchButton(slot.Index)
		}
		p.text(at.Add(vec(em(0.3), em(0.15))), mark, fmt.Sprint(step))
		p.text(at.Add(vec(em(3.1), em(0.15))), textColor, clipped(name, room))
	}
	if now.Footage != nil {
		entry(smoke, 0, textColor, "footage")
	} else {
		entry(smoke, 0, textColor, describe(now.Smoke))
	}
	for _, step := range document.Stops(now) {
		for i, k := range now.Keyframes {
			if slot := (document.Slot{Kind: document.Keyframe, Index: i}); k.Step == step && k.Shape != nil {
				entry(slot, step, amberColor, describe(k.Shape))
			} else if k.Step == step {
				entry(slot, step, violetColor, "velocity: "+velocityName(k.Velocity))
			}
		}
	}
	if len(now.Keyframes) == 0 && now.Footage == nil {
		paragraph(dimColor, "To make a keyframe, move the playhead past step 0 and paint, type or import a shape.")
	}
}

func velocityName(v *scene.Velocity) string {
	if v.Faces == nil {
		return "rest"
	} else if v.File == "" {
		return "solved"
	}
	return fileName(v.File)
}

func (w *window) matchButton(index int) {
	imgui.PushStyleColorU32(imgui.ColText, amberColor.packed())
	imgui.PushStyleVarY(imgui.StyleVarFramePadding, em(0.13))
	clicked := button(fmt.Sprint("Match##", index), em(3.6), "Scale this keyframe to the smoke's volume.")
	imgui.PopStyleVar()
	imgui.PopStyleColor()
	if clicked {
		assign(w, "match", func(s *scene.Scene) *bool { return &s.Keyframes[index].MatchVolume }, true)
	}
}

func (w *window) shapeDetails(slot document.Slot) {
	w.heading(map[document.Kind]string{document.Smoke: "Initial smoke", document.Keyframe: "Keyframe", document.Obstacle: "Obstacle"}[slot.Kind])
	if slot.Kind == document.Keyframe {
		w.keyframeDetails(slot.Index)
	}
	if shape := slot.Shape(w.Scene()); shape != nil {
		picture := shape.File != "" && !slices.Contains(solidExtensions(), strings.ToLower(filepath.Ext(shape.File)))
		flag(w, "Invert", "Swap inside and outside.", func(s *scene.Scene) *bool { return &slot.Shape(s).Invert })
		imgui.SameLine()
		if slot.Kind == document.Keyframe && !shape.Color {
			flag(w, "Match volume", "Keep it scaled to the smoke's volume.", func(s *scene.Scene) *bool { return &s.Keyframes[slot.Index].MatchVolume })
		} else if picture && slot.Kind != document.Obstacle {
			flag(w, "Keep colours", "Carry the image's colours, not its outline.", func(s *scene.Scene) *bool { return &slot.Shape(s).Color })
		} else {
			imgui.NewLine()
		}
		if w.Scene().Domain.Dim() == 3 && (shape.Text != "" || picture) {
			setting(w, "Thickness", "How far an image or text is extruded along z. 0 is the default.", func(s *scene.Scene) *float64 { return &slot.Shape(s).Depth })
		}
	}
	if button("Delete", share(1), "") {
		w.Delete()
	}
}

func (w *window) keyframeDetails(index int) {
	k := w.Scene().Keyframes[index]
	row("Step", "Its diamond on the timeline can also be dragged.")
	if step, done := number(w, "step", k.Step); done && w.Edit("step", func(s *scene.Scene) error { return document.MoveKeyframe(s, index, step) }) {
		w.Seek(step)
	}
	setting(w, "Weight", "How much this keyframe counts in the loss.", func(s *scene.Scene) *float64 { return &s.Keyframes[index].Weight })
	summary, _ := w.Summary()
	if summary == nil || k.Shape == nil || w.Solver.On {
		return
	}
	if i := slices.IndexFunc(summary.Keyframes, func(s solve.KeyframeScore) bool { return s.Step == k.Step }); i >= 0 {
		score("IoU", "The overlap of the smoke and the keyframe, over their union. 1 is perfect.", summary.Keyframes[i].IoU)
		score("Residual", "The squared error that is left, as a share of that of smoke at rest. 0 is perfect.", summary.Keyframes[i].Residual)
	}
}

func score(name, about string, value *float64) {
	if value != nil {
		row(name, about)
		label(textColor, fmt.Sprintf("%.3f", *value))
	}
}

func (w *window) footageDetails() {
	w.heading("Footage")
	row("Source", "")
	if f := w.Scene().Footage; f.Truth != nil {
		label(textColor, "a hidden scene")
	} else {
		label(textColor, clipped(fileName(f.File), share(1)))
	}
	setting(w, "Every", "The steps from one frame to the next.", func(s *scene.Scene) *int { return &s.Footage.Every })
	setting(w, "Frames to fit", "The solver sees only this many frames, and the rest test its prediction. 0 means all.", func(s *scene.Scene) *int { return &s.Footage.Fit })
	if summary, _ := w.Summary(); summary != nil && summary.Footage != nil && !w.Solver.On {
		score("Explained", "The share of the fitted frames' change that the flow explains. 1 is perfect.", summary.Footage.Explained)
		score("Prediction", "The error on the frames that the solver never saw. 0 is perfect.", summary.Footage.PredictionError)
		score("Velocity error", "Of the initial velocity, against the hidden scene's.", summary.Footage.VelocityError)
	}
	if button("Remove the footage", share(1), "") {
		assign(w, "removal", func(s *scene.Scene) **scene.Footage { return &s.Footage }, nil)
	}
}
