// Package advice tells the user what is wrong with a scene before a solve, and what to try after one. It needs no device.
package advice

import (
	"fmt"
	"slices"

	"backdraft/adjoint/control"
	"backdraft/adjoint/goal"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// Goals returns what a solve cannot achieve, and an InputError if there is nothing for it to do.
func Goals(s *scene.Scene) (warnings []string, err error) {
	if err := Basics(s); err != nil {
		return nil, err
	}
	if warnings, err = adviseUnknowns(s); err != nil {
		return nil, err
	}
	solid, err := sim.BlockedCells(s, s.Domain.Cells)
	if err != nil {
		return nil, err
	}
	more, err := adviseSmoke(s, solid)
	if err != nil {
		return nil, err
	}
	ofFollows, err := adviseFollows(s)
	return slices.Concat(warnings, more, ofFollows, adviseViews(s)), err
}

// Basics refuses a scene that has no goal, or no fluid.
func Basics(s *scene.Scene) error {
	if err := s.Check(); err != nil {
		return err
	}
	if len(s.Keyframes) > 0 && !goal.Any(s) {
		return s.Errorf("keyframe[0].weight", "is 0, as is every keyframe's, so there is no goal to solve for; give one a weight")
	}
	if !goal.Any(s) {
		return s.Errorf("keyframe", "there is no goal to solve for; add a [[keyframe]], a [[follow]], [footage], a [[force]] or a vortex's target, "+
			"or use run to simulate the scene as it is")
	}
	for i, v := range s.Vortices {
		if v.Target != nil && v.Strength == 0 {
			return s.Errorf(fmt.Sprintf("vortex[%d].strength", i), "is 0, so there is no vortex to steer to its target; give it a strength")
		}
	}
	solid, err := sim.BlockedCells(s, s.Domain.Cells)
	if solid != nil && !slices.Contains(solid, false) {
		return s.Errorf("obstacle[0]", "the obstacles fill the domain and leave no fluid; make them smaller, or check invert")
	}
	return err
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
