package solve

import (
	"hash/crc32"
	"math"
	"slices"

	"backdraft/adjoint/control"
	"backdraft/adjoint/internal/plan"
	"backdraft/sim/scene"
)

// A solve that starts from solved winds must do no worse than one that starts from none. Winds for another goal are
// as a rule a poor start, so it does what that one would, from the first keyframe that changed, and keeps the better result.

// checksum is of all that decides a keyframe's plan, but the keyframes themselves.
func checksum(s *scene.Scene) int {
	bare := *s
	bare.Wind.Table, bare.Domain.Steps, bare.Keyframes = nil, 0, nil
	f := bare.Fingerprint()
	return int(crc32.ChecksumIEEE([]byte(f.Flow+f.Goals+f.Unknowns)) >> 1)
}

// solvedAs describes a scene that has had this outcome on its own grid.
func solvedAs(s *scene.Scene, o *outcome) *scene.Solved {
	solved := &scene.Solved{Cells: s.Domain.Cells, Dt: s.Domain.Dt, Problem: checksum(s)}
	for i, g := range o.goals {
		if g.Table == "keyframe" {
			solved.Steps, solved.Losses = append(solved.Steps, g.Step()), append(solved.Losses, o.verdicts[i].Loss)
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
func firstChange(s *scene.Scene, o *outcome) int {
	solved, first := s.Wind.Table.Solved, math.MaxInt
	if solved != nil && solved.Problem != checksum(s) {
		return 0
	}
	for i, g := range o.goals {
		verdict := o.verdicts[i]
		same := solved == nil && (verdict.Match == nil || verdict.Match.Miss <= nearlySolved*verdict.Match.InitialMiss)
		for k := 0; solved != nil && k < len(solved.Steps); k++ {
			same = same || solved.Steps[k] == g.Step() && math.Abs(verdict.Loss-solved.Losses[k]) <= sameLoss*verdict.Loss
		}
		if g.Table == "keyframe" && !same {
			first = min(first, g.Step())
		}
	}
	return first
}

// startOver sets the solve to begin again at the first keyframe that has changed, given the outcome of the
// scene's own winds, which is nil if they blew up. It reports whether it did.
func (v *solver) startOver(o *outcome) (bool, error) {
	s, ends := v.scene, plan.Ends(v.scene)
	if s.Wind.Table == nil || !s.Varies(scene.VaryWind) || s.Footage != nil || len(ends) == 0 {
		return false, nil
	}
	change, planning := 0, s.Solve.Start == scene.FromPlan
	if o != nil {
		change = firstChange(s, o)
	}
	// From zero the way back is long, and is not worth it for winds that are near their goals, or that someone made.
	if change > ends[len(ends)-1] || !planning && o != nil && (v.Residual < nearlySolved || s.Wind.Table.Solved == nil) {
		return false, nil
	}
	fresh := *v.problem
	fresh.scene = s.Clone()
	if fresh.scene.Wind.Table = nil; fresh.scene.Check() != nil {
		return false, nil // It asks for no winds but its file's.
	}
	start, err := fresh.start()
	if err != nil {
		return false, err
	}
	v.Planning, v.Stages = planning, nil
	if !planning {
		v.Stages = v.schedule()
	} else if v.Planned, _ = slices.BinarySearch(ends, change); v.Planned > 0 {
		if joined := plan.Join(s.Wind.Table, start.Wind.Table, float64(ends[v.Planned-1])*s.Domain.Dt); joined != nil {
			start.Wind.Table, v.Kept = joined, ends[v.Planned-1]
		} else {
			v.Planned = 0
		}
	}
	v.Base = control.ValuesOf(start)
	return true, nil
}
