package goal

import (
	"math"
	"slices"

	"backdraft/assets/array"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// keyframes are the scene's [[keyframe]] tables: a shape for the smoke, or a velocity.
var keyframes = kind{
	weighs: func(s *scene.Scene) bool {
		return slices.ContainsFunc(s.Keyframes, func(k scene.Keyframe) bool { return k.Weight > 0 })
	},
	steps: func(s *scene.Scene, _ int) (steps []int) {
		for _, k := range s.Keyframes {
			steps = append(steps, k.Step, k.Step+k.Hold)
		}
		return steps
	},
	build: buildKeyframes,
}

func buildKeyframes(setting Setting) (entries []Entry, err error) {
	g := setting.Grid
	for i, k := range setting.Scene.Keyframes {
		// A hold shares the keyframe's weight among its steps.
		first, last := setting.step(k.Step), setting.step(k.Step+k.Hold)
		weight := k.Weight / float64(last-first+1)
		var goalAt func(step int) Goal
		if k.Shape == nil {
			var target lattice.Vectors
			if k.Velocity.Faces != nil {
				target = g.FromFaces(1/g.Speed(), k.Velocity.Faces)
			}
			goalAt = func(step int) Goal { return &Velocity{Grid: g, At: step, Weight: weight, Target: target} }
		}
		camera, _ := setting.Scene.Camera(string(k.View))
		for step := first; step <= last; step++ {
			if k.Shape != nil && (step == first || camera != nil && camera.Moves()) {
				goalAt, err = shapeGoals(setting.heldFor(i, step-first), i, weight)
			}
			if err != nil {
				return nil, err
			}
			entries = append(entries, Entry{Goal: goalAt(step), Table: "keyframe", Index: i, OnSmoke: k.Shape != nil})
		}
	}
	return entries, nil
}

// heldFor returns the setting with a keyframe moved on through its hold by so many of the grid's steps.
func (setting Setting) heldFor(keyframe, steps int) Setting {
	later := *setting.Scene
	later.Keyframes = slices.Clone(later.Keyframes)
	k := &later.Keyframes[keyframe]
	held := min(int(math.Round(float64(steps)*setting.Stride)), k.Hold)
	k.Step, k.Hold = k.Step+held, k.Hold-held
	setting.Scene = &later
	return setting
}

func shapeGoals(setting Setting, keyframe int, weight float64) (at func(step int) Goal, err error) {
	s, g := setting.Scene, setting.Grid
	smoke := setting.smokeGoal(s.Keyframes[keyframe], weight)
	if smoke.Target, err = s.TargetFilling(keyframe, g.Box, setting.Shares[keyframe]); err != nil {
		return nil, err
	}
	if smoke.Initial, err = s.SmokeOn(g.Box); smoke.Initial == nil {
		smoke.Initial = array.New(smoke.Target.Shape...)
	}
	return func(step int) Goal {
		held := smoke
		held.At = step
		return &held
	}, err
}
