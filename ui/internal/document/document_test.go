package document

import (
	"slices"
	"strings"
	"testing"

	"backdraft/assets/array"
	"backdraft/sim/scene"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func setSteps(steps int) Change {
	return func(s *scene.Scene) error { return SetSteps(s, steps) }
}

func withWinds(s *scene.Scene) *scene.Scene {
	s = s.Clone()
	s.Wind.Table = &scene.Winds{
		Times: []float64{0, 1}, Centers: array.New(1, 2), Strengths: array.New(1, 1, 2),
		Radii: &array.Array{Shape: []int{1}, Data: []float32{0.1}},
	}
	return s
}

func TestAGestureIsUndoneWhole(t *testing.T) {
	d := New(scene.New(16, 16), "untitled", "")
	for _, steps := range []int{90, 80, 70} {
		must(t, d.Drag("steps", setSteps(steps)))
	}
	d.Finish()
	must(t, d.Drag("steps", setSteps(5)))
	if !d.Reshaping() || !d.Cancel() || d.Scene().Domain.Steps != 70 {
		t.Fatalf("cancelling left %d steps", d.Scene().Domain.Steps)
	}
	d.Undo()
	if d.Scene().Domain.Steps != 100 || d.Unsaved() || d.UndoLabel() != "" {
		t.Errorf("undo left %d steps, unsaved %v", d.Scene().Domain.Steps, d.Unsaved())
	}
	d.Redo()
	if d.Scene().Domain.Steps != 70 || !d.Unsaved() {
		t.Errorf("redo left %d steps", d.Scene().Domain.Steps)
	}
}

func TestABadEditChangesNothing(t *testing.T) {
	d := New(scene.New(16, 16), "untitled", "")
	err := d.Edit("steps", setSteps(200_000))
	if err == nil || !strings.Contains(err.Error(), "100,000") || d.Unsaved() || d.UndoLabel() != "" {
		t.Errorf("error %v, unsaved %v", err, d.Unsaved())
	}
}

func TestTheUnsavedMarkFollowsTheFile(t *testing.T) {
	d := New(scene.New(16, 16), "untitled", "")
	must(t, d.Edit("steps", setSteps(7)))
	d.Saved("a.toml", d.Revision())
	d.Undo()
	if !d.Unsaved() {
		t.Error("undoing past a save is unsaved work")
	}
	if d.Redo(); d.Unsaved() || d.Stem() != "a" {
		t.Error("redoing to the save is not")
	}
}

func TestUndoKeepsWindsSolvedSinceTheEdit(t *testing.T) {
	d := New(scene.New(16, 16), "untitled", "")
	must(t, d.Edit("steps", setSteps(7)))
	solved := withWinds(d.Scene())
	d.Adopt(solved, First)
	d.Undo()
	if s := d.Scene(); s.Domain.Steps != 100 || s.Wind.Table != solved.Wind.Table {
		t.Fatalf("undo gave %d steps and winds %v", s.Domain.Steps, s.Wind.Table)
	}
	must(t, d.Edit("clearing", func(s *scene.Scene) error { s.Wind.Table = nil; return nil }))
	if d.Undo(); d.Scene().Wind.Table != solved.Wind.Table {
		t.Error("undo did not bring back cleared winds")
	}
}

func TestASolveThatMovesVorticesCanBeUndone(t *testing.T) {
	s := scene.New(16, 16)
	s.Vortices, s.Solve.Vary = []scene.Vortex{scene.NewVortex(0.2, 0.2)}, []scene.Unknown{scene.VaryVortexCenter}
	d := New(s, "untitled", "")
	for i, as := range []Adoption{First, Further} {
		solved := s.Clone()
		solved.Vortices[0].Center[0], solved.Solve.Iterations = 0.5+0.25*float64(i), new(1)
		d.Adopt(solved, as)
	}
	if d.Scene().Vortices[0].Center[0] != 0.75 || d.Scene().Solve.Iterations != nil {
		t.Errorf("adopted %+v", d.Scene())
	}
	if d.Undo(); d.Scene().Vortices[0].Center[0] != 0.2 || d.Unsaved() {
		t.Errorf("undo left %+v", d.Scene().Vortices)
	}
}

func TestColoursLeaveASolveAlone(t *testing.T) {
	d := New(scene.New(16, 16), "morph", "")
	d.Adopt(withWinds(d.Scene()), Demonstration)
	if d.Unsaved() {
		t.Error("a demonstration counted as unsaved work")
	}
	flow := d.Flow()
	must(t, d.Restyle(scene.Look{Smoke: "#ff0000", Backdrop: "#000000"}))
	if d.Flow() != flow || d.Reshaping() {
		t.Error("a colour changed the flow")
	}
	better := withWinds(d.Scene())
	d.Adopt(better, Further)
	must(t, d.Restyle(scene.Look{Smoke: "#00ff00", Backdrop: "#000000"}))
	if d.Scene().Wind.Table != better.Wind.Table {
		t.Error("dragging a colour dropped an improvement")
	}
}

func TestKeyframesKeepTheirOrderAndTheirPlace(t *testing.T) {
	s := scene.New(16, 16)
	for _, step := range []int{100, 30, 0} {
		must(t, SetShape(s, step, scene.BallShape([]float64{0.5, 0.5}, 0.1)))
	}
	if before, after := Neighbours(s, 30); before != (Slot{Kind: Smoke}) || after != (Slot{Keyframe, 0}) {
		t.Errorf("neighbours %v and %v", before, after)
	}
	if MoveKeyframe(s, 1, 100) == nil || SetSteps(s.Clone(), 20) == nil {
		t.Error("a keyframe was put on another, or cut off")
	}
	must(t, SetSteps(s, 60))
	if got := Stops(s); !slices.Equal(got, []int{0, 30, 60}) {
		t.Errorf("stops %v", got)
	}
}

func TestTheHistoryIsBounded(t *testing.T) {
	for _, c := range []struct{ side, most int }{{16, mostUndos}, {4096, 9}} {
		d := New(scene.New(c.side, c.side), "untitled", "")
		for steps := range 300 {
			must(t, d.Edit("steps", setSteps(steps+1)))
		}
		if len(d.undo) != c.most {
			t.Errorf("%d² keeps %d undos, want %d", c.side, len(d.undo), c.most)
		}
	}
}
