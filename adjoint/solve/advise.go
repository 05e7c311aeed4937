package solve

import (
	"fmt"
	"math"
	"slices"

	"backdraft/adjoint/control"
	"backdraft/adjoint/goal"
	"backdraft/assets/array"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// Advise looks a scene over before a solve, with no device. It returns Warnings and what the solve
// cannot achieve, and an InputError if there is nothing for it to do.
func Advise(s *scene.Scene) (warnings []string, err error) {
	warnings, err = adviseGoals(s)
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
		return nil, s.Errorf("keyframe", "there is no goal to solve for; add a [[keyframe]], [footage] or a vortex's target, or use run to simulate the scene as it is")
	}
	if warnings, err = adviseUnknowns(s); err != nil {
		return nil, err
	}
	for i, v := range s.Vortices {
		if v.Target != nil && v.Strength == 0 {
			return nil, s.Errorf(fmt.Sprintf("vortex[%d].strength", i), "is 0, so there is no vortex to steer to its target; give it a strength")
		}
	}
	solid, err := sim.SolidCells(s, s.Domain.Cells)
	if err != nil {
		return nil, err
	}
	if solid != nil && !slices.Contains(solid, false) {
		return nil, s.Errorf("obstacle[0]", "the obstacles fill the domain and leave no fluid; make them smaller, or check invert")
	}
	more, err := adviseSmoke(s, solid)
	return append(warnings, more...), err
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

// split returns how much of a field lies in the fluid and in solids.
func split(a *array.Array, solid []bool) (fluid, buried float64) {
	for i, v := range a.Data {
		if solid != nil && solid[i/(len(a.Data)/len(solid))] {
			buried += math.Abs(float64(v))
		} else {
			fluid += math.Abs(float64(v))
		}
	}
	return fluid, buried
}

// unreachable is the part of a target's fluid volume that lies in pockets with no smoke.
func unreachable(s *scene.Scene, solid []bool, smoke, target *array.Array) float64 {
	if solid == nil {
		return 0
	}
	pocket, _ := sim.Pockets(s.Domain.Cells, solid)
	channels, sealed := len(smoke.Data)/len(solid), slices.Repeat([]bool{true}, len(solid))
	for i, v := range smoke.Data {
		if cell := i / channels; v != 0 && !solid[cell] {
			sealed[pocket[cell]] = false
		}
	}
	barred := make([]bool, len(solid))
	for cell := range barred {
		barred[cell] = solid[cell] || sealed[pocket[cell]]
	}
	all, _ := split(target, solid)
	reached, _ := split(target, barred)
	return 1 - reached/all
}

func adviseSmoke(s *scene.Scene, solid []bool) (warnings []string, err error) {
	if s.Footage == nil && !slices.ContainsFunc(s.Keyframes, func(k scene.Keyframe) bool { return k.Shape != nil }) {
		return nil, nil
	}
	cells := s.Domain.Cells
	smoke, err := s.SmokeOn(cells)
	if err != nil {
		return nil, err
	}
	if smoke == nil {
		return nil, s.Errorf("smoke", "there is no smoke, so no unknown can bring it to a keyframe; add a [smoke]")
	}
	volume, buried := split(smoke, solid)
	switch {
	case volume == 0 && buried > 0:
		return nil, s.Errorf("smoke", "lies wholly inside an obstacle; move one of them")
	case volume == 0 || slices.Min(smoke.Data) == slices.Max(smoke.Data):
		return nil, s.Errorf("smoke", "is empty or the same everywhere, so no flow changes it and no goal depends on the unknowns; give it a shape inside the domain")
	case buried > 0.02*volume && s.Footage == nil:
		warnings = append(warnings, fmt.Sprintf("%.0f%% of the smoke lies inside an obstacle, and is left out", 100*buried/(buried+volume)))
	}
	for i, k := range s.Keyframes {
		target, err := s.TargetOn(i, cells)
		if err != nil {
			return nil, err
		}
		if target == nil {
			continue
		}
		key := fmt.Sprintf("keyframe[%d]", i)
		wanted, buried := split(target, solid)
		switch {
		case buried > 0 && wanted < 0.02*buried:
			return nil, s.Errorf(key, "lies inside an obstacle, where no smoke can go; move one of them")
		case wanted == 0:
			return nil, s.Errorf(key, "covers no cell, and smoke cannot vanish; give it a shape inside the domain")
		case buried > 0.02*wanted:
			warnings = append(warnings, fmt.Sprintf("%.0f%% of the keyframe at step %d lies inside an obstacle, where no smoke can go", 100*buried/(buried+wanted), k.Step))
		}
		if part := unreachable(s, solid, smoke, target); part > 0.05 {
			warnings = append(warnings, fmt.Sprintf("%.0f%% of the keyframe at step %d is sealed off from the smoke by obstacles; open a way to it", 100*part, k.Step))
		}
		if math.Abs(wanted/volume-1) > 0.05 {
			warnings = append(warnings, fmt.Sprintf("the keyframe at step %d has %.0f%% of the smoke's volume, and smoke cannot change its volume; match_volume = true scales it to fit", k.Step, 100*wanted/volume))
		}
	}
	return warnings, nil
}
