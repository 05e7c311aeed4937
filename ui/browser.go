//go:build !nogui

package ui

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/AllenDang/cimgui-go/imgui"

	"backdraft/ui/internal/browse"
)

// browser is the window's own dialog for picking a file or a folder, where the system has none.
type browser struct {
	pathQuestion
	dir, name string
	entries   []browse.Entry
	everyFile bool
	focused   bool
	warned    string // the file that saving again would replace
}

func (b *browser) enter(w *window, dir string) {
	extensions := b.Extensions
	if b.everyFile {
		extensions = nil
	}
	entries, err := browse.List(dir, extensions)
	if b.focused = false; !w.Failed(err) || b.dir == "" {
		b.dir, b.entries = dir, entries
	}
}

func (b *browser) heading() (string, float32) { return b.Title, 44 }

func (b *browser) draw(w *window) {
	if b.about != "" {
		paragraph(dimColor, b.about)
	}
	w.needLetters(b.dir, b.name)
	b.places(w)
	picked := b.list(w)
	row("Name", "A whole path can be typed or pasted here.")
	if !b.focused && !imgui.IsAnyMouseDown() {
		imgui.SetKeyboardFocusHere()
		b.focused = true
	}
	imgui.InputTextWithHint("##name", "", &b.name, imgui.InputTextFlagsAutoSelectAll, nil)
	if tick("Show every kind of file", b.everyFile, "") {
		b.everyFile = !b.everyFile
		b.enter(w, b.dir)
	}
	switch answer := w.answers(b.verb, "Cancel"); {
	case answer == 0 || picked:
		b.choose(w)
	case answer == 1:
		w.dialog = b.back
	}
}

func (b *browser) places(w *window) {
	if button("Up", em(3.2), "Go to the folder that holds this one.") {
		b.enter(w, filepath.Dir(b.dir))
	}
	imgui.SameLine()
	if button("Home", em(4), "") {
		b.enter(w, browse.Resolve(b.dir, "~"))
	}
	imgui.SameLine()
	if button("Recent", em(4.4), "The folders of recent scenes.") {
		imgui.OpenPopupStr("recent")
	}
	if imgui.BeginPopup("recent") {
		dirs := []string{browse.Beside("")}
		for _, path := range w.Prefs.Recent {
			if !slices.Contains(dirs, filepath.Dir(path)) {
				dirs = append(dirs, filepath.Dir(path))
			}
		}
		for i, dir := range dirs {
			if line(fmt.Sprint(i), dir, "", false, em(28)) {
				b.enter(w, dir)
			}
		}
		imgui.EndPopup()
	}
	imgui.SameLine()
	label(textColor, clipped(b.dir, share(1)))
}

// list reports whether a file was double-clicked.
func (b *browser) list(w *window) (picked bool) {
	imgui.PushStyleColorU32(imgui.ColChildBg, wellColor.packed())
	defer imgui.PopStyleColor()
	height := min(em(19), imgui.CurrentIO().DisplaySize().Y-em(18))
	defer imgui.EndChild()
	if !imgui.BeginChildStrV("files", vec(0, height), imgui.ChildFlagsAlwaysUseWindowPadding, 0) {
		return false
	}
	if len(b.entries) == 0 {
		label(dimColor, "There is nothing of this kind here.")
	}
	for i, e := range b.entries {
		if size := vec(1, imgui.FrameHeight()-em(0.25)); !imgui.IsRectVisible(size) {
			imgui.Dummy(size)
			continue
		}
		w.needLetters(e.Name)
		detail := map[bool]string{true: "folder"}[e.Folder]
		switch {
		case !line(fmt.Sprint(i), e.Name, detail, !e.Folder && e.Name == b.name, share(1)):
		case e.Folder && !imgui.IsMouseDoubleClicked(imgui.MouseButtonLeft) && imgui.CurrentIO().MouseClickedLastCount()[0] == 1:
			b.enter(w, filepath.Join(b.dir, e.Name))
			imgui.SetScrollYFloat(0)
			return false
		case !e.Folder:
			picked = b.name == e.Name && imgui.IsMouseDoubleClicked(imgui.MouseButtonLeft)
			b.name = e.Name
		}
	}
	return picked
}

func (b *browser) choose(w *window) {
	path := browse.Resolve(b.dir, b.name)
	switch named := strings.TrimSpace(b.name) != ""; {
	case named && browse.IsFolder(path):
		b.name = ""
		b.enter(w, path)
	case !named && b.Want != browse.Folder && !b.folders:
		b.focused = false
	default:
		if path = b.Complete(path); w.Failed(b.objection(w, path)) {
			b.focused = false
			return
		}
		w.dialog = b.back
		b.accept(path)
	}
}

func (b *browser) objection(w *window, path string) error {
	_, err := os.Lstat(path)
	switch {
	case b.Want == browse.NewFile && err == nil && path != w.Doc.Path() && path != b.warned:
		b.warned = path
		return errors.New(filepath.Base(path) + " already exists. Save again to replace it.")
	case b.Want == browse.OldFile && !b.folders && errors.Is(err, os.ErrNotExist):
		return errors.New("there is no file " + path)
	}
	return nil
}
