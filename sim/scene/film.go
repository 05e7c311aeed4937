package scene

import (
	"errors"
	"math"
	"slices"

	"backdraft/assets/footage"
)

// Footage is a goal: the smoke follows these frames. They come from File, or are the smoke of Truth.
// The first frame is the initial smoke, in place of the scene's Smoke.
type Footage struct {
	File      string `key:"file,own"`
	Truth     *Scene `key:"scene,own"` // a flow that is filmed, and that the solver never sees
	Every     int    `key:"every,always" default:"1" least:"1" most:"100000"`
	Fit       int    `key:"fit"`       // the frames, counting the first, that the solver sees; later ones score its prediction. 0 means all
	Particles bool   `key:"particles"` // tracers, compared at the images' own resolution

	Timing footage.Timing `key:"timing" of:"recorded even" zero:"recorded"`
	// First and Last count the file's frames from 0, and a Last of 0 is its end. Crop is zero, or the left, top, width and height in pixels.
	First int    `key:"first" least:"0"`
	Last  int    `key:"last" least:"0"`
	Crop  [4]int `key:"crop"`
	// Mask covers what is to be ignored. An image with no center, size or rotate lies over the whole frame, and its white is ignored.
	Mask   *Shape `key:"mask,inline,file"`
	Planar bool   `key:"planar"` // no particles move through the light sheet, so their flow has no divergence
	// PixelSize and Interval are a file's way to give the domain's Width and Dt. They are 0 once it is read.
	PixelSize float64 `key:"pixel_size" check:"positive"`
	Interval  float64 `key:"interval" check:"positive"`

	Flow *Measurement `key:"flow,own" part:"flow"` // what a solve found, if the scene is Measured

	clip *clip
}

var (
	errNestedFootage = errors.New("a scene that serves as footage cannot have footage of its own; give it a [smoke]")
	errFootageSource = errors.New(`needs exactly one of file = "clip.mp4" and scene = "truth.toml"`)
)

func (f *Footage) decode(d *decoder, t table) {
	f.File = t.text("file")
	truth := t.text("scene")
	var err error
	switch {
	case d.first != nil:
	case d.filmed:
		d.add("footage", errNestedFootage)
	case t.has("file") && t.has("scene"):
		d.add("footage", errFootageSource)
	case t.has("scene"):
		f.Truth, err = load(source{folder: d.folderOf(t.key("scene"), truth), name: truth, label: truth, filmed: true}, nil)
		d.add(t.key("scene"), err)
	case t.has("file"):
		f.clip, err = findClip(d.folderOf(t.key("file"), f.File), f.File)
		d.add(t.key("file"), err)
	}
	if file := d.file(t, "flow", folder.readArrays); file != nil {
		f.Flow, err = readMeasurement(file.data)
		d.add(t.key("flow"), named(file.name, err))
	}
	f.decodeCamera(d)
}

func (f *Footage) encode(e *encoder, name string) string {
	switch {
	case name == "scene" && f.Truth != nil:
		return e.store.truth(f.Truth)
	case name == "file" && f.Truth == nil:
		return e.store.footage(f)
	case name == "flow" && f.Flow != nil:
		return e.generated("flow.npz", f.Flow.write)
	}
	return ""
}

func (f *Footage) check(c *checker, _ string) {
	f.checkCamera(c)
	if f.Every > c.Domain.Steps {
		c.addf("footage.every", "%d is more than domain.steps, which is %d, so no second frame is reached; lower it or raise domain.steps", f.Every, c.Domain.Steps)
	}
	if f.Fit < 0 || f.Fit == 1 {
		c.addf("footage.fit", "must be 2 or more, since the first frame is only the initial smoke; leave it out to fit every frame")
	}
	switch {
	case (f.File == "") == (f.Truth == nil):
		c.add("footage", errFootageSource)
	case f.Truth != nil:
		c.truth(f.Truth)
	case c.Domain.Dim() == 3:
		c.addf("footage.file", "a video is 2D, and this scene is 3D; give domain.cells two counts, or use keyframes")
	}
}

func (c *checker) truth(truth *Scene) {
	const key = "footage.scene"
	if truth.Footage != nil {
		c.add(key, errNestedFootage)
		return
	}
	if err := truth.Check(); err != nil {
		c.add(key, err)
		return
	}
	ours, theirs := c.Domain.Extent(), truth.Domain.Extent()
	switch {
	case len(ours) != len(theirs):
		c.addf(key, "that scene is %dD, and this one is %dD", len(theirs), len(ours))
	case !slices.EqualFunc(ours, theirs, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*a }):
		c.addf(key, "that scene's box is %s, and this one's is %s; give both the same domain.width, and cells in the same proportion", list(theirs), list(ours))
	case truth.Smoke == nil && len(truth.Sources) == 0 && !c.Footage.Particles:
		c.addf(key, "that scene has nothing to film; give it a [smoke]")
	}
}
