package scene

import (
	"math"
	"slices"
	"strconv"

	"backdraft/assets/array"
)

// Seconds is how long the source is on between two times.
func (s Source) Seconds(from, to float64) float64 {
	if s.Stop != nil {
		to = min(to, *s.Stop)
	}
	return max(to-max(from, s.Start), 0)
}

// Color is the red, green and blue of a unit of the source's smoke. With no tint that is white.
func (s Source) Color() [3]float64 {
	color := [3]float64{1, 1, 1}
	if len(s.Tint) == len("#rrggbb") {
		for c := range color {
			level, _ := strconv.ParseUint(s.Tint[1+2*c:][:2], 16, 8) // The scene's check refuses any other.
			color[c] = float64(level) / 255
		}
	}
	return color
}

func (s *Scene) emitsColor() bool {
	return slices.ContainsFunc(s.Sources, func(source Source) bool { return source.Tint != "" || source.Shape != nil && source.Shape.Color })
}

// EmissionOn returns the smoke that a source adds to each of some cells in a second at a rate of 1,
// with the scene's channels. The caller owns the result.
func (s *Scene) EmissionOn(source int, cells []int) (*array.Array, error) {
	cover, err := s.CoverOn(s.Sources[source].Shape, cells)
	if err != nil || s.Channels() == 1 {
		return cover, s.at(entry("source", source), err)
	}
	return tinted(cover, cells, s.Sources[source].Color()), nil
}

// tinted multiplies plain or coloured values by a colour.
func tinted(values *array.Array, cells []int, color [3]float64) *array.Array {
	result := array.OnCells(cells, 3)
	repeats := len(result.Data) / len(values.Data)
	for i := range result.Data {
		result.Data[i] = values.Data[i/repeats] * float32(color[i%3])
	}
	return result
}

// SupplyOn returns the smoke that there would be at a step if nothing moved: the initial smoke and all that
// has been emitted, less what has faded. It is nil in a scene that has no smoke and no source.
func (s *Scene) SupplyOn(step int, cells []int) (*array.Array, error) {
	supply, err := s.SmokeOn(cells)
	if err != nil || supply == nil {
		return nil, err
	}
	now, fade := float64(step)*s.Domain.Dt, s.Domain.Fade
	for i := 0; i < len(supply.Data) && fade > 0; i++ {
		supply.Data[i] *= float32(math.Exp(-fade * now))
	}
	for i, source := range s.Sources {
		emission, err := s.EmissionOn(i, cells)
		if err != nil {
			return nil, err
		}
		seconds := source.Seconds(0, now)
		if since := now - max(source.Start, 0) - seconds; fade > 0 && seconds > 0 {
			seconds = -math.Expm1(-fade*seconds) / fade * math.Exp(-fade*since)
		}
		for cell, v := range emission.Data {
			supply.Data[cell] += float32(source.Rate*seconds) * v
		}
	}
	return supply, nil
}

// Buoyant reports whether smoke pushes the fluid.
func (d Domain) Buoyant() bool {
	return slices.ContainsFunc(d.Buoyancy, func(b float64) bool { return b != 0 })
}

// Driven reports whether a scene changes of itself, even from rest and with no winds.
func (s *Scene) Driven() bool {
	return len(s.Sources) > 0 || s.Domain.Buoyant() || s.Domain.Fade > 0 || s.Domain.Diffusivity > 0 || s.Turbulence != nil || s.BoundaryMoves()
}

// BoundaryMoves reports whether an inflow, a sliding wall or an obstacle on a path pushes the fluid.
func (s *Scene) BoundaryMoves() bool {
	for axis := range s.Domain.Dim() {
		if s.Boundary.Side(axis, false).Velocity != nil || s.Boundary.Side(axis, true).Velocity != nil {
			return true
		}
	}
	return s.ObstaclesMove()
}

// ObstaclesMove reports whether any obstacle has a path.
func (s *Scene) ObstaclesMove() bool {
	return slices.ContainsFunc(s.Obstacles, func(o Shape) bool { return len(o.Body.Path) > 0 })
}
