package solve

import (
	"context"
	"fmt"
	"slices"

	"backdraft/adjoint/goal"
	"backdraft/adjoint/internal/sight"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// measureFreeFlow runs the scene with no winds, if match_volume needs to know how much smoke is seen at a keyframe.
func (p *problem) measureFreeFlow(ctx context.Context) error {
	s, until := p.scene, 0
	for i, k := range s.Keyframes {
		if s.MatchesFlow(i) {
			until = max(until, k.Step)
		}
	}
	if until == 0 {
		return nil
	}
	free := s.Clone()
	free.Wind.Table = nil
	grid, err := p.own().newGrid(p.device, free)
	if err != nil {
		return err
	}
	l := &level{fidelity: p.own(), grid: grid}
	defer l.close()
	p.shares = map[int]*float64{}
	_, err = l.forward(ctx, free, run{until: until, look: func(flow *sim.Flow) error {
		for i, k := range s.Keyframes {
			if k.Step != flow.At() || !s.MatchesFlow(i) {
				continue
			}
			eye := sight.Of(k, grid.Box, 1/float64(slices.Max(grid.Box)))
			eye.AnyColor = true
			seen, _ := eye.See(sight.Split(l.smoke(flow), grid.Box))
			if p.shares[i] = new(seen.Sum() / float64(len(seen[0]))); seen.Sum() < 1 {
				return s.Errorf(fmt.Sprintf("keyframe[%d].match_volume", i),
					"with no winds, less than a cell of smoke is left at step %d; put the keyframe where there is smoke, or give its size in place of this", k.Step)
			}
		}
		return nil
	}})
	return err
}

// MatchedShares returns, for each keyframe whose size the flow decides, the share that Scene.TargetFilling takes.
func MatchedShares(ctx context.Context, d *gpu.Device, s *scene.Scene) (map[int]*float64, error) {
	p, err := newProblem(ctx, d, s)
	if err != nil {
		return nil, err
	}
	return p.shares, nil
}

// targetOn is a keyframe's target at its true size.
func (p *problem) targetOn(keyframe int, cells []int) (*array.Array, error) {
	return p.scene.TargetFilling(keyframe, cells, p.shares[keyframe])
}

// keyframeTarget is the shape wanted at a step, or nil. That of several silhouettes is the largest solid that casts them all.
func (r *replay) keyframeTarget(step int) (target *array.Array) {
	for _, each := range r.goals {
		smoke, ok := each.Goal.(*goal.Smoke)
		switch {
		case !ok || smoke.At != step || each.Table != "keyframe":
		case target == nil:
			target = smoke.Target.Clone()
		case r.scene.Keyframes[each.Index].View != "" && len(target.Data) == len(smoke.Target.Data):
			for i, v := range smoke.Target.Data {
				target.Data[i] = min(target.Data[i], v)
			}
		}
	}
	if target != nil && len(target.Data) < r.scene.Channels()*r.grid.Box.Count() {
		// A plain shape's opacity is met by any colour.
		return sight.Colors{target.Data, target.Data, target.Data}.Join(r.grid.Box)
	}
	return target
}

func keyframeScores(s *scene.Scene, o *outcome) (scores []KeyframeScore) {
	previous := -1
	for i, g := range o.goals {
		m := o.verdicts[i].Match
		if m == nil || g.Table != "keyframe" {
			continue
		}
		iou, residual := ratio(float64(m.Both), float64(m.Either)), ratio(m.Miss, m.InitialMiss)
		if g.Index != previous {
			scores, previous = append(scores, KeyframeScore{Step: s.Keyframes[g.Index].Step, IoU: iou, Residual: residual}), g.Index
		}
		if score := &scores[len(scores)-1]; s.Keyframes[g.Index].Hold > 0 {
			if iou != nil && (score.HeldIoU == nil || *iou < *score.HeldIoU) {
				score.HeldIoU = iou
			}
			if residual != nil && (score.HeldResidual == nil || *residual > *score.HeldResidual) {
				score.HeldResidual = residual
			}
		}
	}
	return scores
}
