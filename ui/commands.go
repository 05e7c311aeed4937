//go:build !nogui

package ui

import (
	"slices"

	"github.com/AllenDang/cimgui-go/imgui"
	"github.com/go-gl/glfw/v3.3/glfw"

	"backdraft/render"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/studio"
)

const (
	ctrl      = glfw.ModControl
	ctrlShift = glfw.ModControl | glfw.ModShift
	brushStep = 1.25
)

// obey acts on the event's key, dropped files or request to close.
func (w *window) obey() {
	b := w.event
	popup := imgui.IsPopupOpenStrV("", imgui.PopupFlagsAnyPopup)
	_, asking := w.dialog.(*unsavedDialog)
	switch {
	case b.closing || b.pressed == chord{glfw.KeyQ, ctrl}:
		if waiting, ok := w.dialog.(*systemDialog); ok {
			waiting.close()
		}
		if !asking {
			w.askToQuit()
		}
	case w.dialog != nil:
	case b.dropped != nil:
		w.drop(b.dropped)
	case imgui.CurrentIO().WantTextInput():
		if b.pressed.mods&ctrl != 0 && w.singleKeys()[b.pressed] != nil { // Let the field take its value first.
			imgui.InternalClearActiveID()
			w.input.events = slices.Insert(w.input.events, 0, event{pressed: b.pressed})
		}
	case popup && b.pressed.key == glfw.KeyEscape:
		imgui.InternalClosePopupToLevel(0, true)
	case popup && b.pressed.mods&ctrl == 0:
	case b.typed == '[':
		w.Tools.Resize(1 / brushStep)
	case b.typed == ']':
		w.Tools.Resize(brushStep)
	case b.pressed.key == glfw.KeyEscape:
		w.Escape()
	case b.pressed.key != 0:
		w.press(b.pressed, b.repeat)
	}
}

func (w *window) press(keys chord, repeat bool) {
	act := w.repeatingKeys()[keys]
	if act == nil && !repeat {
		act = w.singleKeys()[keys]
	}
	if digit := int(keys.key - glfw.Key1); digit >= 0 && digit < 9 && keys.mods&^glfw.ModShift == 0 {
		act = func() { w.View.Field = render.Fields(w.Scene().Domain.Dim())[digit].Field }
	}
	if act != nil {
		w.Release()
		act()
		w.event.pressed = chord{} // A dialog that it opened must not hear it too.
	}
}

func (w *window) repeatingKeys() map[chord]func() {
	return map[chord]func(){
		{glfw.KeyLeft, 0}:      func() { w.Seek(w.Step - 1) },
		{glfw.KeyRight, 0}:     func() { w.Seek(w.Step + 1) },
		{glfw.KeyUp, 0}:        func() { w.Skip(1) },
		{glfw.KeyDown, 0}:      func() { w.Skip(-1) },
		{glfw.KeyZ, ctrl}:      w.Undo,
		{glfw.KeyY, ctrl}:      w.Redo,
		{glfw.KeyZ, ctrlShift}: w.Redo,
	}
}

