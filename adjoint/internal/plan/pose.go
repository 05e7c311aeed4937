package plan

import (
	"cmp"
	"slices"

	"backdraft/sim/scene"
)

// pose is what the smoke should look like from one of the scene's steps to another.
type pose struct {
	step, end int
	keyframes []int // the weightiest at that step, and then any silhouettes; none if only the velocity is asked for
}

// posesOf lists the poses in order. A scene with no shape has none, and is left to the adjoint.
func posesOf(s *scene.Scene) []pose {
	poses := shapePoses(s)
	var steps []int
	for _, k := range s.Keyframes {
		if k.Shape == nil && k.Weight > 0 && poses != nil {
			steps = append(steps, k.Step, k.Step+k.Hold)
		}
	}
	slices.Sort(steps)
	for _, step := range steps {
		poses = withVelocityAt(poses, step)
	}
	return poses
}

// withVelocityAt makes a pose end at a step at which a velocity is asked for.
func withVelocityAt(poses []pose, step int) []pose {
	next, found := slices.BinarySearchFunc(poses, step, func(p pose, step int) int { return p.end - step })
	if found || step == 0 {
		return poses
	}
	added, before := pose{step: step, end: step}, 0
	if next > 0 {
		before = poses[next-1].end
	}
	// With less time after this step than before it, the smoke had better reach the next shape early.
	if next < len(poses) && poses[next].step-step < step-before {
		added.step, added.keyframes = min(step, poses[next].step), poses[next].keyframes
	}
	return slices.Insert(poses, next, added)
}

func shapePoses(s *scene.Scene) (poses []pose) {
	var shapes []int
	for i, k := range s.Keyframes {
		if k.Shape != nil && k.Weight > 0 {
			shapes = append(shapes, i)
		}
	}
	slices.SortStableFunc(shapes, func(a, b int) int {
		return cmp.Or(s.Keyframes[a].Step-s.Keyframes[b].Step, cmp.Compare(s.Keyframes[b].Weight, s.Keyframes[a].Weight))
	})
	for _, i := range shapes {
		k, last := s.Keyframes[i], len(poses)-1
		if last >= 0 && poses[last].step == k.Step {
			poses[last].end = max(poses[last].end, k.Step+k.Hold)
			if k.View != "" {
				poses[last].keyframes = append(poses[last].keyframes, i)
			}
			continue
		}
		if last >= 0 && poses[last].end >= k.Step { // The smoke cannot hold two shapes at once.
			poses[last].end = (poses[last].step + k.Step) / 2
		}
		poses = append(poses, pose{k.Step, k.Step + k.Hold, []int{i}})
	}
	return poses
}

// Ends lists the last step of each transition that a scene's first guess plans.
func Ends(s *scene.Scene) (ends []int) {
	for _, pose := range posesOf(s) {
		ends = append(ends, pose.end)
	}
	return ends
}
