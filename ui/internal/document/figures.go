package document

import "backdraft/sim/scene"

// AddFigure has the smoke follow a shape from a step on, or from the start if that leaves it no time.
func AddFigure(s *scene.Scene, shape *scene.Shape, step int) Slot {
	f := scene.NewFollow(shape)
	f.Start = float64(step) * s.Domain.Dt
	if len(f.Steps(s.Domain)) < 2 || !HasSmoke(s) { // With no smoke of its own, a scene starts with the figure's.
		f.Start = 0
	}
	s.AddFollow(f)
	return Slot{Figure, len(s.Follows) - 1}
}
