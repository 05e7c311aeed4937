//go:build !nogui

package ui

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/AllenDang/cimgui-go/imgui"
	"github.com/go-gl/glfw/v3.3/glfw"

	"backdraft/ui/internal/browse"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/studio"
)

func item(name, keys string, enabled bool, act func()) {
	if imgui.MenuItemBoolV(name, keys, false, enabled) {
		act()
	}
}

func submenu(name string, enabled bool, items func()) {
	if imgui.BeginMenuV(name, enabled) {
		items()
		imgui.EndMenu()
	}
}

// menuBar returns its height.
func (w *window) menuBar() float32 {
	if !imgui.BeginMainMenuBar() {
		return 0
	}
	defer imgui.EndMainMenuBar()
	submenu("File", true, w.fileMenu)
	submenu("Edit", true, func() {
		item("Undo "+w.Doc.UndoLabel(), "Ctrl+Z", w.Doc.UndoLabel() != "", w.Undo)
		item("Redo "+w.Doc.RedoLabel(), "Ctrl+Shift+Z", w.Doc.RedoLabel() != "", w.Redo)
		imgui.Separator()
		item("Duplicate the keyframe", "Ctrl+D", w.Selected.Exists(w.Scene()) && w.Selected.Kind <= document.Keyframe, w.Duplicate)
		item("Key the selection's place", "K", w.Selected.Travels(w.Scene()), w.KeyPlace)
		item("Delete the selection", "Delete", w.Selected.Exists(w.Scene()), w.Delete)
	})
	submenu("View", true, w.viewMenu)
	submenu("Learn", true, func() {
		item("Gallery of examples…", "G", true, w.showGallery)
		if imgui.MenuItemBoolV("This example's card", "C", w.Card != nil && !w.cardHidden, w.Card != nil) {
			w.cardHidden = !w.cardHidden
		}
		item("One iteration in slow motion", "L", true, w.BeginLesson)
		item("Check the gradient…", "Ctrl+G", true, w.showCheck)
		item("Keys…", "F1", true, func() { w.dialog = &keysDialog{} })
	})
	name, p := clipped(w.Doc.Name(), imgui.WindowWidth()/4), penOn(imgui.WindowDrawList())
	middle := vec(imgui.WindowWidth()/2, imgui.WindowHeight()/2)
	p.centered(middle, textColor, name)
	if w.Doc.Unsaved() {
		p.text(middle.Add(vec(textWidth(name)/2+em(0.6), -imgui.FontSize()/2)), amberColor, "• unsaved")
	}
	return imgui.WindowHeight()
}

func (w *window) fileMenu() {
	item("New", "Ctrl+N", true, func() { w.startBlank(2) })
	item("New in 3D", "Ctrl+Shift+N", true, func() { w.startBlank(3) })
	submenu("New from a preset", true, func() {
		for _, preset := range studio.Presets() {
			item(preset.Name, "", true, func() { w.startPreset(preset) })
			tip(preset.About)
		}
	})
	item("Open…", "Ctrl+O", true, w.askToOpen)
	submenu("Open recent", len(w.Prefs.Recent) > 0, w.recentFiles)
	item("Open an example…", "G", true, w.showGallery)
	item("Recover unsaved work…", "", len(w.Orphans) > 0, func() { w.dialog = &recoverDialog{w.Orphans[0]} })
	imgui.Separator()
	item("Save", "Ctrl+S", true, func() { w.save(nil) })
	item("Save as…", "Ctrl+Shift+S", true, func() { w.saveAs(nil) })
	imgui.Separator()
	item("Import a shape…", "Ctrl+I", true, w.askToImport)
	item("Import a moving figure…", "", true, w.askForFigure)
	item("Import footage…", "", w.Scene().Domain.Dim() == 2, w.askForFootage)
	item("Import a velocity…", "", true, w.askForVelocity)
	item("Export…", "Ctrl+E", true, w.askToExport)
	imgui.Separator()
	item("Quit", "Ctrl+Q", true, w.askToQuit)
}

