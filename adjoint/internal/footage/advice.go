package footage

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"backdraft/adjoint/internal/measure"
	"backdraft/sim/scene"
)

const leastSuitedCells = 8

// Suit returns a scene set up for what the first frames of its footage show.
func Suit(ctx context.Context, s *scene.Scene) (*scene.Scene, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	if s = s.Clone(); s.Footage == nil || s.Footage.Truth != nil {
		return s, nil
	}
	s.Footage.Flow = nil
	whole := s.Clone()
	whole.Footage.Every = 1
	if err := whole.SpanFootage(ctx); err != nil {
		return nil, err
	}
	clip, err := whole.Clip(ctx)
	if err != nil {
		return nil, err
	}
	longer := float64(slices.Max(s.Domain.Cells))
	for axis, side := range []float64{min(clip.Aspect, 1), min(1/clip.Aspect, 1)} {
		whole.Domain.Cells[axis] = max(int(math.Round(longer*side)), leastSuitedCells)
	}
	glimpse, err := measure.Glance(ctx, whole)
	if err != nil {
		return nil, err
	}
	if !glimpse.Particles && glimpse.Crossed == [2][2]bool{} {
		return s, nil
	}
	// A side that nothing crosses yet is seldom a wall at the picture's very edge.
	whole.Boundary, whole.Footage.Particles = scene.Boundary{All: &scene.Side{Kind: scene.Unseen}}, glimpse.Particles
	whole.Footage.Planar, whole.Solve.Vary, whole.Solve.Guess = false, []scene.Unknown{scene.VaryVelocity}, 0
	if whole.Check() != nil {
		whole.Domain.Cells = s.Domain.Cells // Its shapes need the box that they were placed in.
	}
	return whole, whole.Check()
}

// adviseFootage warns of what the first frames show, and the scene does not allow for.
func adviseFootage(s *scene.Scene) (warnings []string) {
	if s.Footage.Truth != nil {
		return nil
	}
	var closed [2][2]bool
	for axis := range closed {
		for end := range 2 {
			side := s.Boundary.Side(axis, end == 1)
			closed[axis][end] = !measure.Crossable(side) && side.Kind != scene.Periodic
		}
	}
	if closed == [2][2]bool{} && s.Footage.Particles {
		return nil
	}
	glimpse, err := measure.Glance(context.Background(), s)
	if err != nil { // Whatever needs the frames reports it.
		return nil
	}
	if glimpse.Particles && !s.Footage.Particles {
		warnings = append(warnings, "footage.particles: the frames seem to show tracer particles, which are lost when they are averaged into cells; set particles = true")
	}
	var crossed []string
	for axis, names := range [2][2]string{{"left", "right"}, {"bottom", "top"}} {
		for end, name := range names {
			if closed[axis][end] && glimpse.Crossed[axis][end] {
				crossed = append(crossed, name)
			}
		}
	}
	if crossed != nil {
		warnings = append(warnings, fmt.Sprintf(`boundary: the footage's flow crosses a closed side (%s), so no flow in this box can explain it; `+
			`make such sides "unseen", as with [boundary] all = "unseen"`, strings.Join(crossed, ", ")))
	}
	return warnings
}

// unknownsNotMeasured warns of a solve's settings that a measurement passes over.
func unknownsNotMeasured(s *scene.Scene) (warnings []string) {
	for _, unknown := range s.Solve.Vary {
		if unknown != scene.VaryVelocity && unknown != scene.VaryViscosity {
			warnings = append(warnings, fmt.Sprintf(`solve.vary: measuring footage finds "velocity", and "viscosity" if that is named, so %q is not varied; take it out`, unknown))
		}
	}
	if s.Solve.Residual != nil {
		warnings = append(warnings, "solve.residual: measuring footage stops once the rest is noise, so this is not used; leave it out")
	}
	return warnings
}
