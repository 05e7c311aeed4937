package export

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strings"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/sim/scene"
)

// Check finds what would stop an export, without doing any of it: a bad option, a missing ffmpeg,
// a file in the way that is not ours. With a nil folder it checks the rest. Write calls it too.
func (o Options) Check(s *scene.Scene, folder *Folder) error {
	if o.Every < 0 {
		return scene.Inputf("cannot write every %d steps; use 1 or more", o.Every)
	}
	s, o, err := o.refined(s)
	if err != nil {
		return err
	}
	o = o.withDefaults()
	var fields []solve.Field
	for _, info := range render.Fields(s.Domain.Dim()) {
		fields = append(fields, info.Field)
	}
	if err := oneOf("field", o.Fields, fields); err != nil {
		return err
	}
	if err := oneOf("format", o.Formats, Formats()); err != nil {
		return err
	}
	if err := cmp.Or(o.checkSteps(s.Domain), o.checkPictures(s)); err != nil {
		return err
	}
	p := newPlan(s, o)
	if err := cmp.Or(p.checkCamera(), p.checkSheet()); err != nil {
		return err
	}
	if slices.Contains(o.Formats, MP4) {
		if _, err := findFFmpeg(); err != nil {
			return err
		}
	}
	if folder == nil {
		return nil
	}
	return p.checkFiles(folder)
}

func oneOf[T ~string](what string, given, known []T) error {
	for _, name := range given {
		if !slices.Contains(known, name) {
			list := strings.ReplaceAll(strings.Trim(fmt.Sprint(known), "[]"), " ", ", ")
			return scene.Inputf("there is no %s %q; choose from %s", what, name, list)
		}
	}
	return nil
}

func (o Options) checkSteps(d scene.Domain) error {
	first, last := o.span(d)
	switch {
	case first < 0 || first > d.Steps || o.To != nil && (*o.To < o.From || *o.To > d.Steps):
		return scene.Inputf("cannot write steps %d to %d; choose a first and a last in order, from 0 to the scene's %d",
			o.From, *cmp.Or(o.To, &d.Steps), d.Steps)
	case o.FirstFrame != nil && (*o.FirstFrame < 0 || *o.FirstFrame > maxFirstFrame):
		return scene.Inputf("cannot number the frames from %d; use a number from 0 to %d", *o.FirstFrame, maxFirstFrame)
	case o.Loop && (last-first)/o.Every < leastLoop:
		return scene.Inputf("a loop needs %d frames or more, and steps %d to %d give %d; choose more steps, or write more of them",
			leastLoop, first, last, (last-first)/o.Every)
	}
	return nil
}

func (p plan) checkCamera() error {
	if p.Through == "" {
		return nil
	}
	camera, err := p.scene.Camera(p.Through)
	switch {
	case err != nil:
		return err
	case p.Slice != nil:
		return scene.Inputf("a slice is drawn flat, and not through a camera; choose the slice or the camera %q", p.Through)
	case len(camera.Blind(p.scene.Domain, p.picked)) == len(p.picked):
		return scene.Inputf("%s", camera.Miss(p.scene.Domain, p.picked[0]))
	}
	return nil
}

func (o Options) checkPictures(s *scene.Scene) error {
	d := s.Domain
	if o.Passes && !slices.Contains(o.Formats, EXR) {
		return scene.Inputf("passes are layers of an EXR file; add the format exr, or leave them out")
	}
	if o.Glyphs != render.NoGlyphs {
		if err := oneOf("glyph", []render.Glyphs{o.Glyphs}, []render.Glyphs{render.Arrows, render.Streamlines}); err != nil {
			return err
		}
	}
	if o.Slice != nil {
		if d.Dim() == 2 {
			return scene.Inputf("a slice needs a 3D scene, and this one is 2D")
		}
		if valid := o.Slice.Axis >= 0 && o.Slice.Axis <= 2 && o.Slice.At >= 0 && o.Slice.At <= 1; !valid {
			return scene.Inputf("a slice lies across x, y or z, from 0 to 1 of the way along it")
		}
	}
	if o.Range != (render.Range{}) && (!o.Range.IsSet() || math.IsInf(o.Range.High-o.Range.Low, 0)) {
		return scene.Inputf("the range %g to %g must run from a lower number to a higher one", o.Range.Low, o.Range.High)
	}
	if sum := o.Camera.Yaw + o.Camera.Pitch + o.Camera.Zoom; math.IsNaN(sum) || math.IsInf(sum, 0) {
		return scene.Inputf("the camera's angles and zoom must be finite numbers")
	}
	fastest := float64(maxFPS)
	if slices.Contains(o.Formats, GIF) {
		fastest = maxGIFFPS
	}
	if valid := o.FPS >= 0.1 && o.FPS <= fastest; !valid {
		return scene.Inputf("cannot play %g frames a second; the least is 0.1, and the most %d for a GIF and %d for an MP4", o.FPS, maxGIFFPS, maxFPS)
	}
	if o.Width < 0 || o.Height < 0 {
		return scene.Inputf("a picture cannot be %d by %d pixels", o.Width, o.Height)
	}
	if width, height := o.SizeFor(s); width > maxSide || height > maxSide || width*height > maxPixels {
		return scene.Inputf("a picture of %d by %d is too large; the limits are %d pixels a side and %d megapixels", width, height, maxSide, maxPixels/1_000_000)
	}
	return nil
}

func (p plan) checkFiles(folder *Folder) error {
	if err := folder.Check(slices.Collect(maps.Values(outlineFiles(p.scene)))...); err != nil {
		return err
	}
	if len(p.scene.Probes) > 0 {
		if err := folder.Check(probesName, probesTableName); err != nil {
			return err
		}
	}
	if hasForces(p.scene) {
		if err := folder.Check(forcesName); err != nil {
			return err
		}
	}
	if slices.Contains(p.Formats, Blender) {
		if err := checkFrames(folder, blenderFolder, p.blenderFiles()); err != nil {
			return err
		}
	}
	for _, field := range p.Fields {
		for _, format := range p.fieldFormats() {
			if err := p.checkSeries(folder, field, format); err != nil {
				return err
			}
		}
	}
	for _, format := range p.comparisons() {
		if err := folder.Check(comparisonName + "." + string(format)); err != nil {
			return err
		}
	}
	return nil
}

func (p plan) checkSeries(folder *Folder, field solve.Field, format Format) error {
	if format.isMovie() {
		return folder.Check(string(field) + "." + string(format))
	}
	if format == Flipbook {
		return folder.Check(sheetName(field), motionName(field), layoutName(field))
	}
	if format == VTI {
		if err := folder.Check(collectionName(field)); err != nil {
			return err
		}
	}
	var names []string
	for _, step := range p.picked {
		if p.writes(field, step) {
			names = append(names, p.frameName(field, step, format))
		}
	}
	return checkFrames(folder, string(field), names)
}

func checkFrames(folder *Folder, subfolder string, names []string) error {
	dir := folder.Path(subfolder)
	if _, err := os.Lstat(dir); os.IsNotExist(err) {
		return nil
	}
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return scene.Inputf("%s is in the way of a folder of frames; move it, or choose another folder", dir)
	}
	if err := folder.Check(names...); err != nil {
		return err
	}
	return probe(dir)
}
