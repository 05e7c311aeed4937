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

// On returns the part of the time between two others in which the source is on. Both are the same if it is not.
func (s Source) On(from, to float64) (start, stop float64) {
	start = max(from, s.Start)
	return start, start + s.Seconds(from, to)
}

// Dose is the smoke that the source gives between two times to a cell that it covers.
func (s Source) Dose(from, to float64) float64 {
	start, stop := s.On(from, to)
	return s.RateCurve.Number(start, stop, s.Rate) * s.Seconds(from, to)
}

// faded is the exponent by which smoke decays between two times.
func (d Domain) faded(from, to float64) float64 {
	return d.FadeCurve.Number(from, to, d.Fade) * (to - from)
}

// left is what remains at a time of the dose that a source gives between two earlier ones.
func (s Source) left(d Domain, from, to, time float64) float64 {
	start, stop := s.On(from, to)
	dose := s.Dose(from, to)
	if fading := d.faded(start, stop); fading > 0 {
		dose *= -math.Expm1(-fading) / fading
	}
	return dose * math.Exp(-d.faded(min(stop, time), time))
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
// with the scene's channels. A source that moves is as its shape is drawn: see SourceOn. The caller owns the result.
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
	left := float32(math.Exp(-s.Domain.faded(0, float64(step)*s.Domain.Dt)))
	for i := range supply.Data {
		supply.Data[i] *= left
	}
	for i, source := range s.Sources {
		dose := 0.0
		for before := range step {
			from, to := float64(before)*s.Domain.Dt, float64(before+1)*s.Domain.Dt
			dose += source.left(s.Domain, from, to, float64(step)*s.Domain.Dt)
			if dose == 0 || !source.Moves() && before < step-1 {
				continue // A source at rest is drawn once.
			}
			_, emission, err := s.SourceOn(i, from, to, cells)
			if err != nil {
				return nil, err
			}
			for cell, v := range emission.Data {
				supply.Data[cell] += float32(dose) * v
			}
			dose = 0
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
	return len(s.Sources)+len(s.Guides) > 0 || s.Fed() || s.Heating() != nil ||
		s.Domain.Buoyant() || s.Domain.Fade > 0 || s.Domain.Diffusivity > 0 ||
		s.Turbulence != nil || s.BoundaryMoves()
}

// BoundaryMoves reports whether an inflow, a sliding wall or an obstacle pushes the fluid.
func (s *Scene) BoundaryMoves() bool {
	for axis := range s.Domain.Dim() {
		if s.Boundary.Side(axis, false).Velocity != nil || s.Boundary.Side(axis, true).Velocity != nil {
			return true
		}
	}
	return s.ObstaclesMove() || slices.ContainsFunc(s.Obstacles, func(o Shape) bool { return o.Body.Actuated() })
}

// ObstaclesMove reports whether any obstacle has a path, or is a sequence.
func (s *Scene) ObstaclesMove() bool {
	return slices.ContainsFunc(s.Obstacles, func(o Shape) bool { return o.Roams() })
}
