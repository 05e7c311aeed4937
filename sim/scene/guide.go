package scene

import "slices"

// Guide is a force that makes the fluid near a line flow along it.
type Guide struct {
	Points   [][]float64 `key:"points,always,place" need:"[[0.1, 0.2], [0.8, 0.8]]"`  // joined by straight lines
	Radius   float64     `key:"radius,always" default:"0.05" check:"positive"`        // beyond which it has no hold
	Speed    float64     `key:"speed,always,curve" default:"0.5"`                     // from the first point to the last
	Strength float64     `key:"strength,always,curve" default:"1" least:"0" most:"1"` // the share of the fluid's miss that one step makes up

	SpeedCurve, StrengthCurve *Curve
}

// NewGuide returns a guide through some points, with the default radius and speed.
func NewGuide(points ...[]float64) Guide {
	g := withDefaults[Guide]()
	g.Points = points
	return g
}

func (g *Guide) check(c *checker, path string) {
	for i, point := range g.Points {
		c.point(entry(path+".points", i), point)
	}
	if !slices.ContainsFunc(g.Points, func(point []float64) bool { return !slices.Equal(point, g.Points[0]) }) {
		c.addf(path+".points", "needs two different points or more, to give it a direction")
	}
}

func warnOfGuides(s *Scene) (warnings []string) {
	for i, g := range s.Guides {
		if g.Radius < s.Domain.CellSize() {
			warnings = append(warnings, entry("guide", i)+".radius: is less than a cell, so it is widened to one; use more cells, or a larger radius")
		}
		periodic := s.Boundary.Periodic(s.Domain.Dim())
		for axis, side := range s.Domain.Extent() {
			below := !slices.ContainsFunc(g.Points, func(point []float64) bool { return point[axis] > -g.Radius })
			above := !slices.ContainsFunc(g.Points, func(point []float64) bool { return point[axis] < side+g.Radius })
			if (below || above) && !periodic[axis] {
				warnings = append(warnings, entry("guide", i)+": lies wholly outside the domain; its points are in world units, as domain.width is")
				break
			}
		}
	}
	return warnings
}
