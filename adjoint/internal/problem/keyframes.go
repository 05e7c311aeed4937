package problem

import (
	"context"
	"fmt"

	"backdraft/adjoint/internal/sight"
	"backdraft/assets/array"
	"backdraft/sim"
)

// measureFreeFlow runs the scene with no winds, if match_volume needs to know how much smoke is seen at a keyframe.
func (p *Problem) measureFreeFlow(ctx context.Context) error {
	s, until := p.Scene, 0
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
	grid, err := p.Own().NewGrid(p.Device, free)
	if err != nil {
		return err
	}
	l := NewLevel(p.Own(), grid, nil)
	defer l.Close()
	p.Shares = map[int]*float64{}
	_, err = l.Forward(ctx, free, Pass{Until: until, Look: func(flow *sim.Flow) error {
		for i, k := range s.Keyframes {
			if k.Step != flow.At() || !s.MatchesFlow(i) {
				continue
			}
			eye := sight.In(s, k, grid.Box)
			eye.AnyColor = true
			seen, _ := eye.See(sight.Split(l.Smoke(flow), grid.Box))
			if p.Shares[i] = new(seen.Sum() / float64(len(seen[0]))); seen.Sum() < 1 {
				return s.Errorf(fmt.Sprintf("keyframe[%d].match_volume", i),
					"with no winds, less than a cell of smoke is left at step %d; put the keyframe where there is smoke, or give its size in place of this", k.Step)
			}
		}
		return nil
	}})
	return err
}

// TargetOn is a keyframe's target at its true size.
func (p *Problem) TargetOn(keyframe int, cells []int) (*array.Array, error) {
	return p.Scene.TargetFilling(keyframe, cells, p.Shares[keyframe])
}
