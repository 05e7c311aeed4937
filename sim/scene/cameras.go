package scene

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

const (
	// UsualFOV is a camera's field of view unless it gives one.
	UsualFOV    = 35
	usualAspect = 4.0 / 3
)

// Camera is a named perspective view of a 3D scene. It is typed in, with a Stance and perhaps a Track, or comes from a glTF File.
type Camera struct {
	Name      string      `key:"name,always" need:"\"shot\""`
	Stance    Stance      `key:",flat"`
	Track     []CameraKey `key:"track,inline"`
	File      string      `key:"file,own"`                      // as the user wrote it. ReadCameras gives a camera one
	Node      string      `key:"node"`                          // which of the file's cameras; empty for the one of this Name, or the only one
	Animation string      `key:"animation"`                     // as for a shape
	Scale     float64     `key:"scale" check:"positive"`        // of the file's coordinates; 0 for 1
	Start     float64     `key:"start"`                         // the scene's time at which the file's is 0
	Pixels    []int       `key:"pixels" least:"1" most:"16384"` // the picture's width and height; nil for none
	Plate     string      `key:"plate,own"`                     // the absolute path of the images or video that the window shows behind

	file *content
}

// Stance is where a camera is, and how much it takes in. What is nil or zero is not given.
type Stance struct {
	Eye   []float64      `key:"eye,place" check:"point"`
	At    []float64      `key:"at,place" check:"point"`      // the middle of the box by default
	Up    []float64      `key:"up" check:"direction"`        // y by default
	Pose  *[4][4]float64 `key:"pose"`                        // in place of those: the rows of a camera-to-world matrix, as in the file
	FOV   float64        `key:"fov" check:"positive"`        // degrees across the picture
	Shift *[2]float64    `key:"shift" least:"-10" most:"10"` // of the picture, to the right and up, in its widths
}

// CameraKey is a moving camera at one time. What it leaves out is the camera's own.
type CameraKey struct {
	Time   float64 `key:"time,always" need:"0"`
	Stance Stance  `key:",flat"`
}

// Camera returns the camera that has a name. Any error is an InputError.
func (s *Scene) Camera(name string) (*Camera, error) {
	var names []string
	for i := range s.Cameras {
		if s.Cameras[i].Name == name {
			return &s.Cameras[i], nil
		}
		names = append(names, s.Cameras[i].Name)
	}
	if names == nil {
		return nil, Inputf("there is no camera %q, as the scene has no [[camera]]", brief(name))
	}
	return nil, Inputf("there is no camera %q; %s", brief(name), suggest(name, names))
}

// Moves reports whether the camera may differ from step to step.
func (c *Camera) Moves() bool {
	filmed, _ := c.inFile()
	return len(c.Track) > 1 || filmed.Moves
}

// At returns a camera that has passed its check, at a step. A track is linear between its keys, and still outside them.
func (c *Camera) At(d Domain, step int) Pinhole {
	filmed, _ := c.inFile()
	aspect, time := cmp.Or(filmed.Aspect, usualAspect), float64(step)*d.Dt
	if c.Pixels != nil {
		aspect = float64(c.Pixels[0]) / float64(c.Pixels[1])
	}
	var p Pinhole
	if filmed.Pose != nil {
		p = c.filmedAt(filmed, time, aspect)
		p.Eye = r3.Sub(p.Eye, asVector(d.Origin))
	} else {
		p = c.typedAt(d, time)
	}
	p.Aspect = aspect
	return p
}

func (c *Camera) typedAt(d Domain, time float64) Pinhole {
	if len(c.Track) == 0 {
		return c.Stance.filled(d).pinhole(d)
	}
	next, _ := slices.BinarySearchFunc(c.Track, time, func(k CameraKey, time float64) int { return cmp.Compare(k.Time, time) })
	before, after := c.Track[max(next-1, 0)], c.Track[min(next, len(c.Track)-1)]
	from, to := before.Stance.over(c.Stance).filled(d), after.Stance.over(c.Stance).filled(d)
	if before.Time == after.Time {
		return from.pinhole(d)
	}
	part := (time - before.Time) / (after.Time - before.Time)
	p := from.pinhole(d).toward(to.pinhole(d), part)
	if from.Pose != nil || to.Pose != nil {
		return p
	}
	// A camera that is aimed at a point keeps it in the middle on the way, unless it passes right over it.
	forward, up := r3.Sub(partWay(asVector(from.At), asVector(to.At), part), p.Eye), partWay(asVector(from.Up), asVector(to.Up), part)
	if !parallel(forward, up) {
		aim := aimed(p.Eye, forward, up)
		p.Right, p.Up, p.Forward = aim.Right, aim.Up, aim.Forward
	}
	return p
}

