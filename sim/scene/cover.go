package scene

import (
	"cmp"
	"context"
	"fmt"

	"backdraft/assets/array"
	"backdraft/assets/shape"
)

// Channels is 3 where the smoke has colour, and otherwise 1.
func (s *Scene) Channels() int {
	switch {
	case s.Footage != nil && s.Footage.Truth != nil && !s.Measured():
		return s.Footage.Truth.Channels()
	case s.Footage != nil, s.Smoke != nil && s.Smoke.Color, s.emitsColor():
		return 3
	}
	return 1
}

// SmokeOn returns the initial smoke on cells that fill the domain, or nil if there never is any.
// With footage it is the first frame, and with no smoke or source it is what is followed.
// The caller owns the result, as with TargetOn and SolidOn.
func (s *Scene) SmokeOn(cells []int) (*array.Array, error) {
	switch {
	case s.Footage != nil && s.Footage.Truth != nil:
		smoke, err := s.Footage.Truth.SmokeOn(cells)
		if s.Measured() && (smoke == nil || s.Footage.Truth.Channels() == 1) {
			smoke = inGrey(smoke, cells)
		}
		return smoke, err
	case s.Footage != nil:
		frames, err := s.Footage.frames(context.Background(), cells, 1)
		if err != nil {
			return nil, s.at("footage.file", err)
		}
		return frames[0].Clone(), nil
	case s.Smoke == nil && len(s.Sources) > 0:
		return array.OnCells(cells, s.Channels()), nil
	case s.Smoke == nil && len(s.Follows) > 0:
		return s.firstFigures(cells)
	case s.Smoke == nil:
		return nil, nil
	}
	smoke, err := s.CoverOn(s.Smoke, cells)
	if err == nil && !s.Smoke.Color && s.emitsColor() {
		smoke = tinted(smoke, cells, [3]float64{1, 1, 1})
	}
	return smoke, s.at("smoke", err)
}

// measure returns the volume in cells, counting each cell's brightest channel, and the mean colour of that volume.
func measure(smoke *array.Array, channels int) (volume float64, color [3]float64) {
	if channels == 1 {
		return smoke.Sum(), color
	}
	for i := 0; i < len(smoke.Data); i += 3 {
		volume += float64(max(smoke.Data[i], smoke.Data[i+1], smoke.Data[i+2]))
		for c := range color {
			color[c] += float64(smoke.Data[i+c])
		}
	}
	for c := range color {
		if volume != 0 {
			color[c] /= volume
		}
	}
	return volume, color
}

// SolidOn returns the fraction of each cell that obstacles cover, or nil if there are none.
func (s *Scene) SolidOn(cells []int) (*array.Array, error) {
	if len(s.Obstacles) == 0 {
		return nil, nil
	}
	solid := array.OnCells(cells, 1)
	for i := range s.Obstacles {
		cover, err := s.CoverOn(&s.Obstacles[i], cells)
		if err != nil {
			return nil, s.at(entry("obstacle", i), err)
		}
		// A sum, where the larger of the two would leave a leak along the seam of obstacles that abut.
		for cell, v := range cover.Data {
			solid.Data[cell] = min(solid.Data[cell]+max(v, 0), 1)
		}
	}
	return solid, nil
}

// CoverOn is [Shape.On] in the scene's domain, where what lies past a periodic side comes in at the opposite one.
func (s *Scene) CoverOn(shape *Shape, cells []int) (*array.Array, error) {
	return shape.on(s.grid(cells))
}

// On returns the covered fraction of each of some cells that fill the domain, with a last axis
// of 3 for Color. Asking again is cheap. The caller owns the result.
func (s *Shape) On(d Domain, cells []int) (*array.Array, error) { return s.on(d.grid(cells)) }

func (s *Shape) on(g shape.Grid) (*array.Array, error) {
	return s.remembered(g, "as placed", func(source shape.Source) (*array.Array, error) {
		return source.Cover(g, s.placement())
	})
}

func (s *Shape) remembered(g shape.Grid, purpose string, draw func(shape.Source) (*array.Array, error)) (*array.Array, error) {
	settings := fmt.Sprintln(purpose, g, s.File, s.Ball, s.Box, s.Polygon, s.NACA, s.moment, s.placement(), s.reading(), s.Font, s.Text)
	covers, err := s.covers.get(memoKey{settings, cmp.Or(s.file, s.font), s.Values}, func() ([]*array.Array, error) {
		source, err := s.Source()
		if err != nil {
			return nil, err
		}
		cover, err := draw(source)
		return []*array.Array{cover}, err
	})
	if err != nil {
		return nil, err
	}
	return covers[0].Clone(), nil
}

// inGrey gives three equal channels to smoke that has one, or to none.
func inGrey(smoke *array.Array, cells []int) *array.Array {
	grey := array.OnCells(cells, 3)
	for i := 0; smoke != nil && i < len(grey.Data); i++ {
		grey.Data[i] = smoke.Data[i/3]
	}
	return grey
}
