package studio

import (
	"image/color"
	"math"

	"backdraft/assets/array"
	"backdraft/render"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

// pushes is how strongly the descent moves each part of the outlines outward and inward, from 0 to 1.
type pushes struct{ out, in *array.Array }

// newPushes takes square roots, as a sharp nose would otherwise leave the rest of an outline blank.
func newPushes(gradient *array.Array) pushes {
	p := pushes{array.New(gradient.Shape...), array.New(gradient.Shape...)}
	for i, v := range gradient.Data {
		side := p.out
		if v < 0 {
			side = p.in
		}
		side.Data[i] = float32(min(1.5*math.Sqrt(math.Abs(float64(v))), 1))
	}
	return p
}

// outlineDesign adds what must stay of the obstacles, and the gradient by their shapes.
func (s *Studio) outlineDesign(p *Pane) {
	for i := range s.Scene().Obstacles {
		kept := s.Sketch.Layers[document.Slot{Kind: document.Kept, Index: i}].Cells
		p.add("must stay", render.Outline{Cells: kept, Color: color.NRGBA{R: 235, G: 190, B: 30, A: 255}, Fill: 0.3})
	}
	if push := s.Solver.pushes; push.out != nil && s.View.Gradients && !s.Solver.Finished && s.Lesson == nil {
		p.add("pushed out", render.Outline{Cells: p.Picture.Solid, Strength: push.out, Color: color.NRGBA{R: 30, G: 200, B: 110, A: 255}})
		p.add("pushed in", render.Outline{Cells: p.Picture.Solid, Strength: push.in, Color: color.NRGBA{R: 215, G: 70, B: 235, A: 255}})
	}
}

// ForceHistory is the mean of one force goal at each iteration since the last edit.
func (v Solver) ForceHistory(goal int) (history []Loss) {
	for _, l := range v.Losses {
		if l.edits == v.edits && goal < len(l.Forces) {
			history = append(history, l)
		}
	}
	return history
}

// assumeLeastDrag gives a goal to a scene that has none, but has one obstacle in a stream.
func (s *Studio) assumeLeastDrag() {
	now := s.Scene()
	if hasGoal(now) || len(now.Obstacles) != 1 || !now.Boundary.Has(scene.Inflow, now.Domain.Dim()) {
		return
	}
	if s.Edit("least drag", func(edited *scene.Scene) error {
		document.AddForce(edited, 0, document.Downstream(edited))
		return nil
	}) {
		s.Say("There was no goal, so it is now the obstacle's least drag. Select the obstacle to change that.")
	}
}
