package scene

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"slices"
	"sync"
	"unicode/utf8"

	"backdraft/assets/array"
	"backdraft/assets/shape"
)

// Shape is a region, or with Color a picture. It has exactly one of File, Text, Ball, Box and
// Values. Every field but File may be edited; a shape from a file comes from ReadShape or NewFileShape.
type Shape struct {
	File   string // as the user wrote it
	Text   string
	Ball   *Ball
	Box    *Box
	Values *array.Array // painted on any grid that fills the domain

	Center []float64 // of the shape's bounding box; nil for the default
	Size   float64   // the longest side of that box; 0 for the default
	Depth  float64   // of an image or text in 3D; 0 for the default
	Invert bool
	Color  bool
	Shade  bool
	Fill   bool
	Rotate []float64
	Up     string
	Font   string
	Body   Body // of an obstacle

	file   *content
	covers *memo
}

// Ball is a ball, or in 2D a disc.
type Ball struct {
	Center []float64 `toml:"center"`
	Radius float64   `toml:"radius"`
}

// Box has its sides along the axes.
type Box struct {
	Min []float64 `toml:"min"`
	Max []float64 `toml:"max"`
}

// content is a file in memory, decoded when first needed.
type content struct {
	name         string
	data         []byte
	digest       func() string
	plain, color func() (shape.Source, error)
}

func newContent(name string, data []byte) *content {
	return &content{
		name: name,
		data: data,
		digest: sync.OnceValue(func() string {
			sum := sha256.Sum256(data)
			return hex.EncodeToString(sum[:])
		}),
		plain: sync.OnceValues(func() (shape.Source, error) { return shape.Decode(name, data) }),
		color: sync.OnceValues(func() (shape.Source, error) { return shape.DecodeColor(name, data) }),
	}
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
	case s.Values != nil:
		return shape.Values(s.Values), nil
	case s.Ball != nil:
		return shape.Ball(s.Ball.Center, s.Ball.Radius), nil
	case s.Box != nil:
		return shape.Box(s.Box.Min, s.Box.Max), nil
	case s.File == "":
		return shape.Text(s.Text)
	case s.file == nil:
		return nil, errors.New(s.File + " was never read; make the shape with ReadShape")
	case s.Color:
		return s.file.color()
	}
	return s.file.plain()
}

func (s *Shape) placement() shape.Placement {
	return shape.Placement{Center: s.Center, Size: s.Size, Depth: s.Depth, Invert: s.Invert}
}

// grid is the domain divided into other cells.
func (d Domain) grid(cells []int) shape.Grid {
	return shape.Grid{Cells: cells, CellSize: d.Width / float64(cells[0])}
}

func (c *checker) shape(key string, s *Shape) {
	var kinds []string
	for _, k := range []struct {
		name  string
		given bool
	}{{"file", s.File != ""}, {"text", s.Text != ""}, {"ball", s.Ball != nil}, {"box", s.Box != nil}, {"painted", s.Values != nil}} {
		if k.given {
			kinds = append(kinds, k.name)
		}
	}
	if len(kinds) == 0 {
		c.addf(key, `needs one of file, text, ball and box, as in text = "G"`)
		return
	}
	if len(kinds) > 1 {
		c.addf(key, "has both %s and %s; a shape has exactly one of file, text, ball and box", kinds[0], kinds[1])
	}
	if s.Color && s.File == "" && s.Values == nil {
		c.addf(key+".color", "only an image has colours; remove this, and set smoke under [look] to draw the smoke in a colour")
	}
	if !utf8.ValidString(s.Text) {
		c.addf(key+".text", "is not valid UTF-8")
	}
	c.geometry(key, s)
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

func (c *checker) geometry(key string, s *Shape) {
	if s.Ball != nil {
		c.point(key+".ball.center", s.Ball.Center)
		c.positive(key+".ball.radius", s.Ball.Radius)
	}
	if s.Box != nil {
		c.point(key+".box.min", s.Box.Min)
		c.point(key+".box.max", s.Box.Max)
		for axis := range min(len(s.Box.Min), len(s.Box.Max)) {
			if s.Box.Max[axis] <= s.Box.Min[axis] {
				c.addf(key+".box", "max must be above min on every axis, but min is %s and max is %s", list(s.Box.Min), list(s.Box.Max))
			}
		}
	}
	if s.Center != nil {
		c.point(key+".center", s.Center)
	}
	if s.Size != 0 {
		c.positive(key+".size", s.Size)
	}
	if s.Depth != 0 {
		c.positive(key+".depth", s.Depth)
	}
}
