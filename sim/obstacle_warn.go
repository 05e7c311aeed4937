package sim

import (
	"fmt"
	"slices"

	"backdraft/sim/internal/body"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Pistons warns of each obstacle that moves in through a wall, or out, with no open side for the fluid that it displaces.
func Pistons(s *scene.Scene) (warnings []string) {
	moving := slices.ContainsFunc(s.Obstacles, func(o scene.Shape) bool { return len(o.Body.Path) > 1 })
	sides := sidesOf(s.Boundary, s.Domain)
	if !moving || sides.has(openSide) {
		return nil
	}
	obstacles, _ := obstaclesOf(s, s.Domain, nil) // Its error stops the run.
	for _, o := range obstacles {
		if len(o.shape.Body.Path) < 2 {
			continue
		}
		const moments, noticeable = 12, 0.2
		var volumes []float64
		for i := range moments + 1 {
			volumes = append(volumes, o.volumeInside(sides, float64(i*s.Domain.Steps)/moments))
		}
		if slices.Min(volumes) < (1-noticeable)*slices.Max(volumes) {
			warnings = append(warnings, fmt.Sprintf(`obstacle %d moves through a side, and the fluid that it displaces has no way out, so the whole flow is squeezed or stretched to make room; `+
				`make a side "open", or keep the path inside`, o.index))
		}
	}
	return warnings
}

// volumeInside is roughly how much of the obstacle lies within the walls at a time, in samples.
func (o obstacle) volumeInside(all sides, time float64) (volume float64) {
	cells, placed := lattice.Box(o.domain.Cells), o.at(time)
	spacing := max(float64(slices.Max(cells))/48, 1)
	samples := cells.Scaled(1/spacing, 1)
	for _, at := range samples.All() {
		x := body.Vec{}.Plus(spacing, samples.Center(at))
		for axis, periodic := range all.periodic() {
			if periodic {
				x[axis] += placed.Motion.Center[axis] - float64(cells[axis])/2
			}
		}
		volume += min(max(0.5-placed.Distance(x)/min(spacing, body.Reach), 0), 1)
	}
	return volume
}
