package studio

import (
	"slices"
	"testing"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/paint"
)

func tunnelScene() *scene.Scene {
	s := scene.New(40, 24)
	s.Domain.Steps, s.Domain.Dt, s.Domain.Viscosity = 15, 0.02, 0.02
	document.SetSide(s, 0, scene.Inflow)
	document.AddObstacle(s, *scene.BallShape([]float64{0.4, 0.3}, 0.13))
	return s
}

func TestEnterStreamlinesAnObstacleAndShowsHow(t *testing.T) {
	s := tunnelScene()
	s.Solve.Iterations = new(3)
	r := newRig(t, s)
	before := r.layer(document.Obstacle)
	r.ToggleSolve()
	r.until("the gradient", func() bool { return len(r.Panes()[0].Skins) == 2 })
	push := r.Solver.pushes
	if top := 17*40 + 16; !(push.in.Data[top] > 0.3) || push.out.Data[top] != 0 {
		t.Errorf("the disc's top is pushed in by %g and out by %g", push.in.Data[top], push.out.Data[top])
	}
	r.until("the solve's end", func() bool { return r.Solver.Finished })
	r.settle()
	drags, after := r.Solver.ForceHistory(0), r.layer(document.Obstacle)
	if len(drags) < 2 || !(drags[len(drags)-1].Forces[0] < drags[0].Forces[0]) || !(after.High[1]-after.Low[1] < before.High[1]-before.Low[1]) {
		t.Errorf("the drags are %+v, and the outline reaches from %v to %v", drags, after.Low, after.High)
	}
	r.Undo()
	if r.settle(); r.Scene().Obstacles[0].Ball == nil {
		t.Error("undo did not bring the disc back")
	}
}

func TestWhatMustStayGoesWithItsObstacle(t *testing.T) {
	r := newRig(t, tunnelScene())
	r.Seek(0)
	r.Tools.Choose(Obstacle)
	r.Tools.Ground, r.Tools.Radius = paint.Kept, 0.08
	if r.drag(Held{}, r.pixel(0.9, 0.3)); r.Doc.Unsaved() {
		t.Error("a stroke beside the obstacle changed the scene")
	}
	r.drag(Held{}, r.pixel(0.3, 0.3))
	r.Tools.Choose(Move)
	r.settle()
	r.drag(Held{}, r.pixel(0.4, 0.3), r.pixel(0.5, 0.35))
	r.Edit("scaling", func(s *scene.Scene) error { return r.Selected.Scale(s, 0.5) })
	r.settle()
	r.wantNear("the kept part", r.layer(document.Kept).Centroid, 0.005, 0.45, 0.35)
	if !slices.ContainsFunc(r.Panes()[0].Skins, func(s Skin) bool { return s.Name == "must stay" }) {
		t.Error("it is not drawn")
	}
	r.Tools.Choose(Eraser)
	r.Tools.Radius = 0.2
	if r.drag(Held{}, r.pixel(0.45, 0.35)); r.Scene().Obstacles[0].Body.Keep != nil || r.Scene().Obstacles[0].Ball == nil {
		t.Error("the eraser left the kept part, or took the obstacle")
	}
}
