package export

import (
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

// Format names a kind of output file.
type Format string

// The formats. GIF and MP4 give one file a field, and the others one a step.
const (
	GIF Format = "gif"
	PNG Format = "png"
	MP4 Format = "mp4"
	NPY Format = "npy"
	VTI Format = "vti"
	VDB Format = "vdb"
	CSV Format = "csv"
	// Blender gives the smoke with its velocity, whatever the fields are, and a script that makes a scene of them.
	Blender Format = "blender"
)

// Formats lists every format, the default first.
func Formats() []Format { return []Format{GIF, PNG, MP4, NPY, VTI, VDB, CSV, Blender} }

// IsPicture reports whether the format holds pixels rather than values.
func (f Format) IsPicture() bool { return f == PNG || f.isMovie() }

func (f Format) isMovie() bool { return f == GIF || f == MP4 }

const (
	maxSide   = 16384
	maxPixels = 100_000_000
	maxGIFFPS = 50 // viewers slow a faster GIF right down
	maxFPS    = 240
)

// Options says what to write. The zero value writes smoke.gif.
type Options struct {
	Fields  []solve.Field
	Formats []Format
	Every   int // write each so many steps, and always the first, the last and the keyframes'

	// Width and Height are a picture's size in pixels. One that is 0 follows from the domain.
	Width, Height int
	FPS           float64 // of a movie; 0 means 25
	Opaque        bool    // put the backdrop in a PNG too
	Targets       bool    // show the next keyframe's shape, as an outline or a ghost
	NoObstacles   bool    // leave the obstacles out of pictures, and out of the Blender scene
	Legend        bool
	Glyphs        render.Glyphs
	Range         render.Range   // where not set, each field gets one that suits all of its steps
	Camera        *render.Camera // in 3D; nil means the default
	Slice         *render.Slice  // in 3D, draw this plane flat in place of the volume

	// Refine, unless nil, simulates on a finer grid. Unless it names a journal, it keeps one in the folder until it is done.
	Refine *solve.Refinement

	// Progress receives the name of a stage, and how much of it is done.
	Progress func(stage string, done, total int)
	// Warn receives a sentence for each field that turned out to have nothing to write.
	Warn func(string)
}

func (o Options) withDefaults() Options {
	o.Fields, o.Formats = distinct(o.Fields, solve.Smoke), distinct(o.Formats, GIF)
	o.Every = max(o.Every, 1)
	if o.FPS == 0 {
		o.FPS = 25
	}
	if o.Camera == nil {
		o.Camera = new(render.DefaultCamera())
	}
	if o.Progress == nil {
		o.Progress = func(string, int, int) {}
	}
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
	return o
}

func distinct[T comparable](items []T, otherwise T) []T {
	var kept []T
	for _, item := range items {
		if !slices.Contains(kept, item) {
			kept = append(kept, item)
		}
	}
	if kept == nil {
		return []T{otherwise}
	}
	return kept
}

// Size returns the size of the pictures. Left to itself, a flat one has a whole number of pixels
// to a cell, the fewest that make its longer side 512 or more.
func (o Options) Size(d scene.Domain) (width, height int) {
	across, up := 640, 480
	if !o.isVolume(d) {
		w, h := render.Picture{Domain: d, Slice: o.Slice}.Sides()
		across, up = int(math.Round(w/d.CellSize())), int(math.Round(h/d.CellSize()))
		scale := (511 + max(across, up)) / max(across, up)
		across, up = across*scale, up*scale
	}
	follow := func(side, from, to int) int { return max(1, int(math.Round(float64(side)*float64(to)/float64(from)))) }
	switch {
	case o.Width > 0 && o.Height > 0:
		return o.Width, o.Height
	case o.Width > 0:
		return o.Width, follow(o.Width, across, up)
	case o.Height > 0:
		return follow(o.Height, up, across), o.Height
	}
	return across, up
}

func (o Options) isVolume(d scene.Domain) bool { return d.Dim() == 3 && o.Slice == nil }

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
	if err := o.checkPictures(s.Domain); err != nil {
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
	return newPlan(s, o).checkFiles(folder)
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

func (o Options) checkPictures(d scene.Domain) error {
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
	if width, height := o.Size(d); width > maxSide || height > maxSide || width*height > maxPixels {
		return scene.Inputf("a picture of %d by %d is too large; the limits are %d pixels a side and %d megapixels", width, height, maxSide, maxPixels/1_000_000)
	}
	return nil
}

func (p plan) checkFiles(folder *Folder) error {
	if err := folder.Check(slices.Collect(maps.Values(outlineFiles(p.scene)))...); err != nil {
		return err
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
	if format == VTI {
		if err := folder.Check(collectionName(field)); err != nil {
			return err
		}
	}
	var names []string
	for _, step := range p.picked {
		if p.writes(field, step) {
			names = append(names, frameName(field, step, format))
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
