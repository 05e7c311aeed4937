//go:build !nogui

package ui

import (
	"context"
	"os"
	"path/filepath"
	"slices"

	"backdraft/ui/internal/browse"
	"backdraft/ui/internal/studio"
)

// pathQuestion asks the user for a file or a folder.
type pathQuestion struct {
	browse.Question
	verb, about string
	folders     bool // a folder or a pattern also serves for a file
	accept      func(path string)
	back        dialog // what follows when it closes
}

// ask uses the system's dialog where there is one, and else the window's own.
func (w *window) ask(q pathQuestion) {
	start := w.Doc.Path()
	if start == "" && len(w.Prefs.Recent) > 0 && browse.IsFolder(filepath.Dir(w.Prefs.Recent[0])) {
		start = w.Prefs.Recent[0]
	}
	q.Dir = browse.Beside(start)
	own := func() {
		b := &browser{pathQuestion: q, name: q.Name}
		w.dialog = b
		b.enter(w, q.Dir)
	}
	system := browse.System()
	if system == nil || w.Prefs.OwnFileDialog {
		own()
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	waiting := &systemDialog{q.Title, func() {
		cancel()
		w.dialog = q.back
	}, own}
	w.dialog = waiting
	go func() {
		path, err := system(ctx, q.Question)
		w.Post(func() {
			if w.dialog != waiting {
				return
			}
			waiting.close()
			whole := q.Complete(path)
			switch _, missing := os.Lstat(whole); {
			case err != nil:
				own()
			case path == "":
			case whole != path && missing == nil: // The system asked about replacing another name.
				q.Name, q.Dir = filepath.Base(whole), filepath.Dir(whole)
				own()
			default:
				q.accept(whole)
			}
		})
	}()
}

// systemDialog holds up the window while the system's file dialog is open.
type systemDialog struct {
	title         string
	close, useOwn func()
}

func (d *systemDialog) heading() (string, float32) { return d.title, 26 }

func (d *systemDialog) draw(w *window) {
	paragraph(dimColor, "The system's file dialog is open. It may be behind this window.")
	switch w.answers("Browse here", "Cancel") {
	case 0:
		d.close()
		d.useOwn()
	case 1:
		d.close()
	}
}

func imageExtensions() []string {
	return []string{".png", ".jpg", ".jpeg", ".gif", ".tif", ".tiff", ".bmp", ".webp", ".pgm"}
}

func meshExtensions() []string { return []string{".obj", ".stl", ".ply", ".gltf", ".glb"} }

func (w *window) askToOpen() {
	w.ask(pathQuestion{Question: browse.Question{Title: "Open a scene", Extensions: []string{".toml"}}, verb: "Open", accept: w.openScene})
}

func (w *window) askToImport() {
	w.ask(pathQuestion{
		Question: browse.Question{Title: "Import a shape", Extensions: slices.Concat(imageExtensions(), meshExtensions(), []string{".svg", ".npy", ".vdb", ".dat"})},
		verb:     "Import", accept: w.ImportShape,
		about: "An image, a mesh or an .npy file, for the playhead's step. With the Obstacle or the Source tool, one of those.",
	})
}

func (w *window) askForFigure() {
	w.ask(pathQuestion{
		Question: browse.Question{Title: "Import a moving figure", Extensions: slices.Concat(studio.VideoExtensions(), []string{".gif", ".glb", ".gltf"})},
		verb:     "Import", accept: w.ImportFigure, folders: true,
		about: "A video, a GIF, an animated glTF, or a pattern such as run*.png. With no name, the frames in this folder.",
	})
}

func (w *window) askForFootage() {
	w.ask(pathQuestion{
		Question: browse.Question{Title: "Import footage: a video, or one of its numbered images", Extensions: slices.Concat(studio.VideoExtensions(), imageExtensions())},
		verb:     "Import", accept: w.ImportFootage, folders: true,
		about: "A pattern such as frame*.png also serves. With no name, every image in this folder.",
	})
}

func (w *window) askForFont() {
	w.ask(pathQuestion{Question: browse.Question{Title: "Choose a font", Extensions: studio.FontExtensions()}, verb: "Choose", accept: w.ImportFont})
}

func (w *window) askForVelocity() {
	w.ask(pathQuestion{
		Question: browse.Question{Title: "Import a velocity", Extensions: []string{".npz", ".npy", ".mat", ".vdb", ".csv", ".txt", ".dat"}},
		verb:     "Import", accept: w.ImportVelocity,
		about: "At step 0 it is the initial velocity. Later it is a goal at the playhead.",
	})
}

// saveAs goes on with then, unless that is nil or nothing is saved.
func (w *window) saveAs(then func()) {
	w.ask(pathQuestion{
		Question: browse.Question{Title: "Save the scene", Want: browse.NewFile, Name: w.Doc.Stem() + ".toml", Extensions: []string{".toml"}},
		verb:     "Save", accept: func(path string) { w.Save(path, then) },
		about: "Paintings, images and winds are saved beside it, in files named after it.",
	})
}