func (w *window) recentFiles() {
	for i, path := range w.Prefs.Recent {
		if line(fmt.Sprint(i), filepath.Base(path), clipped(filepath.Dir(path), em(16)), false, em(28)) {
			w.openScene(path)
		}
	}
}

func (w *window) viewMenu() {
	item("Fit the domain", "F", true, w.View.Eye.Fit)
	for _, side := range w.sideViews() {
		item(side.name+" view", string(rune(side.key)), true, func() { w.View.Eye.Face(side.view) })
	}
	item("Look through the next camera", "0", len(w.Scene().Cameras) > 0, w.NextCamera)
	if imgui.MenuItemBoolV("Hide the panels", "H", w.bare, true) {
		w.bare = !w.bare
	}
	if imgui.MenuItemBoolV("Use the system's file dialog", "", !w.Prefs.OwnFileDialog && browse.System() != nil, browse.System() != nil) {
		w.Prefs.OwnFileDialog = !w.Prefs.OwnFileDialog
		w.SavePrefs()
	}
	submenu("Interface size", true, func() {
		if imgui.MenuItemBoolV("As the screen suggests", "Ctrl+0", w.Prefs.Scale == 0, true) {
			w.setScale(0)
		}
		for _, scale := range []float64{0.8, 1, 1.2, 1.4, 1.6, 2, 3} {
			if imgui.MenuItemBoolV(fmt.Sprintf("%.0f%%", 100*scale), "", w.Prefs.Scale == scale, true) {
				w.setScale(scale)
			}
		}
	})
}

type keysDialog struct{}

func (*keysDialog) heading() (string, float32) { return "Keys", 54 }

func (*keysDialog) draw(w *window) {
	halves := [2]string{`Enter|start or pause solving
Space|play or pause
Left, Right|one step
Up, Down|next or previous keyframe
Home, End|first or last step
1 to 9|choose the field shown
Wheel|zoom
Right drag|pan, or orbit in 3D (Shift pans)
Ctrl+right drag|move the light
F|fit the domain
Z, X, Y|look from the front, side or top
0|look through the next camera
H|hide the panels
Ctrl+=, Ctrl+-|size of the interface
G, C, L|gallery, card, slow motion
Ctrl+G|check the gradient
Esc|cancel
F1|these keys`, `B, E|brush, eraser
V, O|place vortices, paint obstacles
S, W|place sources, set the sides
D|draw a guide or a path
K|key an obstacle's or a source's place
Ctrl+D|duplicate a keyframe
M, P|move and scale, pin a probe
T|type letters
[ and ]|brush size
Shift+click|place a clockwise vortex
Ctrl+drag|give a vortex a target
Delete|delete the selection
Ctrl+Z|undo
Ctrl+Shift+Z|redo
Ctrl+N, O|new, open
Ctrl+S, Shift+S|save, save as
Ctrl+I, E|import a shape, export
Ctrl+Q|quit`}
	left := imgui.CursorPosX()
	for i, column := range halves {
		start := left + float32(i)*em(26.5)
		if i > 0 {
			imgui.SameLine()
			imgui.SetCursorPosX(start)
		}
		imgui.BeginGroup()
		for entry := range strings.Lines(column) {
			keys, action, _ := strings.Cut(strings.TrimSpace(entry), "|")
			label(brightColor, keys)
			imgui.SameLine()
			imgui.SetCursorPosX(start + em(8.5))
			label(textColor, action)
		}
		imgui.EndGroup()
	}
	imgui.Spacing()
	paragraph(dimColor, "Painting edits the keyframe at the playhead, and makes one if there is none. At step 0 it edits the initial smoke. Images, meshes, videos and scenes can be dropped on the window.")
	if w.answers("Close") == 0 || w.event.pressed.key == glfw.KeyF1 {
		w.dialog = nil
	}
}
