//go:build !nogui

package ui

import (
	"fmt"
	"slices"

	"github.com/AllenDang/cimgui-go/imgui"
	"github.com/go-gl/glfw/v3.3/glfw"

	"backdraft/ui/internal/keep"
	"backdraft/ui/internal/studio"
)

// dialog is a question that holds up the rest of the window. It ends by replacing window.dialog.
type dialog interface {
	heading() (title string, widthInEms float32)
	draw(w *window)
}

func (w *window) showDialog(size imgui.Vec2) {
	const id = "dialog"
	d := w.dialog
	if d != w.opened && imgui.IsPopupOpenStrV("", imgui.PopupFlagsAnyPopup) {
		imgui.InternalClosePopupToLevel(0, true)
	}
	if d != w.opened && d != nil {
		imgui.OpenPopupStr(id)
		w.Notice = studio.Notice{}
	}
	if w.opened = d; d == nil {
		return
	}
	title, width := d.heading()
	width = min(em(width), size.X-em(1))
	imgui.SetNextWindowPosV(size.Mul(0.5), imgui.CondAlways, vec(0.5, 0.5))
	imgui.SetNextWindowSizeConstraints(vec(width, 0), vec(width, size.Y-em(1)))
	imgui.PushStyleVarVec2(imgui.StyleVarWindowPadding, vec(em(1.1), em(0.9)))
	open := imgui.BeginPopupModalV(id, nil, imgui.WindowFlagsNoTitleBar|imgui.WindowFlagsNoMove|imgui.WindowFlagsAlwaysAutoResize)
	imgui.PopStyleVar()
	if open {
		w.strong(1.25, func() { paragraph(textColor, title) })
		imgui.Spacing()
		d.draw(w)
		imgui.EndPopup()
	}
}

// answers shows any fault and a row of buttons, and returns the index of the one chosen, or −1.
// Enter chooses the first, and Esc the last.
func (w *window) answers(names ...string) int {
	if w.Notice.Fault {
		paragraph(faultColor, sentence(w.Notice.Text))
	}
	imgui.Dummy(vec(0, em(0.3)))
	chosen, size := -1, vec(em(7.5), em(1.9))
	imgui.SetCursorPosX(imgui.CursorPosX() + max(share(1)+gap()-float32(len(names))*(size.X+gap()), 0))
	for i, name := range names {
		if i > 0 {
			imgui.SameLine()
		}
		if lit(i == 0, name, size) {
			chosen = i
		}
	}
	switch key := w.event.pressed.key; {
	case w.event.repeat:
	case key == glfw.KeyEnter:
		chosen = 0
	case key == glfw.KeyEscape:
		chosen = len(names) - 1
	}
	if chosen >= 0 {
		w.Notice = studio.Notice{}
	}
	return chosen
}

type unsavedDialog struct{ then func() }

func (*unsavedDialog) heading() (string, float32) { return "Save your work first?", 29 }

func (d *unsavedDialog) draw(w *window) {
	paragraph(textColor, w.Doc.Name()+" has changes that will be lost if they are not saved.")
	switch answer := w.answers("Save (Enter)", "Discard (D)", "Cancel (Esc)"); {
	case answer == 0 || w.event.pressed.key == glfw.KeyS:
		w.dialog = nil
		w.save(d.then)
	case answer == 1 || w.event.pressed.key == glfw.KeyD:
		w.dialog = nil
		d.then()
	case answer == 2:
		w.dialog = nil
	}
}

type recoverDialog struct{ draft *keep.Draft }

// offerDrafts offers back the lost work on this scene, or on any. The rest waits in the File menu.
func (w *window) offerDrafts(ofAnyScene bool) {
	ours := slices.IndexFunc(w.Orphans, func(d *keep.Draft) bool { return ofAnyScene || d.Path == w.Doc.Path() && d.Name == w.Doc.Name() })
	if ours >= 0 {
		w.dialog = &recoverDialog{w.Orphans[ours]}
	} else if len(w.Orphans) > 0 {
		w.Say("Unsaved work on another scene can be recovered from the File menu.")
	}
}

func (*recoverDialog) heading() (string, float32) { return "Recover unsaved work?", 29 }

func (d *recoverDialog) draw(w *window) {
	paragraph(textColor, fmt.Sprintf("Backdraft was stopped with unsaved changes to %s. A copy was kept on %s.",
		d.draft.Name, d.draft.Written.Local().Format("2 January at 15:04")))
	switch w.answers("Recover", "Delete it", "Not now") {
	case 0:
		w.dialog = nil
		w.Recover(d.draft, w.guard)
	case 1:
		w.dialog = nil
		w.Forget(d.draft)
	case 2:
		w.dialog = nil
	}
}
