package advice

import (
	"fmt"
	"math"
	"slices"

	"backdraft/adjoint/internal/problem"
	"backdraft/adjoint/internal/sight"
	"backdraft/assets/array"
	"backdraft/sim"
	"backdraft/sim/scene"
)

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
	pocket, _ := sim.PeriodicPockets(s.Domain.Cells, solid, s.Boundary.Periodic(s.Domain.Dim()))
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
	last := 0
	for _, k := range s.Keyframes {
		if k.Shape != nil {
			last = max(last, k.Step+k.Hold)
		}
	}
	if s.Footage == nil && last == 0 {
		return nil, nil
	}
	smoke, err := s.SupplyOn(last, s.Domain.Cells)
	if err != nil {
		return nil, err
	}
	if smoke == nil && s.Varies(scene.VarySmoke) {
		return nil, nil
	}
	if smoke == nil {
		return nil, s.Errorf("smoke", "there is no smoke, so no unknown can bring it to a keyframe; add a [smoke] or a [[source]]")
	}
	key := "smoke"
	if s.Smoke == nil && len(s.Sources) > 0 {
		key = "source[0]"
	}
	switch volume, buried := split(smoke, solid); {
	case amountVaries(s) || s.HasFeed():
	case volume == 0 && buried > 0:
		return nil, s.Errorf(key, "lies wholly inside an obstacle; move one of them")
	case volume == 0 && key != "smoke":
		return nil, s.Errorf(key, "gives no smoke by step %d, the last keyframe's; check its shape, rate, start and stop", last)
	case volume == 0 || slices.Min(smoke.Data) == slices.Max(smoke.Data) && !s.Driven():
		return nil, s.Errorf(key, "is empty or the same everywhere, so no flow changes it and no goal depends on the unknowns; give it a shape inside the domain")
	case buried > 0.02*volume && s.Footage == nil:
		warnings = append(warnings, fmt.Sprintf("%.0f%% of the smoke lies inside an obstacle, and is left out", 100*buried/(buried+volume)))
	}
	for i, k := range s.Keyframes {
		if k.Shape == nil {
			continue
		}
		more, err := adviseShape(s, solid, i)
		if err != nil {
			return nil, err
		}
		warnings = append(warnings, more...)
	}
	return warnings, nil
}

func amountVaries(s *scene.Scene) bool {
	return s.Varies(scene.VarySmoke) || s.Varies(scene.VarySourceRate)
}

func adviseShape(s *scene.Scene, solid []bool, keyframe int) (warnings []string, err error) {
	k, key := s.Keyframes[keyframe], fmt.Sprintf("keyframe[%d]", keyframe)
	warn := func(format string, values ...any) { warnings = append(warnings, fmt.Sprintf(format, values...)) }
	smoke, err := s.SupplyOn(k.Step, s.Domain.Cells)
	if err != nil {
		return nil, err
	}
	volume, _ := split(smoke, solid)
	if volume == 0 && !amountVaries(s) && !s.HasFeed() {
		return nil, s.Errorf(key+".step", "no source has given any smoke by step %d; move the keyframe later, or start a source sooner", k.Step)
	}
	target, err := s.TargetOn(keyframe, s.Domain.Cells)
	if err != nil {
		return nil, err
	}
	wanted, buried := split(target, solid)
	switch {
	case buried > 0 && wanted < 0.02*buried:
		return nil, s.Errorf(key, "lies inside an obstacle, where no smoke can go; move one of them")
	case wanted == 0 && s.Domain.Fade == 0 && !s.Boundary.Has(scene.OpenSide, s.Domain.Dim()):
		return nil, s.Errorf(key, "covers no cell, and smoke cannot vanish; give it a shape inside the domain")
	case buried > 0.02*wanted && k.View == "":
		warn("%.0f%% of the keyframe at step %d lies inside an obstacle, where no smoke can go", 100*buried/(buried+wanted), k.Step)
	}
	if part := unreachable(s, solid, smoke, target); part > 0.05 && k.View == "" && !amountVaries(s) {
		warn("%.0f%% of the keyframe at step %d is sealed off from the smoke by obstacles; open a way to it", 100*part, k.Step)
	}
	switch {
	case k.Feed > 0:
	case k.MatchVolume && problem.NeedsPin(s, keyframe):
		warn("%s.match_volume: the smoke that it matches is varied, so the solved scene will have this shape painted at its present size", key)
	case k.MatchVolume || amountVaries(s) || s.HasFeed():
	case k.View != "":
		if part := hidden(s, keyframe, target); part > 0.1 {
			warn("%.0f%% of the silhouette at step %d lies beyond another view of that step, so no smoke can show both; give them the same extent", 100*part, k.Step)
		}
	case k.Visible():
		// Smoke thinner than this is less than half opaque.
		if need := wanted * math.Ln2 / 3; need > volume {
			warn("the keyframe at step %d needs at least %.2g times the smoke that there is by then; emit more, or let match_volume = true scale it to fit", k.Step, need/volume)
		}
	case wanted/volume > 1.05 || wanted/volume < 0.95 && !s.Boundary.Has(scene.OpenSide, s.Domain.Dim()):
		warn("the keyframe at step %d has %.0f%% of the smoke's volume, and smoke cannot change its volume; match_volume = true scales it to fit", k.Step, 100*wanted/volume)
	}
	if len(s.Sources) > 0 && !k.Visible() && !k.Shape.Shade && k.Shape.Values == nil && slices.Equal(s.Solve.Vary, []scene.Unknown{scene.VaryWind}) {
		warn(`%s: a source's smoke is thick here and thin there, and no wind can make it even; set compare = "opacity" to match what is seen`, key)
	}
	return warnings, nil
}

// hidden is the part of a silhouette that the other views of its step leave no room for.
func hidden(s *scene.Scene, keyframe int, target *array.Array) float64 {
	k, box := s.Keyframes[keyframe], s.Domain.Cells
	room := sight.Split(target, box).Brightest()
	eye := sight.In(s, k, box)
	if eye.Screen() != nil { // Its outline is a mean along each ray, which another view would thin without hiding it.
		return 0
	}
	whole := eye.Outline(sight.Colors{room}).Sum()
	for i, other := range s.Keyframes {
		if other.View == "" || other.Step != k.Step || other.MatchVolume {
			continue
		}
		if outline, err := s.TargetOn(i, box); err == nil { // Its own turn reports an error.
			for cell, v := range sight.Split(outline, box).Brightest() {
				room[cell] = min(room[cell], v)
			}
		}
	}
	return 1 - eye.Outline(sight.Colors{room}).Sum()/whole
}
