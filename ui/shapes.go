//go:build !nogui

package ui

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/AllenDang/cimgui-go/imgui"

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
	w.figureList()
	if len(w.Scene().Obstacles) > 0 {
		w.heading("Obstacles")
	}
	for i := range w.Scene().Obstacles {
		slot := document.Slot{Kind: document.Obstacle, Index: i}
		w.needLetters(describe(slot.Shape(w.Scene())))
		if line(fmt.Sprint("obstacle", i), describe(slot.Shape(w.Scene())), string(slot.Shape(w.Scene()).Body.Surface), w.Selected == slot, share(1)) {
			w.Selected, w.shownSlot = slot, slot
		}
	}
	if slot := w.Selected; slot.Exists(w.Scene()) && (slot.Kind <= document.Obstacle || slot.Kind == document.Figure) {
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
	short := "a keyframe"
	switch {
	case w.Tools.Tool == studio.Obstacle:
		where, short = "an obstacle", "an obstacle"
	case w.Tools.Tool == studio.Source:
		where, short = "a source", "a source"
	case w.Playing:
		where = "the next keyframe"
	case w.Step == 0:
		where, short = "the initial smoke", "the smoke"
	}
	imgui.Spacing()
	if w.focusLetter {
		imgui.SetKeyboardFocusHere()
		w.focusLetter = false
		w.Hold()
	}
	imgui.SetNextItemWidth(share(1) - em(5.2) - gap())
	if imgui.InputTextWithHint("##letters", "Letters for "+short, &w.letters, imgui.InputTextFlagsEnterReturnsTrue, nil) &&
		strings.TrimSpace(w.letters) != "" && w.Type(w.letters) {
		w.letters = ""
	}
	tip("Letters for " + where + ". The key T comes here, and Enter adds them.")
	imgui.SameLine()
	if button("Import…", em(5.2), "An image or a mesh for "+where+". A file can also be dropped on the window.") {
		w.askToImport()
	}
}

func describe(s *scene.Shape) string {
	switch {
	case s == nil:
		return "none yet"
	case s.NACA != "":
		return "NACA " + s.NACA
	case s.Polygon != nil:
		return "polygon"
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
	if len(now.Sources) > 0 || now.Domain.Fade > 0 { // The initial smoke says nothing of the volume later on.
		whole = 0
	}
	entry := func(slot document.Slot, step int, mark tint, name string) {
		w.needLetters(name)
		layer, drawn := w.Sketch.Layers[slot]
		volume, width := "", share(1)
		silhouette := slot.Kind == document.Keyframe && now.Keyframes[slot.Index].View != ""
		if drawn && whole > 0 && !silhouette {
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
	} else if now.Smoke == nil && len(now.Sources) == 0 && len(now.Follows) > 0 {
		entry(smoke, 0, textColor, "the figure's first frame")
	} else {
		entry(smoke, 0, textColor, describe(now.Smoke))
	}
	for _, step := range document.Stops(now) {
		for i, k := range now.Keyframes {
			if slot := (document.Slot{Kind: document.Keyframe, Index: i}); k.Step == step && k.Shape != nil {
				entry(slot, step, amberColor, strings.TrimSpace(describe(k.Shape)+" "+string(k.View)))
			} else if k.Step == step {
				entry(slot, step, violetColor, "velocity: "+velocityName(k.Velocity))
			}
		}
	}
	if len(now.Keyframes)+len(now.Follows) == 0 && now.Footage == nil {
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
