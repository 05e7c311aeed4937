package scene

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"unicode/utf8"

	"backdraft/assets/array"
	"backdraft/assets/shape"
)

// Shape is a region, or with Color a picture. It has exactly one of File, Text, Ball, Box, Polygon,
// NACA and Values. Every field but File may be edited; a shape from a file comes from ReadShape or NewFileShape.
type Shape struct {
	File    string       `key:"file,own"` // as the user wrote it
	Text    string       `key:"text"`
	Ball    *Ball        `key:"ball,inline"`
	Box     *Box         `key:"box,inline"`
	Polygon [][]float64  `key:"polygon"` // its corners, each as x and y
	NACA    string       `key:"naca"`    // the digits of a wing section
	Values  *array.Array // painted on any grid that fills the domain

	Center    []float64    `key:"center,place" check:"point"` // of the shape's bounding box; nil for the default
	Size      float64      `key:"size" check:"positive"`      // the longest side of that box; 0 for the default
	Depth     float64      `key:"depth" check:"positive"`     // of an image or text in 3D; 0 for the default
	Place     Place        `key:"place" of:"file"`
	FileScale float64      `key:"scale" check:"positive"` // from the file's units to the world's, with Place; 0 for 1
	Invert    bool         `key:"invert"`
	Color     bool         `key:"color" only:"smoke keyframe"`
	Shade     bool         `key:"shade"`                      // an image's grey level is the amount of smoke
	Fill      bool         `key:"fill"`                       // closed outlines are filled
	Rotate    []float64    `key:"rotate"`                     // degrees anticlockwise: one angle in 2D; in 3D about x, y and z in turn
	Up        string       `key:"up" of:"x y z -x -y -z"`     // a mesh's own up axis; empty for y
	Font      string       `key:"font,own"`                   // a file for Text, as the user wrote it. ReadFont sets it
	Ink       shape.Ink    `key:"ink" of:"dark light opaque"` // which part of an image is the shape; empty leaves that to its border
	Layout    array.Layout `key:"layout" of:"yx xy zyx xyz"`  // the order of an array's axes
	Grid      string       `key:"grid"`                       // which of a .vdb file's; empty for "density"

	FPS       float64 `key:"fps" check:"positive" only:"source obstacle follow"` // frames for each simulated second; 0 for the file's own
	Loop      bool    `key:"loop" only:"source obstacle follow"`
	Still     bool    `key:"still" only:"source obstacle follow"` // a file that moves stands still
	Animation string  `key:"animation,own"`                       // which of a glTF's, by its name or its number

	Body Body `key:",flat" only:"obstacle"`

	file, font *content
	covers     *memo
	clip       *clip   // in place of file, for frames that stay on the disk
	sequenced  bool    // the file is read as a sequence
	moment     float64 // of the sequence, that is shown
}

// Place says where a shape lies before its center and size apply. By default that depends on its kind.
type Place string

// InFile keeps a shape in its file's own coordinates.
const InFile Place = "file"

// shapeKinds are the keys of which a shape has exactly one.
var shapeKinds = []string{"file", "text", "ball", "box", "polygon", "naca"}

const kindList = "file, text, ball, box, polygon and naca"

// Ball is a ball, or in 2D a disc.
type Ball struct {
	Center []float64 `key:"center,always,place" need:"[0.5, 0.5]" check:"point"`
	Radius float64   `key:"radius,always" need:"0.1" check:"positive"`
}

// Box has its sides along the axes.
type Box struct {
	Min []float64 `key:"min,always,place" need:"[0.25, 0.25]" check:"point"`
	Max []float64 `key:"max,always,place" need:"[0.75, 0.75]" check:"point"`
}

// ReadShape reads an image, a mesh or an .npy file. With color it keeps an image's colours.
func ReadShape(path string, color bool) (*Shape, error) {
	data, err := folder{}.readShape(path)
	if err != nil {
		return nil, &InputError{Err: err}
	}
	return NewFileShape(path, data, color)
}

// NewFileShape is ReadShape for a file that is already in memory. It keeps data.
func NewFileShape(name string, data []byte, color bool) (*Shape, error) {
	s := &Shape{File: name, Color: color, file: newContent(name, data), covers: &memo{}}
	if _, err := s.Source(); err != nil {
		return nil, &InputError{Err: err}
	}
	return s, nil
}