func parallel(a, b r3.Vec) bool { return !(r3.Norm(r3.Cross(a, b)) > 1e-9*r3.Norm(a)*r3.Norm(b)) }

// over fills in what a key leaves to its camera.
func (s Stance) over(own Stance) Stance {
	s.FOV, s.Shift = cmp.Or(s.FOV, own.FOV), cmp.Or(s.Shift, own.Shift)
	if s.Pose != nil {
		return s
	}
	if s.Eye == nil && s.At == nil && s.Up == nil {
		s.Pose = own.Pose
	}
	s.Eye, s.At, s.Up = orElse(s.Eye, own.Eye), orElse(s.At, own.At), orElse(s.Up, own.Up)
	return s
}

func orElse(given, otherwise []float64) []float64 {
	if given == nil {
		return otherwise
	}
	return given
}

// filled spells out the defaults.
func (s Stance) filled(d Domain) Stance {
	extent := d.Extent()
	s.At, s.Up = orElse(s.At, []float64{extent[0] / 2, extent[1] / 2, extent[2] / 2}), orElse(s.Up, []float64{0, 1, 0})
	s.FOV, s.Shift = cmp.Or(s.FOV, UsualFOV), cmp.Or(s.Shift, &[2]float64{})
	return s
}

func (s Stance) pinhole(d Domain) (p Pinhole) {
	if s.Pose != nil {
		p = posed(*s.Pose)
		p.Eye = r3.Sub(p.Eye, asVector(d.Origin))
	} else {
		p = aimed(asVector(s.Eye), r3.Sub(asVector(s.At), asVector(s.Eye)), asVector(s.Up))
	}
	p.Spread, p.Shift = spreadOf(s.FOV), *s.Shift
	return p
}

func spreadOf(degrees float64) float64 { return 2 * math.Tan(degrees*math.Pi/360) }

// posed takes no notice of a matrix's scale, as renderers do not.
func posed(m [4][4]float64) Pinhole {
	return aimed(column(m, 3), r3.Scale(-1, column(m, 2)), column(m, 1))
}

func column(m [4][4]float64, i int) r3.Vec { return r3.Vec{X: m[0][i], Y: m[1][i], Z: m[2][i]} }

func (c *Camera) decode(d *decoder, t table) {
	c.decodePlate(d, t)
	c.file = d.file(t, "file", folder.readShape)
	if c.file != nil {
		c.File = c.file.name
	}
}

func (c *Camera) encode(e *encoder, name string) string {
	switch {
	case name == "plate":
		return c.Plate
	case c.File != "" && c.file != nil:
		return e.store.content(c.file)
	}
	return ""
}

func (c *Camera) check(to *checker, path string) {
	first, _ := to.Camera(c.Name)
	switch {
	case strings.TrimSpace(c.Name) == "":
		to.addf(path+".name", `is empty; give it one such as "shot"`)
	case View(c.Name).Axis() >= 0:
		to.addf(path+".name", "%q is already a view along an axis; choose another name", c.Name)
	case first != c:
		to.addf(path+".name", "two cameras are called %q; give each its own name", brief(c.Name))
	case c.Pixels != nil && len(c.Pixels) != 2:
		to.addf(path+".pixels", "needs a width and a height, as in [1920, 1080], not %s", brief(list(c.Pixels)))
	case c.File != "":
		c.checkFile(to, path)
	case c.Node != "" || c.Animation != "" || c.Scale != 0 || c.Start != 0:
		to.addf(path, "node, animation, scale and start say how to read a file, and this camera has none; leave them out")
	case len(c.Track) == 0:
		c.Stance.checkAim(to, path)
	}
	for i, k := range c.Track {
		key := entry(path+".track", i)
		if i > 0 && k.Time <= c.Track[i-1].Time {
			to.addf(key+".time", "%g is not after the entry before it, at %g; list the entries in order of time", k.Time, c.Track[i-1].Time)
		}
		k.Stance.over(c.Stance).checkAim(to, key)
	}
}

