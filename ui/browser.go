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
	"backdraft/ui/internal/studio"
)

// browser is the dialog that picks a file or a folder.
type browser struct {
	title, verb, about string
	extensions         []string
	folders            bool // with no name typed, the folder on show is the answer
	accept             func(path string) error
	back               dialog // what follows when it closes

	dir, name string
	entries   []browse.Entry
	everyFile bool
	focused   bool
}

func (w *window) browse(b *browser) {
	start := w.Doc.Path()
	if start == "" && len(w.Prefs.Recent) > 0 && browse.IsFolder(filepath.Dir(w.Prefs.Recent[0])) {
		start = w.Prefs.Recent[0]
	}
	w.dialog = b
	b.enter(w, browse.Beside(start))
}

func imageExtensions() []string {
	return []string{".png", ".jpg", ".jpeg", ".gif", ".tif", ".tiff", ".bmp", ".webp"}
}

func solidExtensions() []string { return []string{".obj", ".stl", ".ply", ".npy"} }

func (w *window) askToOpen() {
	w.guard(func() {
		w.browse(&browser{title: "Open a scene", verb: "Open", extensions: []string{".toml"}, accept: w.Open})
	})
}

func (w *window) askToImport() {
	w.browse(&browser{
		title: "Import a shape", verb: "Import", accept: w.ImportShape,
		about:      "An image, a mesh or an .npy file, for the playhead's step. With the Obstacle tool, an obstacle.",
		extensions: slices.Concat(imageExtensions(), solidExtensions(), []string{".svg"}),
	})
}

func (w *window) askForFootage() {
	w.browse(&browser{
		title: "Import footage", verb: "Import", accept: w.ImportFootage, folders: true,
		about:      "A video, a GIF, or a pattern such as frame*.png. With no name, every image in this folder.",
		extensions: slices.Concat(studio.VideoExtensions(), imageExtensions()),
	})
}

func (w *window) askForVelocity() {
	w.browse(&browser{
		title: "Import a velocity", verb: "Import", accept: w.ImportVelocity, extensions: []string{".npz"},
		about: "At step 0 it is the initial velocity. Later it is a goal at the playhead.",
	})
}

// saveAs goes on with then, unless that is nil or nothing is saved.
func (w *window) saveAs(then func()) {
	warned := ""
	w.browse(&browser{
		title: "Save the scene", verb: "Save", name: w.Doc.Stem() + ".toml", extensions: []string{".toml"},
		about: "Paintings, images and winds are saved beside it, in files named after it.",
		accept: func(path string) error {
			if !strings.EqualFold(filepath.Ext(path), ".toml") {
				path += ".toml"
			}
			if _, err := os.Lstat(path); err == nil && path != w.Doc.Path() && path != warned {
				warned = path
				return errors.New(filepath.Base(path) + " already exists. Save again to replace it.")
			}
			if err := w.Save(path); err != nil || then == nil {
				return err
			}
			then()
			return nil
		},
	})
}

func (b *browser) enter(w *window, dir string) {
	extensions := b.extensions
	if b.everyFile {
		extensions = nil
	}
	entries, err := browse.List(dir, extensions)
	if b.focused = false; !w.Failed(err) || b.dir == "" {
		b.dir, b.entries = dir, entries
	}
}

func (b *browser) heading() (string, float32) { return b.title, 44 }

func (b *browser) draw(w *window) {
	if b.about != "" {
		paragraph(dimColor, b.about)
	}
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
	case !named && !b.folders:
		b.focused = false
	default:
		w.dialog = b.back
		if w.Failed(b.accept(path)) {
			w.dialog, b.focused = b, false
		}
	}
}