// TextShape returns the shape of some letters.
func TextShape(text string) (*Shape, error) {
	s := &Shape{Text: text, covers: &memo{}}
	if _, err := s.Source(); err != nil {
		return nil, &InputError{Err: err}
	}
	return s, nil
}

// ReadFont makes a font file the one that the shape's text is set in.
func (s *Shape) ReadFont(path string) error {
	data, err := folder{}.readArrays(path)
	if err != nil {
		return &InputError{Err: err}
	}
	file := newContent(path, data)
	if _, err := file.font(); err != nil {
		return &InputError{Err: err}
	}
	s.Font, s.font = path, file
	return nil
}

// BallShape returns a ball, or in 2D a disc.
func BallShape(center []float64, radius float64) *Shape {
	return &Shape{Ball: &Ball{slices.Clone(center), radius}, covers: &memo{}}
}

// BoxShape returns a box between two corners.
func BoxShape(low, high []float64) *Shape {
	return &Shape{Box: &Box{slices.Clone(low), slices.Clone(high)}, covers: &memo{}}
}

// Painted returns a shape with these values, which must not change afterwards. A last axis
// of 3 is colour, as no grid is that small.
func Painted(values *array.Array) *Shape {
	color := len(values.Shape) > 2 && values.Shape[len(values.Shape)-1] == 3
	return &Shape{Values: values, Color: color, covers: &memo{}}
}

// Source returns the shape before it is placed.
func (s *Shape) Source() (shape.Source, error) {
	switch {
	case s.Values != nil && s.Fill:
		return shape.Filled(shape.Values(s.Values)), nil
	case s.Values != nil:
		return shape.Values(s.Values), nil
	case s.Ball != nil:
		return shape.Ball(s.Ball.Center, s.Ball.Radius), nil
	case s.Box != nil:
		return shape.Box(s.Box.Min, s.Box.Max), nil
	case s.Polygon != nil:
		return s.polygon()
	case s.NACA != "":
		return shape.NACA(s.NACA)
	case s.File == "":
		return s.letters()
	case s.sequenced:
		return s.frame()
	case s.file == nil:
		return nil, errors.New(s.File + " was never read; make the shape with ReadShape")
	}
	return s.file.source(s.reading())
}

func (s *Shape) polygon() (shape.Source, error) {
	var corners [][2]float64
	for i, corner := range s.Polygon {
		if len(corner) != 2 || !(math.Abs(corner[0])+math.Abs(corner[1]) <= maxQuantity) {
			return nil, fmt.Errorf("corner %d is %s; each is two finite numbers, as in [[0.2, 0.2], [0.8, 0.2], [0.5, 0.7]]", i, brief(list(corner)))
		}
		corners = append(corners, [2]float64(corner))
	}
	return shape.Polygon(corners)
}

func (s *Shape) letters() (source shape.Source, err error) {
	var font shape.Font
	if s.Font != "" && s.font != nil {
		if font, err = s.font.font(); err != nil {
			return nil, err
		}
	}
	if source, err = font.Text(s.Text); err == nil && s.Fill {
		source = shape.Filled(source)
	}
	return source, err
}

func (s *Shape) reading() shape.Reading {
	return shape.Reading{Color: s.Color, Shade: s.Shade, Fill: s.Fill, Ink: s.Ink, Layout: s.Layout, Up: s.Up, Grid: s.Grid, Animation: s.Animation}
}

func (s *Shape) placement() shape.Placement {
	p := shape.Placement{Center: s.Center, Size: s.Size, Depth: s.Depth, Invert: s.Invert, Rotate: s.Rotate}
	if s.Place == InFile {
		p.Scale = cmp.Or(s.FileScale, 1)
	}
	return p
}

// grid is the domain divided into other cells.
func (d Domain) grid(cells []int) shape.Grid {
	return shape.Grid{Cells: cells, CellSize: d.Width / float64(cells[0]), Origin: d.Corner()}
}

// grid is the domain divided into other cells, with its periodic sides.
func (s *Scene) grid(cells []int) shape.Grid {
	g := s.Domain.grid(cells)
	g.Periodic = s.Boundary.Periodic(len(cells))
	return g
}

