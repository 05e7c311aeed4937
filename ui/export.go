//go:build !nogui

package ui

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/AllenDang/cimgui-go/imgui"
	"github.com/go-gl/glfw/v3.3/glfw"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/render/export"
	"backdraft/ui/internal/browse"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/viewport"
)

// exportDialog keeps its choices for as long as the document is open.
type exportDialog struct {
	doc     *document.Document
	path    string // the document's, when the folder was suggested
	folder  string
	options export.Options
	focused bool
	refine  solve.Refinement
}

func (w *window) askToExport() {
	d := w.exportForm
	if d == nil || d.doc != w.Doc {
		d = &exportDialog{doc: w.Doc, options: export.Options{Fields: []solve.Field{w.View.Field}, Formats: []export.Format{export.GIF}, Every: 1, FPS: 25}, refine: solve.Refinement{Scale: 1}}
	}
	if d.folder == "" || d.path != w.Doc.Path() {
		d.path, d.folder = w.Doc.Path(), filepath.Join(browse.Beside(w.Doc.Path()), w.Doc.Stem()+"-export")
	}
	w.exportForm, w.dialog, d.focused, w.Export.Done = d, d, false, false
}

func (*exportDialog) heading() (string, float32) { return "Export", 44 }

func (d *exportDialog) draw(w *window) {
	state := w.Export
	if state.Done {
		w.dialog = nil
	}
	enabledIf(!state.Running, func() { d.form(w) })
	if state.Running {
		imgui.Spacing()
		imgui.ProgressBarV(float32(state.Progress), vec(-1, 0), fmt.Sprintf("%s, %.0f%%", sentence(state.Activity), 100*state.Progress))
		if w.answers("Stop (Esc)") == 0 && w.event.pressed.key != glfw.KeyEnter {
			w.CancelExport()
		}
		return
	}
	switch w.answers("Export", "Close") {
	case 0:
		d.start(w)
	case 1:
		w.dialog = nil
	}
}

func timesCells(cells []int, scale int) []int {
	cells = slices.Clone(cells)
	for axis := range cells {
		cells[axis] *= scale
	}
	return cells
}

// chosen is the options with the canvas's view and the final resolution.
func (d *exportDialog) chosen(w *window) export.Options {
	o, eye := d.options, w.View.Eye
	o.Passes = o.Passes && slices.Contains(o.Formats, export.EXR)
	if w.Scene().Domain.Dim() == 3 {
		o.Camera = &eye.Camera
		if eye.Mode != viewport.Volume {
			o.Slice = &eye.Slice
		} else if w.Camera() != nil {
			o.Through = eye.Shot
		}
	}
	if d.refine.Scale > 1 {
		o.Refine = new(d.refine)
	}
	return o
}

func (d *exportDialog) resolution(w *window) {
	var scales []option[int]
	for scale := 1; scale <= 4; scale++ {
		cells := timesCells(w.Scene().Domain.Cells, scale)
		about := fmt.Sprintf("Simulate on %d times the cells a side, following the scene's own flow. That is about %.0f times the work.", scale, math.Pow(float64(scale), float64(len(cells)+1)))
		if scale == 1 {
			about = "The scene's own grid, as on the canvas."
		}
		scales = append(scales, option[int]{scale, gridName(cells), about})
	}
	row("Resolution", "Sketch and solve small, and export large. The smoke still meets its keyframes.")
	segments(&d.refine.Scale, scales)
	enabledIf(d.refine.Scale > 1, func() {
		slider("Detail", "Stir in eddies that the scene's grid was too coarse to hold. 1 gives rich smoke that still reads as its shapes.", &d.refine.Detail, 0, 1, "%.2f", 0)
	})
}

func (d *exportDialog) start(w *window) {
	o := d.chosen(w)
	if len(o.Fields) == 0 || len(o.Formats) == 0 || strings.TrimSpace(d.folder) == "" {
		w.Failed(errors.New("choose a folder, at least one field and at least one format"))
		return
	}
	o.Fields, o.Formats, o.Glyphs = slices.Clone(o.Fields), slices.Clone(o.Formats), w.View.Glyphs
	if len(o.Fields) == 1 {
		o.Range = w.View.Locked[o.Fields[0]]
	}
	w.StartExport(browse.Resolve(browse.Beside(w.Doc.Path()), d.folder), o)
}

// ticks is a grid of tick boxes, whose ticked values are a list.
func ticks[T comparable](chosen *[]T, across int, options []option[T]) {
	left, width := imgui.CursorPosX(), share(1)/float32(across)
	for i, o := range options {
		if i%across > 0 {
			imgui.SameLineV(left+width*float32(i%across), 0)
		}
		if at := slices.Index(*chosen, o.value); !tick(o.name, at >= 0, o.about) {
			continue
		} else if at >= 0 {
			*chosen = slices.Delete(*chosen, at, at+1)
		} else {
			*chosen = append(*chosen, o.value)
		}
	}
}

