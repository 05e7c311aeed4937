package studio

import (
	"math"
	"path/filepath"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r2"

	"backdraft/adjoint/solve"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

func plumeScene() *scene.Scene {
	s := scene.New(24, 24)
	s.Domain.Steps, s.Domain.Dt, s.Wind.Count = 10, 0.1, 64
	document.AddSource(s, scene.BallShape([]float64{0.5, 0.25}, 0.12))
	return s
}

func TestAPlacedSourcePlaysAtOnceAndRises(t *testing.T) {
	s := scene.New(24, 24)
	s.Domain.Steps, s.Domain.Dt = 10, 0.1
	r := newRig(t, s)
	r.Tools.Choose(Source)
	r.drag(Held{}, r.pixel(0.3, 0.25), r.pixel(0.42, 0.25))
	r.until("the scene play", func() bool { return r.Step > 0 && !r.Busy() })
	r.drag(Held{}, r.pixel(0.3, 0.25), r.pixel(0.5, 0.25))
	if len(r.Scene().Sources) != 1 || !r.Playing {
		t.Fatalf("dragging it left %d sources, playing %v", len(r.Scene().Sources), r.Playing)
	}
	r.Seek(5) // Later, some leaves by the open top.
	r.settle()
	r.wantNear("the smoke emitted", []float64{r.Panes()[0].Picture.Frame.Cells.Sum() / 24 / 24}, 0.0015, 3*1.25*math.Pi*0.12*0.12)
	r.Seek(10)
	r.settle()
	if center := r.smokeCenter(); !(math.Abs(center[0]-0.5) < 0.15 && center[1] > 0.4) {
		t.Errorf("the smoke is centred on %v", center)
	}
}

func TestTheFlowFollowsASliderBeforeItIsReleased(t *testing.T) {
	r := newRig(t, plumeScene())
	r.Seek(10)
	r.settle()
	for _, lift := range []float64{0.3, 0, -0.7} {
		r.Drag("buoyancy", func(s *scene.Scene) error {
			s.Domain.Buoyancy[1] = lift
			return nil
		})
		r.Update(time.Now())
	}
	r.settle()
	if center := r.smokeCenter(); !r.Doc.Reshaping() || !(center[1] < 0.23) {
		t.Errorf("smoke that should sink from 0.25 is centred on %v", center)
	}
}

func TestAKeyframeOverAPlumeIsDrawnAtTheSizeThatIsSolvedFor(t *testing.T) {
	r := newRig(t, plumeScene())
	r.Seek(6)
	r.Type("O")
	r.settle()
	var target solve.Frame
	_, err := solve.Replay(t.Context(), r.ownDevice(), r.Scene(), solve.ReplayOptions{Fields: []solve.Field{solve.Target}, Emit: func(f solve.Frame) error {
		target = f
		return nil
	}})
	r.must(err)
	if k := r.Scene().Keyframes[0]; k.Compare != scene.Opacity || !k.MatchVolume {
		t.Fatalf("the keyframe is %+v", k)
	}
	r.wantNear("its volume", []float64{r.layer(document.Keyframe).Volume}, 1e-4, target.Cells.Sum()/24/24)
}

func TestKeyframesAreDuplicatedAndHeld(t *testing.T) {
	s := discScene()
	s.Domain.Steps, s.Keyframes[0].Hold = 40, 4
	r := newRig(t, s)
	r.Seek(10)
	r.drag(Held{}, r.pixel(0.8, 0.8))
	if k := r.Scene().Keyframes; len(k) != 1 || k[0].Shape.Values == nil {
		t.Fatalf("painting within a hold left %+v", k)
	}
	for _, c := range []struct{ playhead, step, hold int }{{8, 36, 4}, {8, 24, 4}, {18, 18, 4}} {
		r.Seek(c.playhead)
		r.Selected = document.Slot{Kind: document.Keyframe}
		r.Duplicate()
		if k := r.Scene().Keyframes[r.Selected.Index]; k.Step != c.step || k.Hold != c.hold || r.Step != c.step || k.Shape.Values != r.Scene().Keyframes[0].Shape.Values {
			t.Errorf("from step %d the copy is %+v, want step %d", c.playhead, k, c.step)
		}
	}
}

func TestExactnessRunsFromNoWindToNoLimit(t *testing.T) {
	s, last := plumeScene(), -1.0
	for _, exactness := range []float64{0, 0.2, 0.5, 0.99} {
		document.SetExactness(s, exactness)
		if budget := *s.Wind.Budget; !(budget > last && math.Abs(document.Exactness(s)-exactness) < 1e-9) || exactness == 0 && budget != 0 {
			t.Errorf("%g gives a budget of %g, which reads as %g", exactness, budget, document.Exactness(s))
		}
		last = *s.Wind.Budget
	}
	if document.SetExactness(s, 1); s.Wind.Budget != nil {
		t.Error("exact has a limit")
	}
}

func TestMovingTheLightSimulatesNothing(t *testing.T) {
	r := newRig(t, plumeScene())
	r.Seek(10)
	r.settle()
	flow, before := r.Doc.Flow(), r.Shots()[0].Serial
	r.PressView(r2.Vec{X: 50, Y: 100}, Held{Ctrl: true})
	r.Pull([]r2.Vec{{X: 150, Y: 120}})
	r.Release()
	r.settle()
	r.wantNear("the light", r.Scene().Look.Light[:], 0, 35, 22)
	if r.Doc.Flow() != flow || r.Shots()[0].Serial == before {
		t.Error("the flow changed, or the picture did not")
	}
}

func TestEveryPresetIsDrivenHasNoWarningsAndCanBeSaved(t *testing.T) {
	for _, preset := range Presets() {
		doc, err := preset.Document()
		if err == nil {
			err = doc.Scene().Save(filepath.Join(t.TempDir(), "kept.toml"))
		}
		if err != nil {
			t.Fatal(err)
		}
		if warnings := solve.Warnings(doc.Scene()); !doc.Scene().Driven() || len(warnings) > 0 {
			t.Errorf("%s is still, or has the warnings %q", preset.Name, warnings)
		}
	}
}

func TestSketchingAKeyframeSimulatesNothingAgain(t *testing.T) {
	r := newRig(t, plumeScene())
	r.Seek(6)
	r.settle()
	free, _ := r.Summary()
	r.Type("O")
	r.settle()
	share := r.shares.byKeyframe[0]
	r.drag(Held{}, r.pixel(0.5, 0.5), r.pixel(0.5, 0.6))
	r.settle()
	if summary, _ := r.Summary(); free == nil || summary != free || share == nil || r.shares.byKeyframe[0] != share {
		t.Error("the free flow was run again")
	}
	r.Edit("rate", func(s *scene.Scene) error {
		s.Sources[0].Rate *= 2
		return nil
	})
	r.settle()
	if summary, _ := r.Summary(); summary == free || !(*r.shares.byKeyframe[0] > *share) {
		t.Error("a stronger source left the flow or the keyframe's size as they were")
	}
}