func (s *Shape) decode(d *decoder, t table) {
	s.covers = &memo{}
	if t.has("text") && s.Text == "" {
		d.addf(t.key("text"), `is empty; give some letters, as in text = "G"`)
	}
	if len(s.Rotate) == 1 && d.soFar.Domain.Dim() == 3 {
		s.Rotate = []float64{0, 0, s.Rotate[0]}
	}
	s.decodeFile(d, t)
	if s.font = d.file(t, "font", folder.readArrays); s.font != nil {
		s.Font = s.font.name
	}
}

func (s *Shape) encode(e *encoder, name string) string {
	switch {
	case name == "animation":
		return s.Animation
	case name == "file" && s.File != "" && s.clip != nil:
		return e.store.frames(s.clip)
	case name == "font" && s.Font != "" && s.font != nil:
		return e.store.content(s.font)
	case name == "file" && s.Values != nil:
		return e.generated("painted.npy", func(w io.Writer) error { return array.WriteNPY(w, s.Values) })
	case name == "file" && s.File != "" && s.file != nil:
		return e.store.content(s.file)
	}
	return ""
}

func (s *Shape) check(c *checker, key string) {
	var kinds []string
	for _, k := range []struct {
		name  string
		given bool
	}{
		{"file", s.File != ""}, {"text", s.Text != ""}, {"ball", s.Ball != nil}, {"box", s.Box != nil},
		{"polygon", s.Polygon != nil}, {"naca", s.NACA != ""}, {"painted", s.Values != nil},
	} {
		if k.given {
			kinds = append(kinds, k.name)
		}
	}
	if len(kinds) == 0 {
		c.addf(key, `needs one of %s, as in text = "G"`, kindList)
		return
	}
	if len(kinds) > 1 {
		c.addf(key, "has both %s and %s; a shape has exactly one of %s", kinds[0], kinds[1], kindList)
	}
	if s.Color && s.File == "" && s.Values == nil {
		c.addf(key+".color", "only an image has colours; remove this, and set smoke under [look] to draw the smoke in a colour")
	}
	for _, k := range []struct {
		name  string
		given bool
	}{
		{"shade", s.Shade && s.Values == nil}, {"ink", s.Ink != ""}, {"layout", s.Layout != ""}, {"up", s.Up != ""},
		{"grid", s.Grid != ""}, {"animation", s.Animation != ""},
	} {
		if k.given && s.File == "" {
			c.addf(join(key, k.name), "says how to read a file, and this shape has none; leave it out")
		}
	}
	if s.FileScale != 0 && s.Place != InFile {
		c.addf(key+".scale", `multiplies a file's own coordinates; add place = "file", or use size`)
	}
	s.checkSequence(c, key)
	if !utf8.ValidString(s.Text) {
		c.addf(key+".text", "is not valid UTF-8")
	}
	if want := 2*c.Domain.Dim() - 3; s.Rotate != nil && len(s.Rotate) != want {
		c.addf(key+".rotate", "needs one angle in 2D, and three in 3D, about x, y and z; this scene is %dD, and it is %s", c.Domain.Dim(), brief(list(s.Rotate)))
	}
	if s.Font != "" && s.Text == "" {
		c.addf(key+".font", "only text has a font; leave it out")
	} else if s.Font != "" && s.font == nil {
		c.addf(key+".font", "%s was never read; set it with ReadFont", s.Font)
	} else if s.Font != "" {
		_, err := s.font.font()
		c.add(key+".font", err)
	}
	if s.Values != nil {
		c.add(key, s.Values.Finite())
		if s.Color != Painted(s.Values).Color {
			c.addf(key+".color", "must be true exactly when the painted values have a last axis of 3")
		}
	}
	if c.first != nil {
		return
	}
	if _, _, err := s.Bounds(c.Domain); err != nil {
		c.add(join(key, kinds[0]), err)
	}
}

func (b *Box) check(c *checker, path string) {
	for axis := range b.Min {
		if b.Max[axis] <= b.Min[axis] {
			c.addf(path, "max must be above min on every axis, but min is %s and max is %s", list(c.Domain.InWorld(b.Min)), list(c.Domain.InWorld(b.Max)))
		}
	}
}
