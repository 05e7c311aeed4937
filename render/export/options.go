package export

import (
	"math"
	"slices"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/sim/scene"
)

// Format names a kind of output file.
type Format string

// The formats. GIF, MP4 and Flipbook hold all of a field's steps, and the others have a file for each.
const (
	GIF Format = "gif"
	PNG Format = "png"
	MP4 Format = "mp4"
	NPY Format = "npy"
	VTI Format = "vti"
	VDB Format = "vdb"
	CSV Format = "csv"
	// EXR is for a compositor: linear light, with the field's own opacity as its alpha.
	EXR Format = "exr"
	// Flipbook is for a game: a field's frames on one sheet, with their motion on another.
	Flipbook Format = "flipbook"
	// Blender gives the smoke with its velocity, whatever the fields are, and a script that makes a scene of them.
	Blender Format = "blender"
)

// Formats lists every format, the default first.
func Formats() []Format { return []Format{GIF, PNG, MP4, NPY, VTI, VDB, CSV, Blender, EXR, Flipbook} }

// IsPicture reports whether the format holds pixels rather than values.
func (f Format) IsPicture() bool { return f.isShown() || f.isLayered() }

// isShown formats have the picture as the window shows it, and isLayered ones as render.Layers has it.
func (f Format) isShown() bool   { return f == PNG || f.isMovie() }
func (f Format) isLayered() bool { return f == EXR || f == Flipbook }

func (f Format) isMovie() bool { return f == GIF || f == MP4 }

const (
	maxSide   = 16384
	maxPixels = 100_000_000
	maxGIFFPS = 50 // viewers slow a faster GIF right down
	maxFPS    = 240

	maxFirstFrame = 900_000 // with the most steps, still within Blender's timeline
)

// Options says what to write. The zero value writes smoke.gif.
type Options struct {
	Fields  []solve.Field
	Formats []Format
	Every   int // write each so many steps, and always the first, the last and the keyframes'
	// From and To are the first and the last step that are written. A To of nil is the scene's last.
	From int
	To   *int
	// FirstFrame, unless nil, numbers the files from there without gaps, in place of by their steps.
	FirstFrame *int
	// Loop makes the frames repeat with no seam. They are then evenly spaced, and the last step is left out, as the first takes its place.
	Loop bool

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
	Through       string         // in 3D, the name of one of the scene's cameras, in place of Camera
	Passes        bool           // an EXR also has depth, motion, emission and each lamp's light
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

// SizeFor is Size for a scene, whose camera may have a size or proportions of its own.
func (o Options) SizeFor(s *scene.Scene) (width, height int) {
	camera := o.camera(s)
	if camera == nil || o.Width > 0 && o.Height > 0 {
		return o.Size(s.Domain)
	}
	aspect := camera.At(s.Domain, 0).Aspect
	switch {
	case o.Height > 0:
		return max(int(math.Round(float64(o.Height)*aspect)), 1), o.Height
	case o.Width > 0:
		width = o.Width
	case camera.Pixels != nil:
		width = camera.Pixels[0]
	default:
		width, _ = o.Size(s.Domain)
	}
	return width, max(int(math.Round(float64(width)/aspect)), 1)
}

// camera is the one that Through names, or nil.
func (o Options) camera(s *scene.Scene) *scene.Camera {
	camera, _ := s.Camera(o.Through)
	return camera
}

func (o Options) isVolume(d scene.Domain) bool { return d.Dim() == 3 && o.Slice == nil }
