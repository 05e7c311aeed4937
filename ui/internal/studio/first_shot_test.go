package studio

import (
	"math"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"backdraft/adjoint/solve"
	"backdraft/render/export"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/viewport"
)

func TestAClickInANewSceneMakesAPlumeAndALetterThenAKeyframe(t *testing.T) {
	for dim, cells := range map[int][]int{2: {32, 32}, 3: {12, 12, 12}} {
		s := Blank(dim).Scene().Clone()
		s.Domain.Cells = cells
		r := newRig(t, s)
		r.View.Eye.Mode = viewport.Flat
		r.Tools.Choose(Source)
		r.drag(Held{}, r.pixel([]float64{0.5, 0.12, 0.5}[:dim]...))
		r.until("the scene play", func() bool { return r.Step > 0 })
		r.Type("S")
		if now := r.Scene(); len(now.Sources) != 1 || len(now.Keyframes) != 1 || now.Keyframes[0].Step != now.Domain.Steps {
			t.Fatalf("%dD has %d sources, and the keyframes %+v", dim, len(now.Sources), now.Keyframes)
		}
		r.settle()
		smoke, high := r.Panes()[0].Picture.Frame.Cells, 0.0
		for cell, v := range smoke.Data {
			if cell/cells[0]%cells[1] >= cells[1]/2 {
				high += float64(v)
			}
		}
		if share := high / smoke.Sum(); !(share > 0.25) {
			t.Errorf("in %dD, %.0f%% of the smoke is in the upper half", dim, 100*share)
		}
	}
}

func ballIn3D() *scene.Scene {
	s := scene.New(8, 8, 8)
	s.Domain.Steps = 6
	s.Smoke = scene.BallShape([]float64{0.5, 0.5, 0.5}, 0.3)
	s.Keyframes = []scene.Keyframe{{Step: 6, Weight: 1, Shape: s.Smoke.Clone()}}
	return s
}

func TestTheCanvasTurnsToASilhouettesView(t *testing.T) {
	r := newRig(t, ballIn3D())
	wantFacing := func(view scene.View, right, up [3]float64) {
		t.Helper()
		moved := func(by [3]float64) r2.Vec {
			return r2.Unit(r2.Sub(r.pixel(0.5+by[0]/4, 0.5+by[1]/4, 0.5+by[2]/4), r.pixel(0.5, 0.5, 0.5)))
		}
		var toward [3]float64
		toward[view.Axis()] = 0.25
		offCentre := r2.Norm(r2.Sub(r.pixel(0.5+toward[0], 0.5+toward[1], 0.5+toward[2]), r.pixel(0.5, 0.5, 0.5)))
		r.wantNear("the view from the "+string(view), []float64{moved(right).X, moved(up).Y, offCentre}, 1e-9, 1, -1, 0)
	}
	r.See(0, scene.Front)
	wantFacing(scene.Front, [3]float64{1, 0, 0}, [3]float64{0, 1, 0})
	r.AddView(0)
	wantFacing(scene.SideView, [3]float64{0, 0, -1}, [3]float64{0, 1, 0})
	r.AddView(0)
	wantFacing(scene.Top, [3]float64{1, 0, 0}, [3]float64{0, 0, -1})
}

func TestAnExportPausesTheSolve(t *testing.T) {
	r := newRig(t, discScene())
	r.ToggleSolve()
	r.until("an iteration", func() bool { return r.Solver.Iterations > 0 })
	r.StartExport(t.TempDir(), export.Options{Formats: []export.Format{export.NPY}})
	iterations := r.Solver.Iterations
	r.until("the export end", func() bool { return r.Export.Done })
	if r.Solver.On || r.Solver.Iterations != iterations {
		t.Errorf("the solve went on from iteration %d to %d", iterations, r.Solver.Iterations)
	}
}

func TestMovingAKeyframeNeverShortensItsHold(t *testing.T) {
	s := discScene()
	s.Keyframes[0].Step, s.Keyframes[0].Hold = 2, 3
	for to, fits := range map[int]bool{5: true, 6: false, 8: false, 1: true} {
		if err := document.MoveKeyframe(s, 0, to); (err == nil) != fits || s.Keyframes[0].Hold != 3 {
			t.Errorf("a move to step %d gave %v, and a hold of %d", to, err, s.Keyframes[0].Hold)
		}
	}
}

func TestAFileOpensWithTheViewThatItHad(t *testing.T) {
	folder, path := t.TempDir(), filepath.Join(t.TempDir(), "shot.toml")
	first := rigIn(t, ballIn3D(), folder)
	first.Save(path, nil)
	first.must(first.outcome())
	first.View.Eye.Camera = first.View.Eye.Camera.Orbit(math.Pi/3, 0.2).Magnify(2)
	first.View.Eye.Slice.At, first.View.Field = 0.25, solve.Vorticity
	first.Seek(4)
	first.close(false)

	second := rigIn(t, discScene(), folder)
	second.Open(path, atOnce)
	second.must(second.outcome())
	if v := second.View; v.Eye != first.View.Eye || v.Field != solve.Vorticity || second.Step != 4 {
		t.Errorf("it opened at step %d with %+v", second.Step, v)
	}
	second.Show(Blank(2))
	second.must(discScene().Save(path))
	second.Open(path, atOnce)
	second.must(second.outcome())
	if second.View.Eye != viewport.NewEye() {
		t.Errorf("a 2D scene under the same name opened with %+v", second.View.Eye)
	}
}
