package studio

import (
	"math"
	"slices"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/assets"
	"backdraft/render"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

func TestTwoSchemesSideBySide(t *testing.T) {
	r := newRig(t, spinningScene())
	r.View.Field, r.View.Beside = solve.Vorticity, OtherScheme
	r.Seek(8)
	r.settle()
	ours, _ := r.Summary()
	theirs, steps := r.OtherSummary()
	if len(steps) != 9 || ours.Energy[0] != theirs.Energy[0] || ours.Energy[8] <= theirs.Energy[8] {
		t.Errorf("long-short keeps %v, and semi-Lagrangian %v", ours.Energy, theirs.Energy)
	}
	if shots := r.Shots(); shots[0].Range != shots[1].Range || slices.Equal(shots[0].Image.Pix, shots[1].Image.Pix) {
		t.Error("the panes must differ, on one range of colours")
	}
}

func TestTheLessonShowsARealIteration(t *testing.T) {
	r := newRig(t, discScene())
	r.BeginLesson()
	r.until("the lesson", func() bool { return r.Lesson.Ready })
	if losses := r.Lesson.losses; !(losses[1] < losses[0]) {
		t.Errorf("the loss went from %g to %g", losses[0], losses[1])
	}
	for phase, step := range []int{0, 8, 8, 0} {
		r.GoTo(Phase(phase))
		if panes := r.Panes(); r.Step != step || panes[0].Empty() || panes[1].Empty() {
			t.Errorf("%v starts at step %d, or has an empty pane", Phase(phase), r.Step)
		}
	}
	if r.Escape(); r.Lesson != nil || r.Doc.Unsaved() {
		t.Error("the lesson stayed, or changed the scene")
	}
}

func TestTheDifferenceAndTheProbeCoverBothSchemes(t *testing.T) {
	r := newRig(t, spinningScene())
	r.View.Field, r.View.Beside, r.View.Difference, r.View.Probe = solve.Vorticity, OtherScheme, true, []float64{0.5, 0.5}
	r.Seek(8)
	r.settle()
	series, pane := r.ProbeSeries(), r.Panes()[1]
	if len(series) != 2 || series[1].Scheme != scene.SemiLagrangian || !(math.Abs(series[0].Values[0][8]-series[1].Values[0][8]) > 0.01) {
		t.Fatalf("the probe reads %+v", series)
	}
	r.wantNear("the difference at the probe", render.Probe(pane.Domain, pane.Picture.Frame, r.View.Probe), 1e-4, series[0].Values[0][8]-series[1].Values[0][8])
}

func TestTheAdjointIsComparedWithItsExactValue(t *testing.T) {
	s := spinningScene()
	s.Keyframes = []scene.Keyframe{{Step: 8, Weight: 3, Velocity: &scene.Velocity{}}}
	r := newRig(t, s)
	r.View.Beside = ExactAdjoint
	r.settle()
	steps, gaps := r.AdjointErrors()
	if gap := *r.Panes()[1].Gap; !KnowsAdjoint(s) || len(steps) != 9 || gap != gaps[0] || !(gap > gaps[8] && gap < 0.1 && gaps[8] < 1e-3) {
		t.Errorf("the pane's error is %g, and those by step %v", gap, gaps)
	}
	r.Edit("viscosity", func(s *scene.Scene) error { s.Domain.Viscosity = 0.001; return nil })
	if r.View.Beside != Alone {
		t.Error("a viscous flow is still said to have that exact adjoint")
	}
}

func TestALessonStartsFromZeroWindAndSpeaksOfItsGoal(t *testing.T) {
	r := newRig(t, discScene())
	r.BeginLesson()
	r.until("the lesson", func() bool { return r.Lesson.Ready })
	velocity, _ := r.Lesson.before.At(solve.Velocity, 8)
	if slices.Max(velocity.Faces[0].Data) != 0 || !strings.Contains(r.Lesson.Caption(Forward), "zero wind") {
		t.Errorf("it starts in motion, saying %q", r.Lesson.Caption(Forward))
	}

	s := spinningScene()
	s.Keyframes, s.Vortices[0].Target, s.Solve.Vary = nil, []float64{0.7, 0.5}, []scene.Unknown{scene.VaryVortexCenter}
	r.Show(document.New(s, "test", ""))
	r.BeginLesson()
	r.until("the lesson", func() bool { return r.Lesson.Ready })
	r.GoTo(Compare)
	if caption := r.Lesson.Caption(Compare); len(r.Panes()) != 1 || len(r.Lesson.Ends()) != 1 || !strings.Contains(caption, "target") || strings.Contains(caption, "Red") {
		t.Errorf("a place is compared in %d panes, saying %q", len(r.Panes()), caption)
	}
}

func TestTheGalleryRunsFromSimpleToHard(t *testing.T) {
	var names []string
	for _, subject := range Gallery() {
		for _, example := range subject.Examples {
			names = append(names, example.Name)
		}
	}
	at := func(name string) int { return slices.Index(names, name) }
	if len(names) != len(assets.Examples()) || !slices.IsSorted([]int{at("morph"), at("dragon"), at("graph-3d"), at("video-logo")}) {
		t.Errorf("the order is %v", names)
	}
	r := newRig(t, scene.New(16, 16))
	example, _ := assets.Find("morph")
	r.OpenExample(example, atOnce)
	if r.must(r.outcome()); r.Card == nil || r.Card.Try == "" {
		t.Errorf("morph has the card %+v", r.Card)
	}
}
