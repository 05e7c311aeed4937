package document

import (
	"cmp"

	"gonum.org/v1/gonum/floats"

	"backdraft/sim/scene"
)

// Rescale gives the domain another width. Its obstacles and the footage's mask keep their places in the picture.
func Rescale(s *scene.Scene, width float64) {
	factor := width / s.Domain.Width
	var shapes []*scene.Shape
	if s.Footage != nil {
		shapes = append(shapes, s.Footage.Mask)
	}
	for i := range s.Obstacles {
		shapes = append(shapes, &s.Obstacles[i], s.Obstacles[i].Body.Keep)
		for _, key := range s.Obstacles[i].Body.Path {
			floats.Scale(factor, key.Offset)
		}
	}
	for _, shape := range shapes {
		if shape == nil {
			continue
		}
		floats.Scale(factor, shape.Center)
		shape.Size, shape.Depth = factor*shape.Size, factor*shape.Depth
		if shape.Place == scene.InFile {
			shape.FileScale = factor * cmp.Or(shape.FileScale, 1)
		}
		for _, corner := range shape.Polygon {
			floats.Scale(factor, corner)
		}
		if ball := shape.Ball; ball != nil {
			floats.Scale(factor, ball.Center)
			ball.Radius *= factor
		}
		if box := shape.Box; box != nil {
			floats.Scale(factor, box.Min)
			floats.Scale(factor, box.Max)
		}
	}
	s.Domain.Width = width
}
