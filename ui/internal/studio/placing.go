package studio

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/viewport"
)

// RingRim returns the pixels of a ring's centre line.
func RingRim(on viewport.Viewport, r scene.Ring) []r2.Vec {
	normal := r3.Unit(r3.Vec{X: r.Normal[0], Y: r.Normal[1], Z: r.Normal[2]})
	spoke := r3.Cross(normal, r3.Vec{Y: 1})
	if r3.Norm(spoke) < 0.1 {
		spoke = r3.Cross(normal, r3.Vec{X: 1})
	}
	rim := make([]r2.Vec, 48)
	for i := range rim {
		v := r3.Rotate(r3.Scale(r.Radius, r3.Unit(spoke)), 2*math.Pi*float64(i)/float64(len(rim)), normal)
		rim[i] = on.Pixel([]float64{r.Center[0] + v.X, r.Center[1] + v.Y, r.Center[2] + v.Z})
	}
	return rim
}

// RingTip is the end of the arrow that shows which way a ring travels.
func RingTip(r scene.Ring) []float64 {
	return floats.AddScaledTo(make([]float64, 3), r.Center, 0.7*r.Radius/floats.Norm(r.Normal, 2), r.Normal)
}

// spawn places a source, a vortex or a ring. Dragging on sets its radius.
func (s *Studio) spawn(on viewport.Viewport, start r2.Vec, held Held) grip {
	center, now := on.Pick(start), s.Scene()
	if !on.Holds(center) {
		s.Selected = document.Slot{}
		return nil
	}
	side, spin := slices.Min(now.Domain.Extent()), 1.0
	if held.Shift {
		spin = -1
	}
	slot := document.Slot{Kind: document.Vortex, Index: len(now.Vortices)}
	if s.Tools.Tool == Source {
		slot = document.Slot{Kind: document.Source, Index: len(now.Sources)}
		s.released = func() { s.placedSource(now) }
	} else if now.Domain.Dim() == 3 {
		slot = document.Slot{Kind: document.Ring, Index: len(now.Rings)}
	}
	place := func(path []r2.Vec) {
		pixel := path[len(path)-1]
		sized := func(usual float64) float64 {
			if r2.Norm(r2.Sub(pixel, start)) < 6 {
				return usual * side
			}
			return radiusTo(on, center, pixel)
		}
		placed := s.Drag("placing", func(edited *scene.Scene) error {
			switch slot.Kind {
			case document.Source:
				document.AddSource(edited, scene.BallShape(center, sized(sourceRadius(now.Domain))))
			case document.Ring:
				r := scene.NewRing(center...)
				r.Radius, r.Core, r.Normal[0], r.Circulation = sized(r.Radius), r.Core*side, spin, r.Circulation*side*side
				edited.Rings = append(edited.Rings, r)
			default:
				v := scene.NewVortex(center...)
				v.Radius, v.Strength = sized(v.Radius), v.Strength*spin*side*side
				edited.Vortices = append(edited.Vortices, v)
			}
			return nil
		})
		if placed {
			s.Selected = slot
		}
	}
	place([]r2.Vec{start})
	return place
}

// sourceRadius is that of a click's source, as a share of the box's shortest side. A volume thins its smoke faster than a plane.
func sourceRadius(d scene.Domain) float64 {
	if d.Dim() == 3 {
		return 0.1
	}
	return 0.06
}

// placedSource plays a scene that has gained a source, and leaves the Source tool, so that what is typed next is a keyframe.
func (s *Studio) placedSource(before *scene.Scene) {
	s.Tools.Tool, s.Playing = Move, true
	if document.Empty(before) && !document.Empty(s.Scene()) {
		d := s.Scene().Domain
		s.Say(fmt.Sprintf("The first source brought buoyancy, turbulence and a way out at the top, for %.3g seconds.", float64(d.Steps)*d.Dt))
	}
}

func radiusTo(on viewport.Viewport, center []float64, pixel r2.Vec) float64 {
	at, scale := on.Project(center)
	return max(r2.Norm(r2.Sub(pixel, at))/scale, on.Domain.CellSize())
}

func moveVortex(on viewport.Viewport, handle Handle, start r2.Vec) reshape {
	return func(s *scene.Scene, pixel r2.Vec) error {
		switch v := &s.Vortices[handle.Slot.Index]; handle.Part {
		case Rim:
			v.Radius = radiusTo(on, v.Center, pixel)
		case Goal:
			v.Target = on.Clamp(on.Pick(pixel))
		default:
			v.Center = on.Clamp(on.Carry(v.Center, r2.Sub(pixel, start)))
		}
		return nil
	}
}

func moveRing(on viewport.Viewport, handle Handle, start r2.Vec) reshape {
	return func(s *scene.Scene, pixel r2.Vec) error {
		switch r := &s.Rings[handle.Slot.Index]; handle.Part {
		case Rim:
			r.Radius = radiusTo(on, r.Center, pixel)
		case Tip:
			normal := on.Carry(RingTip(*r), r2.Sub(pixel, start))
			if floats.Sub(normal, r.Center); floats.Norm(normal, 2) > 0 {
				floats.ScaleTo(r.Normal, 1/floats.Norm(normal, 2), normal)
			}
		default:
			r.Center = on.Clamp(on.Carry(r.Center, r2.Sub(pixel, start)))
		}
		return nil
	}
}
