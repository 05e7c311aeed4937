package scene

import (
	"io"

	"backdraft/assets/array"
)

// Velocity is a velocity field from a file of arrays, on any grid of the domain's dimension.
type Velocity struct {
	File   string       `key:"file,own" need:"\"start.npz\""`
	Layout array.Layout `key:"layout,own"` // YX, or empty where a reader of Faces would have no doubt of that
	Faces  array.Faces

	note string // on how the file was read, if that had to be guessed
}

// ReadVelocity reads a file of arrays for a grid of these cells, as a scene with no layout key does.
func ReadVelocity(path string, cells []int) (*Velocity, error) {
	data, err := folder{}.readArrays(path)
	if err != nil {
		return nil, &InputError{Err: err}
	}
	v, err := newVelocity(path, data, array.Box{Cells: cells}, "")
	if err != nil {
		return nil, &InputError{Err: err}
	}
	return &v, nil
}

func newVelocity(name string, data []byte, box array.Box, layout array.Layout) (Velocity, error) {
	faces, note, err := box.ReadVelocity(data, layout)
	v := Velocity{File: name, Faces: faces, note: note}
	if layout != "" || note != "" {
		v.Layout = array.YX
	}
	return v, named(name, err)
}

func (v *Velocity) decode(d *decoder, t table) { *v = d.velocity(t, "file") }

func (d *decoder) velocity(t table, key string) Velocity {
	layout := array.Layout(t.text("layout"))
	if t.has("layout") {
		oneOf(&checker{faults: &d.faults}, t.key("layout"), layout, []array.Layout{array.YX, array.XY, array.ZYX, array.XYZ})
	}
	file := d.file(t, key, folder.readArrays)
	if file == nil {
		return Velocity{}
	}
	domain := d.soFar.Domain
	box := array.Box{Cells: domain.Cells, Low: domain.InWorld(make([]float64, domain.Dim())), High: domain.InWorld(domain.Extent())}
	v, err := newVelocity(file.name, file.data, box, layout)
	d.add(t.key(key), err)
	return v
}

func (v *Velocity) encode(e *encoder, name string) string {
	if v.Faces == nil {
		return ""
	}
	if name == "layout" {
		return string(v.Layout)
	}
	return e.generated("velocity.npz", func(w io.Writer) error { return array.WriteFaces(w, v.Faces) })
}

func (v *Velocity) check(c *checker, path string) { c.velocity(path+".file", v) }

func (c *checker) velocity(key string, v *Velocity) {
	if v.Faces == nil {
		return
	}
	cells, err := v.Faces.Cells()
	c.add(key, err)
	if err == nil && len(cells) != c.Domain.Dim() {
		c.addf(key, "%s is a %dD velocity, and this scene is %dD", v.File, len(cells), c.Domain.Dim())
	}
	for _, component := range v.Faces {
		c.add(key, component.Finite())
	}
}

// Vortex is a 2D vortex in the initial velocity.
type Vortex struct {
	Center   []float64 `key:"center,always,place" need:"[0.5, 0.5]" check:"point"`
	Strength float64   `key:"strength,always" default:"0.006"`
	Radius   float64   `key:"radius,always" default:"0.04" check:"positive"`
	Fixed    bool      `key:"fixed" part:"none"`                      // Fingerprint adds these two as format 1 did.
	Target   []float64 `key:"target,place" part:"none" check:"point"` // nil without a goal
}

func (v *Vortex) check(c *checker, path string) {
	if v.Target != nil && !c.Domain.holds(v.Target) {
		from := "0"
		if c.Domain.Origin != nil {
			from = list(c.Domain.Origin)
		}
		c.addf(path+".target", "%s lies outside the domain, which runs from %s to %s in world units",
			list(c.Domain.InWorld(v.Target)), from, list(c.Domain.InWorld(c.Domain.Extent())))
	}
}

// Ring is a 3D vortex ring in the initial velocity.
type Ring struct {
	Center      []float64 `key:"center,always,place" need:"[0.5, 0.5, 0.5]" check:"point"`
	Normal      []float64 `key:"normal,always" default:"[1, 0, 0]" check:"direction"`
	Radius      float64   `key:"radius,always" default:"0.21" check:"positive"`
	Core        float64   `key:"core,always" default:"0.05" check:"positive"`
	Circulation float64   `key:"circulation,always" default:"0.1"`
}