func (d *exportDialog) form(w *window) {
	w.needLetters(d.folder)
	row("Folder", "Only files from earlier exports are ever replaced.")
	imgui.SetNextItemWidth(share(1) - em(6) - gap())
	if !d.focused {
		imgui.SetKeyboardFocusHere()
		d.focused = true
	}
	imgui.InputTextWithHint("##folder", "", &d.folder, imgui.InputTextFlagsAutoSelectAll, nil)
	imgui.SameLine()
	if button("Browse…", em(6), "") {
		w.ask(pathQuestion{
			Question: browse.Question{Title: "Export to a folder", Want: browse.Folder, Extensions: []string{".gif", ".mp4"}},
			verb:     "Choose", back: d, accept: func(path string) { d.folder = path },
			about: "Go into a folder and choose it, or type the name of a new one.",
		})
	}
	if w.Scene().Measured() { // It is no one simulation that a finer one could follow.
		d.refine.Scale = 1
	} else {
		d.resolution(w)
	}
	w.heading("Fields")
	var fields []option[solve.Field]
	for _, info := range render.Fields(w.Scene().Domain.Dim()) {
		fields = append(fields, option[solve.Field]{info.Field, w.fieldName(info), info.About})
	}
	ticks(&d.options.Fields, 4, fields)
	w.heading("Formats")
	ticks(&d.options.Formats, 4, []option[export.Format]{
		{export.GIF, "GIF movie", ""}, {export.MP4, "MP4 movie", "It needs the program ffmpeg."}, {export.PNG, "PNG frames", "With real alpha."},
		{export.NPY, "NumPy arrays", ""}, {export.VTI, "VTK images", "For ParaView."}, {export.VDB, "OpenVDB", "For Houdini."},
		{export.CSV, "CSV tables", "One row for each cell. Vectors have the columns of OpenPIV and PIVlab."},
		{export.Blender, "Blender scene", "Upright volumes with their velocity, and import.py, which builds a lit scene of them."},
		{export.EXR, "EXR frames", "For compositing: linear light, with the smoke's true opacity as alpha."},
		{export.Flipbook, "Flipbook", "For games: all the frames on one sheet, and their motion vectors on another."},
	})
	d.steps(w)
	w.heading("Pictures")
	enabledIf(slices.ContainsFunc(d.options.Formats, export.Format.IsPicture), func() { d.pictures(w) })
}

// steps chooses what is written, and how it is numbered.
func (d *exportDialog) steps(w *window) {
	o, last := &d.options, w.Scene().Domain.Steps
	row("Steps", "The first and the last, and the keyframes' between them, are always written.")
	if from, done := counted(w, "from", "to", o.From); done {
		o.From = from
	}
	imgui.SameLine()
	if to, done := counted(w, "to", "by", *cmp.Or(o.To, &last)); done {
		o.To = &to
	}
	imgui.SameLine()
	if every, done := counted(w, "every", "numbered from", o.Every); done {
		o.Every = every
	}
	imgui.SameLine()
	imgui.SetNextItemWidth(em(5))
	shown := ""
	if o.FirstFrame != nil {
		shown = spelt(*o.FirstFrame)
	}
	if text, done := w.entry("first", "the step", shown); done && text == "" {
		o.FirstFrame = nil
	} else if done {
		if first, ok := parsed[int](w, text); ok {
			o.FirstFrame = &first
		}
	}
	left, quarter := imgui.CursorPosX(), share(1)/4
	toggle("Loop", &o.Loop, "The frames repeat with no seam. The last step is left out, as the first takes its place.")
	imgui.SameLineV(left+quarter, 0)
	enabledIf(o.Loop, func() {
		if button("Steer it closed", quarter-2*gap(), "Add keyframes that ask the last step to be as the first, and solve. Export afterwards.") {
			w.SteerLoop(*o)
		}
	})
	imgui.SameLineV(left+2*quarter, 0)
	toggle("Leave out the obstacles", &o.NoObstacles, "From pictures and from the Blender scene, for compositing.")
}

// counted is a short field for a whole number, with some words after it.
func counted(w *window, id, after string, value int) (int, bool) {
	imgui.SetNextItemWidth(em(5))
	value, done := number(w, id, value)
	imgui.SameLine()
	label(dimColor, after)
	return value, done
}

func (d *exportDialog) pictures(w *window) {
	o := &d.options
	refined := *w.Scene()
	refined.Domain.Cells = timesCells(refined.Domain.Cells, d.refine.Scale)
	width, height := d.chosen(w).SizeFor(&refined)
	row("Size", "A side that you have not typed follows from the domain's proportions.")
	if typed, done := counted(w, "width", "×", width); done {
		o.Width = typed
	}
	imgui.SameLine()
	if typed, done := counted(w, "height", "pixels, at", height); done {
		o.Height = typed
	}
	imgui.SameLine()
	if typed, done := counted(w, "rate", "frames a second", int(o.FPS)); done {
		o.FPS = float64(typed)
	}
	left, quarter := imgui.CursorPosX(), share(1)/4
	toggle("Keyframe outline", &o.Targets, "")
	imgui.SameLineV(left+quarter, 0)
	toggle("Legend", &o.Legend, "For fields that have a colour map.")
	imgui.SameLineV(left+2*quarter, 0)
	toggle("Backdrop in PNG", &o.Opaque, "Otherwise a PNG is clear where there is no smoke.")
	imgui.SameLineV(left+3*quarter, 0)
	enabledIf(slices.Contains(o.Formats, export.EXR), func() {
		toggle("Passes in EXR", &o.Passes, "Add depth, motion, emission and each lamp's light as layers.")
	})
}
