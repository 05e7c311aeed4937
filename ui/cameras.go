//go:build !nogui

package ui

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/AllenDang/cimgui-go/imgui"
	"gonum.org/v1/gonum/spatial/r2"

	"backdraft/sim/scene"
	"backdraft/ui/internal/browse"
	"backdraft/ui/internal/studio"
)

func (w *window) cameraOptions() (options []option[string]) {
	for _, c := range w.Scene().Cameras {
		w.needLetters(c.Name)
		options = append(options, option[string]{c.Name, c.Name, ""})
	}
	return options
}

func (w *window) cameraTab() {
	imgui.Spacing()
	shown := ""
	if w.Camera() != nil {
		shown = w.Camera().Name
	}
	options := append([]option[string]{{"", "the free view", ""}}, w.cameraOptions()...)
	if name, changed := menu("Look through", "The key 0 goes through the cameras in turn.", shown, options); changed {
		w.View.Eye.LookThrough(name)
	}
	if camera := w.Camera(); camera != nil {
		w.cameraDetails(camera)
		return
	}
	if button("Keep this view as a camera", share(1), "A camera is saved with the scene. A keyframe can be a silhouette as it sees it.") {
		w.AddCamera()
	}
	if button("Import a glTF's cameras…", share(1), "They stay in the file's own coordinates, and may move.") {
		question := browse.Question{Title: "Import cameras", Extensions: []string{".gltf", ".glb"}}
		w.ask(pathQuestion{Question: question, verb: "Import", accept: w.ImportCameras})
	}
}

func (w *window) cameraDetails(camera *scene.Camera) {
	row("Name", "")
	if name, done := w.entry("name", "", camera.Name); done && name != camera.Name {
		w.EditCamera(func(c *scene.Camera) { c.Name = name })
	}
	if camera.Stance.Eye != nil && len(camera.Track) == 0 {
		w.stanceSettings(camera.Stance)
	} else if camera.File != "" {
		fact("File", "", fileName(camera.File))
	} else {
		paragraph(dimColor, "Its pose or its track is in the scene's file.")
	}
	if camera.Pixels != nil {
		row("Pixels", "The width and the height of its picture.")
		if pixels, done := numbers(w, "pixels", camera.Pixels); done {
			w.EditCamera(func(c *scene.Camera) { c.Pixels = pixels })
		}
	}
	row("Plate", "A video, an image or numbered images to show behind the smoke. It is not exported.")
	if camera.Plate == "" && button("Choose…", share(1), "") {
		extensions := slices.Concat(studio.VideoExtensions(), imageExtensions())
		w.ask(pathQuestion{Question: browse.Question{Title: "Choose a plate", Extensions: extensions}, verb: "Choose", accept: w.ImportPlate})
	} else if camera.Plate != "" && button("Remove", share(1), filepath.Base(camera.Plate)) {
		w.EditCamera(func(c *scene.Camera) { c.Plate = "" })
	}
	if button("Delete", share(1), "") {
		w.DeleteCamera()
	}
}

func (w *window) stanceSettings(stance scene.Stance) {
	d := w.Scene().Domain
	row("Eye", "")
	if eye, done := numbers(w, "eye", d.InWorld(stance.Eye)); done {
		w.EditCamera(func(c *scene.Camera) { c.Stance.Eye = d.InBox(eye) })
	}
	if stance.At != nil {
		row("Looks at", "")
		if at, done := numbers(w, "at", d.InWorld(stance.At)); done {
			w.EditCamera(func(c *scene.Camera) { c.Stance.At = d.InBox(at) })
		}
	}
	row("Field of view", "In degrees across the picture.")
	if fov, done := number(w, "fov", cmp.Or(stance.FOV, scene.UsualFOV)); done {
		w.EditCamera(func(c *scene.Camera) { c.Stance.FOV = fov })
	}
}

// shotMarks dims what lies outside a camera's picture, and says so if the box is not in it.
func (w *window) shotMarks(p pen, pane studio.Pane) {
	if !pane.InShot() {
		return
	}
	low, high := corners(pane.Rect)
	frame, shade := pane.ShotFrame(), canvasColor.faded(0.7)
	from, to := pixel(frame.Min), pixel(frame.Max)
	p.box(low, vec(high.X, from.Y), shade, 0)
	p.box(vec(low.X, to.Y), high, shade, 0)
	p.box(vec(low.X, from.Y), vec(from.X, to.Y), shade, 0)
	p.box(vec(to.X, from.Y), vec(high.X, to.Y), shade, 0)
	p.frame(from, to, dimColor)
	caption := pane.Eye.Shot
	if !pane.Shot.Sees(pane.Domain) {
		caption = fmt.Sprintf("%s does not see the box at this step", caption)
	}
	p.text(pixel(r2.Add(frame.Min, r2.Vec{X: float64(em(0.4)), Y: float64(em(0.3))})), textColor, caption)
}
