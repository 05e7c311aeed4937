package phase

import (
	"hash/crc32"
	"math"
	"slices"

	"backdraft/adjoint/control"
	"backdraft/adjoint/goal"
	"backdraft/adjoint/internal/plan"
	"backdraft/adjoint/internal/problem"
	"backdraft/sim/scene"
)

// A solve that starts from solved winds must do no worse than one that starts from none. Winds for another goal are
// as a rule a poor start, so it does what that one would, from the first keyframe that changed, and keeps the better result.

// sameLoss is the share within which a keyframe's loss must be what was solved, to count as unchanged.
const sameLoss = 0.02

// checksum is of all that decides a keyframe's plan, but the keyframes themselves.
func checksum(s *scene.Scene) int {
	bare := *s
	bare.Wind.Table, bare.Domain.Steps, bare.Keyframes = nil, 0, nil
	f := bare.Fingerprint()
	return int(crc32.ChecksumIEEE([]byte(f.Flow+f.Goals+f.Unknowns)) >> 1)
}

// isShot reports whether a goal is one of those that winds remember having been solved for.
func isShot(g goal.Entry) bool { return g.Table == "keyframe" || g.Table == "follow" }

// solvedAs describes a scene that has had this outcome on its own grid.
func solvedAs(s *scene.Scene, o *problem.Outcome) *scene.Solved {
	solved := &scene.Solved{Cells: s.Domain.Cells, Dt: s.Domain.Dt, Problem: checksum(s)}
	for i, g := range o.Goals {
		if isShot(g) {
			solved.Steps, solved.Losses = append(solved.Steps, g.Step()), append(solved.Losses, o.Verdicts[i].Loss)
		}
	}
	return solved
}

// solvedUntil leaves out the keyframes after a step.
func solvedUntil(all *scene.Solved, last int) *scene.Solved {
	solved := *all
	solved.Steps, solved.Losses = nil, nil
	for i, step := range all.Steps {
		if step <= last {
			solved.Steps, solved.Losses = append(solved.Steps, step), append(solved.Losses, all.Losses[i])
		}
	}
	return &solved
}

// firstChange returns the step of the first keyframe that a scene's winds were not solved for, or MaxInt.
// Winds that do not say what they were solved for are trusted as far as they meet the keyframes.
func firstChange(s *scene.Scene, o *problem.Outcome) int {
	solved, first := s.Wind.Table.Solved, math.MaxInt
	if solved != nil && solved.Problem != checksum(s) {
		return 0
	}
	for i, g := range o.Goals {
		verdict := o.Verdicts[i]
		same := solved == nil && (verdict.Match == nil || verdict.Match.Miss <= problem.NearlySolved*verdict.Match.InitialMiss)
		for k := 0; solved != nil && k < len(solved.Steps); k++ {
			same = same || solved.Steps[k] == g.Step() && math.Abs(verdict.Loss-solved.Losses[k]) <= sameLoss*verdict.Loss
		}
		if g.Table == "keyframe" && !same {
			first = min(first, g.Step())
		}
	}
	return first
}

// lastUnchanged returns the step of the last goal up to which a scene's winds meet every goal as they did when they were solved.
// An edit that acts only later, whatever it is of, leaves all before it as it was.
func lastUnchanged(s *scene.Scene, o *problem.Outcome) (last int) {
	if s.Wind.Table == nil || s.Wind.Table.Solved == nil {
		return 0
	}
	solved, losses := s.Wind.Table.Solved, map[int][]float64{}
	for i, step := range solved.Steps {
		losses[step] = append(losses[step], solved.Losses[i])
	}
	change := math.MaxInt
	for i, g := range o.Goals {
		now := o.Verdicts[i].Loss
		if isShot(g) && !slices.ContainsFunc(losses[g.Step()], func(was float64) bool { return math.Abs(now-was) <= sameLoss*now }) {
			change = min(change, g.Step())
		}
	}
	for _, g := range o.Goals {
		if isShot(g) && g.Step() < change {
			last = max(last, g.Step())
		}
	}
	return last
}

// startOver sets the solve to begin again at the first keyframe that has changed, given the outcome of the
// scene's own winds, which is nil if they blew up. It reports whether it did.
func (v *Solver) startOver(o *problem.Outcome) (bool, error) {
	s, ends := v.Scene, plan.Ends(v.Scene)
	if s.Wind.Table == nil || !s.Varies(scene.VaryWind) || len(ends) == 0 {
		return false, nil
	}
	change := 0
	if o != nil {
		change = firstChange(s, o)
	}
	// From zero the way back is long, and is not worth it for winds that are near their goals, or that someone made.
	if change > ends[len(ends)-1] || !v.canPlan && o != nil && (v.Detailed || s.Wind.Table.Solved == nil) {
		return false, nil
	}
	fresh := *v.Problem
	fresh.Scene = s.Clone()
	fresh.Scene.Wind.Table = nil
	if fresh.Scene.Check() != nil {
		return false, nil // It asks for no winds but its file's.
	}
	start, err := fresh.Start()
	if err != nil {
		return false, err
	}
	v.Unplanned, v.Detailed = v.canPlan, false
	if unchanged, _ := slices.BinarySearch(ends, change); v.canPlan && unchanged > 0 {
		if joined := plan.Join(s.Wind.Table, start.Wind.Table, float64(ends[unchanged-1])*s.Domain.Dt); joined != nil {
			start.Wind.Table, v.Planned, v.Kept = joined, unchanged, ends[unchanged-1]
		}
	}
	v.Base = new(control.ValuesOf(start))
	return true, nil
}
