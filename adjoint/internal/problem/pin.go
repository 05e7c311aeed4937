package problem

import (
	"cmp"
	"slices"

	"backdraft/sim/scene"
)

// A keyframe may take its size or its colour from the scene's smoke. If a solve varies that, the solved scene would
// ask for another shape than the one that it was solved for. So such a keyframe is pinned: the result has it painted.

// Posed is the scene that results are filled into. It has the same goals, whatever values its unknowns are given.
func (p *Problem) Posed() *scene.Scene { return cmp.Or(p.pinned, p.Scene) }

// Pin prepares Posed.
func (p *Problem) Pin() error {
	for i, k := range p.Scene.Keyframes {
		if !NeedsPin(p.Scene, i) {
			continue
		}
		target, err := p.TargetOn(i, p.Scene.Domain.Cells)
		if err != nil {
			return err
		}
		if p.pinned == nil {
			p.pinned = p.Scene.Clone()
		}
		k.Shape, k.MatchVolume = scene.Painted(target), false
		p.pinned.Keyframes[i] = k
	}
	return nil
}

// NeedsPin reports whether any of a scene's unknowns could change a keyframe's target.
func NeedsPin(s *scene.Scene, keyframe int) bool {
	k := s.Keyframes[keyframe]
	if k.Shape == nil {
		return false
	}
	if k.Feed > 0 && s.MatchesFlow(keyframe) {
		return true // The flow is fed inside its shape, and so must know its size.
	}
	takesColor := s.Channels() == 3 && !k.Shape.Color && !k.Visible()
	return slices.ContainsFunc(s.Solve.Vary, func(u scene.Unknown) bool {
		switch u {
		case scene.VaryWind, scene.VaryWindCenter:
			return false
		case scene.VarySmoke, scene.VarySourceRate, scene.VarySourceCenter,
			scene.VaryObstacleShape, scene.VaryObstacleCenter, scene.VaryObstaclePath:
			return k.MatchVolume || takesColor
		}
		return s.MatchesFlow(keyframe)
	})
}
