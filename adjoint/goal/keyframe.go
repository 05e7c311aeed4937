package goal

import (
	"slices"

	"backdraft/assets/array"
	"backdraft/sim/scene"
)

// keyframes are the scene's [[keyframe]] tables: a shape for the smoke, or a velocity.
var keyframes = kind{
	weighs: func(s *scene.Scene) bool {
		return slices.ContainsFunc(s.Keyframes, func(k scene.Keyframe) bool { return k.Weight > 0 })
	},
	steps: func(s *scene.Scene, _ int) (steps []int) {
		for _, k := range s.Keyframes {
			steps = append(steps, k.Step)
		}
		return steps
	},
	build: buildKeyframes,
}

func buildKeyframes(setting Setting) (entries []Entry, err error) {
	s, g, blur := setting.Scene, setting.Grid, setting.blur()
	initial, err := s.SmokeOn(g.Box)
	if err != nil {
		return nil, err
	}
	for i, k := range s.Keyframes {
		entry := Entry{Table: "keyframe", Index: i, OnSmoke: k.Shape != nil}
		if k.Shape == nil {
			velocity := &Velocity{Grid: g, At: setting.step(k.Step), Weight: k.Weight}
			if entry.Goal = velocity; k.Velocity.Faces != nil {
				velocity.Target = g.FromFaces(1/g.Speed(), k.Velocity.Faces)
			}
		} else {
			target, err := s.TargetOn(i, g.Box)
			if err != nil {
				return nil, err
			}
			if initial == nil {
				initial = array.New(target.Shape...)
			}
			entry.Goal = &Smoke{Grid: g, At: setting.step(k.Step), Weight: k.Weight, Target: target, Initial: initial, Blur: blur}
		}
		entries = append(entries, entry)
	}
	return entries, nil
}
