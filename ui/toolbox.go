//go:build !nogui

package ui

import (
	"fmt"

	"github.com/AllenDang/cimgui-go/imgui"
	"github.com/go-gl/glfw/v3.3/glfw"

	"backdraft/ui/internal/document"
	"backdraft/ui/internal/paint"
	"backdraft/ui/internal/studio"
	"backdraft/ui/internal/viewport"
)

type toolButton struct {
	tool  studio.Tool
	name  string
	key   glfw.Key
	icon  icon
	about string
}

func (w *window) toolButtons() []toolButton {
	spin := toolButton{studio.Vortex, "Vortex", glfw.KeyV, vortexIcon, "Click to place a vortex, with Shift a clockwise one. Ctrl+drag gives one a target."}
	if w.Scene().Domain.Dim() == 3 {
		spin.name, spin.icon, spin.about = "Ring", ringIcon, "Click to place a vortex ring. Drag its arrow to aim it."
	}
	brush := toolButton{studio.Brush, "Brush", glfw.KeyB, brushIcon, "Paint the keyframe at the playhead, or at step 0 the initial smoke."}
	if w.Scene().Measured() {
		brush.name, brush.about = "Mask", "Paint over what the measurement should ignore, such as glare or a body. Enter measures."
	}
	return []toolButton{
		brush,
		{studio.Eraser, "Eraser", glfw.KeyE, eraserIcon, "Erase smoke and keyframes, or obstacles."},
		{studio.Obstacle, "Obstacle", glfw.KeyO, obstacleIcon, "Paint walls that the flow must go around."},
		{studio.Source, "Source", glfw.KeyS, sourceIcon, "Click to place a source of smoke, and drag on to size it. Drag one to move it."},
		{studio.Move, "Move", glfw.KeyM, moveIcon, "Drag a shape to move it, and a corner to scale it."},
		spin,
		{studio.Sides, "Sides", glfw.KeyW, sidesIcon, "Click a side of the box to make it a wall, an inflow, open or periodic."},
		{studio.Line, "Line", glfw.KeyD, lineIcon, "Drag from a source or an obstacle to draw its path, or from anywhere else to draw a guide."},
		{studio.Probe, "Probe", glfw.KeyP, probeIcon, "Click to pin a probe, and plot the field there over time."},
	}
}

func (w *window) toolbox() {
	size := vec(share(5), em(3))
	for i, t := range w.toolButtons() {
		if i%5 > 0 {
			imgui.SameLine()
		}
		corner := imgui.CursorScreenPos().Add(vec(size.X-em(0.6), em(0.7)))
		if iconButton(t.name, t.name, t.icon, w.Tools.Tool == t.tool, size, t.about) {
			w.Tools.Choose(t.tool)
		}
		w.strong(0.8, func() { penOn(imgui.WindowDrawList()).centered(corner, textColor.faded(0.55), string(rune(t.key))) })
	}
	enabledIf(w.Tools.Paints(), func() {
		percent := 200 * w.Tools.Radius
		if slider("Brush size", "Its width, as a share of the domain's shortest side. The keys [ and ] change it.",
			&percent, 200*studio.LeastRadius, 200*studio.MostRadius, "%.1f%%", imgui.SliderFlagsLogarithmic) {
			w.Tools.Radius = percent / 200
		}
	})
	if w.Tools.Paints() && w.Tools.Ground == paint.Shapes && !w.Scene().Measured() {
		percentSlider("Softness", "How much of the brush fades toward its edge.", &w.Tools.Softness, 0)
		percentSlider("Flow", "How much one pass lays. Below 100%, going over a place again builds it up.", &w.Tools.Flow, 2)
	}
	if w.Scene().Domain.Dim() == 3 && w.View.Eye.Mode == viewport.Volume {
		slider("Depth", "How far behind the box's centre the tools work, as seen from the camera.", &w.View.Eye.Depth, -0.5, 0.5, "%.2f", 0)
	}
	if w.Tools.Tool == studio.Eraser || w.Tools.Tool == studio.Obstacle {
		w.groundSwitch()
	}
}

// groundSwitch chooses what the eraser or the obstacle's brush works on.
func (w *window) groundSwitch() {
	grounds := []option[paint.Ground]{{paint.Shapes, "Smoke", "The smoke or the keyframe at the playhead."}, {paint.Obstacles, "Obstacles", ""}}
	if w.Scene().Measured() {
		grounds[0].name, grounds[0].about = "Mask", ""
	}
	if len(w.Scene().Obstacles) > 0 {
		grounds = append(grounds, option[paint.Ground]{paint.Kept, "Must stay", "The parts of an obstacle that a solve for its shape leaves as they are."})
	} else if w.Tools.Ground == paint.Kept {
		w.Tools.Ground = paint.Obstacles
	}
	if w.Tools.Tool == studio.Obstacle {
		grounds = grounds[1:]
	}
	if len(grounds) > 1 {
		segments(&w.Tools.Ground, grounds)
	}
}

func percentSlider(name, about string, share *float64, least float64) {
	if percent := 100 * *share; slider(name, about, &percent, least, 100, "%.0f%%", 0) {
		*share = percent / 100
	}
}

// hint says what the left button would do now.
func (w *window) hint() string {
	here := document.At(w.Scene(), w.Step)
	switch tool := w.Tools.Tool; {
	case w.Lesson != nil:
		return "Space pauses the slow motion, and Esc closes it."
	case w.Scene().Measured() && tool == studio.Brush:
	case tool == studio.Obstacle && w.Tools.Ground == paint.Kept:
		return "Paint over the parts of an obstacle that must stay as they are."
	case w.Playing && tool == studio.Brush && len(w.Scene().Keyframes) == 0:
		return "Space pauses, and F1 lists the keys."
	case w.Playing && tool == studio.Brush:
		return "Painting now stops on the outlined keyframe and edits it. Space pauses, and F1 lists the keys."
	case tool == studio.Brush && w.Step > 0 && !here.Exists(w.Scene()):
		return fmt.Sprintf("Drag to paint a new keyframe at step %d.", w.Step)
	case tool == studio.Brush:
		return "Drag to paint " + here.Name(w.Scene()) + ". Enter solves, and F1 lists the keys."
	}
	for _, t := range w.toolButtons() {
		if t.tool == w.Tools.Tool {
			return t.about
		}
	}
	return ""
}