func (s *Stance) check(c *checker, path string) {
	if s.FOV >= 179 {
		c.addf(path+".fov", "is in degrees across the picture, and must be under 179, not %g", s.FOV)
	}
	if s.Pose == nil {
		return
	}
	m := *s.Pose
	for _, x := range slices.Concat(m[0][:], m[1][:], m[2][:], m[3][:]) {
		c.finite(path+".pose", x)
	}
	x, y, z := r3.Unit(column(m, 0)), r3.Unit(column(m, 1)), r3.Unit(column(m, 2))
	switch volume := r3.Dot(x, r3.Cross(y, z)); {
	case s.Eye != nil || s.At != nil || s.Up != nil:
		c.addf(path+".pose", "already says where the camera is and looks; leave out eye, at and up, or the pose")
	case m[3] != [4]float64{0, 0, 0, 1}:
		c.addf(path+".pose", "must have [0, 0, 0, 1] as its last row, not %s; if these are its columns, write its rows", list(m[3][:]))
	case volume < 0:
		c.addf(path+".pose", "is a mirror image; its first three columns must point right, up and backward")
	case !(volume > 0.999):
		c.addf(path+".pose", "is no rotation: its first three columns must be at right angles, and point right, up and backward")
	}
}

// checkAim is for a stance that must place the camera.
func (s Stance) checkAim(c *checker, path string) {
	s = s.filled(c.Domain)
	switch {
	case s.Pose != nil:
	case s.Eye == nil:
		c.addf(path, "needs an eye, as in eye = [0.5, 0.5, 3]; or a pose, or a glTF file")
	case slices.Equal(s.Eye, s.At):
		c.addf(path+".eye", "is at the point that it looks at, %s; move the eye, or at", list(c.Domain.InWorld(s.At)))
	case parallel(r3.Sub(asVector(s.At), asVector(s.Eye)), asVector(s.Up)):
		c.addf(path+".up", "%s lies along the line of sight; give another, such as [0, 0, -1] to look straight down", list(s.Up))
	}
}

// Blind lists those of some steps at which the camera's picture has nothing of the box.
func (c *Camera) Blind(d Domain, steps []int) []int {
	return slices.DeleteFunc(slices.Clone(steps), func(step int) bool { return c.At(d, step).Sees(d) })
}

// Miss says in a clause why the camera does not see the box at a step.
func (c *Camera) Miss(d Domain, step int) string {
	p, middle := c.At(d, step), r3.Scale(0.5, asVector(d.Extent()))
	x, y, depth := p.Project(middle)
	middle = r3.Add(middle, asVector(d.Origin))
	where := "behind it"
	switch sideways := math.Abs(x) > math.Abs(y)*p.Aspect; {
	case !(depth > 0):
	case sideways:
		where = map[bool]string{true: "to its right", false: "to its left"}[x > 0]
	default:
		where = map[bool]string{true: "above its picture", false: "below its picture"}[y > 0]
	}
	return fmt.Sprintf("the camera %q cannot see the box at step %d, which is %s; aim it at the box's middle, [%.4g, %.4g, %.4g], or move the box",
		brief(c.Name), step, where, middle.X, middle.Y, middle.Z)
}

func warnOfCameras(s *Scene) (warnings []string) {
	for i := range s.Cameras {
		c, sees := &s.Cameras[i], false
		for step := 0; step <= s.Domain.Steps && !sees; step++ {
			sees = c.At(s.Domain, step).Sees(s.Domain)
		}
		if !sees {
			warnings = append(warnings, entry("camera", i)+": "+c.Miss(s.Domain, 0))
		}
		if c.Plate != "" && !(folder{}).holds(c.Plate) {
			warnings = append(warnings, fmt.Sprintf("%s.plate: there is no %s, so the window shows no plate", entry("camera", i), c.Plate))
		}
	}
	return warnings
}
