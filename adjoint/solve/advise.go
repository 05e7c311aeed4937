package solve

import (
	"fmt"
	"slices"

	"backdraft/adjoint/control"
	"backdraft/adjoint/goal"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// Advise looks a scene over before a solve, with no device. It returns Warnings and what the solve
// cannot achieve, and an InputError if there is nothing for it to do.
func Advise(s *scene.Scene) (warnings []string, err error) {
	warnings, err = adviseGoals(s)
	if err == nil {
		warnings = append(warnings, adviseFootage(s)...)
	}
	return append(Warnings(s), warnings...), err
}

func adviseGoals(s *scene.Scene) (warnings []string, err error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	if len(s.Keyframes) > 0 && !goal.Any(s) {
		return nil, s.Errorf("keyframe[0].weight", "is 0, as is every keyframe's, so there is no goal to solve for; give one a weight")
	}
	if !goal.Any(s) {
		return nil, s.Errorf("keyframe", "there is no goal to solve for; add a [[keyframe]], [footage], a [[force]] or a vortex's target, or use run to simulate the scene as it is")
	}
	if s.Measured() {
		warnings = unknownsNotMeasured(s)
	} else if warnings, err = adviseUnknowns(s); err != nil {
		return nil, err
	}
	for i, v := range s.Vortices {
		if v.Target != nil && v.Strength == 0 {
			return nil, s.Errorf(fmt.Sprintf("vortex[%d].strength", i), "is 0, so there is no vortex to steer to its target; give it a strength")
		}
	}
	solid, err := sim.BlockedCells(s, s.Domain.Cells)
	if err != nil {
		return nil, err
	}
	if solid != nil && !slices.Contains(solid, false) {
		return nil, s.Errorf("obstacle[0]", "the obstacles fill the domain and leave no fluid; make them smaller, or check invert")
	}
	if s.Measured() {
		return warnings, nil
	}
	more, err := adviseSmoke(s, solid)
	return slices.Concat(warnings, more, adviseViews(s)), err
}

func adviseUnknowns(s *scene.Scene) (warnings []string, err error) {
	if len(s.Solve.Vary) == 0 {
		return nil, s.Errorf("solve.vary", `is empty, so no goal depends on any unknown; name one, such as "wind"`)
	}
	for _, unknown := range s.Solve.Vary {
		if reason := control.Idle(s, unknown); reason != "" {
			warnings = append(warnings, fmt.Sprintf("no goal depends on the unknown %q: %s", unknown, reason))
		}
	}
	if len(warnings) == len(s.Solve.Vary) {
		return nil, s.Errorf("solve.vary", "%s", warnings[0])
	}
	return warnings, nil
}