func (w *window) singleKeys() map[chord]func() {
	keys := map[chord]func(){
		{glfw.KeyEnter, 0}:     w.ToggleSolve,
		{glfw.KeySpace, 0}:     w.TogglePlay,
		{glfw.KeyHome, 0}:      func() { w.Seek(0) },
		{glfw.KeyEnd, 0}:       func() { w.Seek(w.Scene().Domain.Steps) },
		{glfw.KeyF, 0}:         w.View.Eye.Fit,
		{glfw.Key0, 0}:         w.NextCamera,
		{glfw.KeyT, 0}:         func() { w.focusLetter, w.bare = true, false },
		{glfw.KeyG, 0}:         w.showGallery,
		{glfw.KeyC, 0}:         func() { w.cardHidden = !w.cardHidden },
		{glfw.KeyL, 0}:         w.toggleLesson,
		{glfw.KeyH, 0}:         func() { w.bare = !w.bare },
		{glfw.KeyK, 0}:         w.KeyPlace,
		{glfw.KeyD, ctrl}:      w.Duplicate,
		{glfw.KeyG, ctrl}:      w.showCheck,
		{glfw.KeyDelete, 0}:    w.Delete,
		{glfw.KeyF1, 0}:        func() { w.dialog = &keysDialog{} },
		{glfw.KeyN, ctrl}:      func() { w.startBlank(2) },
		{glfw.KeyN, ctrlShift}: func() { w.startBlank(3) },
		{glfw.KeyO, ctrl}:      w.askToOpen,
		{glfw.KeyI, ctrl}:      w.askToImport,
		{glfw.KeyS, ctrl}:      func() { w.save(nil) },
		{glfw.KeyS, ctrlShift}: func() { w.saveAs(nil) },
		{glfw.KeyE, ctrl}:      w.askToExport,
		{glfw.KeyEqual, ctrl}:  func() { w.setScale(float64(w.theme.scale) + 2.0/baseFontSize) },
		{glfw.KeyMinus, ctrl}:  func() { w.setScale(float64(w.theme.scale) - 2.0/baseFontSize) },
		{glfw.Key0, ctrl}:      func() { w.setScale(0) },
	}
	keys[chord{glfw.KeyEqual, ctrlShift}] = keys[chord{glfw.KeyEqual, ctrl}]
	for _, t := range w.toolButtons() {
		keys[chord{t.key, 0}] = func() { w.Tools.Choose(t.tool) }
	}
	for _, side := range w.sideViews() {
		keys[chord{side.key, 0}] = func() { w.View.Eye.Face(side.view) }
	}
	return keys
}

// sideView is a way to look along an axis.
type sideView struct {
	view scene.View
	name string
	key  glfw.Key
}

// sideViews is empty in 2D.
func (w *window) sideViews() []sideView {
	if w.Scene().Domain.Dim() == 2 {
		return nil
	}
	return []sideView{{scene.Front, "Front", glfw.KeyZ}, {scene.SideView, "Side", glfw.KeyX}, {scene.Top, "Top", glfw.KeyY}}
}

func (w *window) setScale(scale float64) {
	w.Prefs.Scale = scale
	w.SavePrefs()
}

func (w *window) toggleLesson() {
	if w.Lesson != nil {
		w.EndLesson()
	} else {
		w.BeginLesson()
	}
}

func (w *window) drop(paths []string) {
	if i := slices.IndexFunc(paths, studio.IsScene); i >= 0 {
		w.openScene(paths[i])
	} else if len(paths) > 0 {
		w.Import(paths...)
	}
}

func (w *window) openScene(path string) { w.Open(path, w.guard) }

func (w *window) startBlank(dim int) {
	w.guard(func() {
		w.Show(studio.Blank(dim))
		w.Tools.Choose(studio.Brush)
	})
}

func (w *window) startPreset(preset studio.Preset) {
	doc, err := preset.Document()
	if w.Failed(err) {
		return
	}
	w.guard(func() {
		w.Show(doc)
		if w.Tools.Choose(studio.Obstacle); len(doc.Scene().Sources) > 0 {
			w.Tools.Choose(studio.Brush)
			w.Selected, w.shownSlot = document.Slot{Kind: document.Source}, document.Slot{}
		}
	})
}

func (w *window) askToQuit() { w.guard(func() { w.quit = true }) }

// guard asks about unsaved work before something that would lose it.
func (w *window) guard(then func()) {
	w.Release()
	w.AfterSaving(func() {
		if w.Doc.Unsaved() {
			w.dialog = &unsavedDialog{then}
		} else {
			then()
		}
	})
}

// save goes on with then, unless that is nil or saving fails.
func (w *window) save(then func()) {
	if w.Doc.Path() == "" {
		w.saveAs(then)
	} else {
		w.Save(w.Doc.Path(), then)
	}
}
