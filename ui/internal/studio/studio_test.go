package studio

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/render/export"
	"backdraft/render/export/report"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

// smokeCenter is the centroid of the smoke on show.
func (r *rig) smokeCenter() []float64 {
	cells := r.Panes()[0].Picture.Frame.Cells
	center, n := make([]float64, 2), cells.Shape[1]
	for i, v := range cells.Data {
		center[0] += float64(v) * (float64(i%n) + 0.5) / float64(n) / cells.Sum()
		center[1] += float64(v) * (float64(i/n) + 0.5) / float64(n) / cells.Sum()
	}
	return center
}

func TestAnEditInMidSolveCarriesOnToTheNewGoal(t *testing.T) {
	s := discScene()
	s.Solve.Iterations = new(15)
	r := newRig(t, s)
	r.ToggleSolve()
	r.until("an improvement", func() bool { return r.Scene().Wind.Table != nil && r.ShowsImprovement() })
	winds, iterations := r.Scene().Wind.Table, r.Solver.Iterations
	r.Solver.On = true // A fast machine may have finished already.
	r.Drag("move", func(s *scene.Scene) error { return s.Keyframes[0].Shape.Move(s.Domain, []float64{-0.15, 0.15}) })
	r.Playing = false
	r.settle()
	if r.Scene().Wind.Table != winds || r.Solver.Iterations != iterations {
		t.Fatal("the old goal's solve went on, or its winds were dropped")
	}
	r.Release()
	r.until("the solve end", func() bool { return r.Solver.Finished })
	r.Seek(8)
	r.settle()
	r.wantNear("the smoke's centre", r.smokeCenter(), 0.03, 0.4, 0.65)
	if losses := r.Solver.Losses; losses[iterations].Stretch == losses[iterations-1].Stretch {
		t.Error("the two goals' losses are drawn as one line")
	}
}

func TestASolvesLoopEndsOnItsKeyframe(t *testing.T) {
	r := newRig(t, discScene())
	r.ToggleSolve()
	r.until("the loop", func() bool { return r.Step > 0 })
	r.drag(Held{}, r.pixel(0.8, 0.8))
	if k := r.Scene().Keyframes; len(k) != 1 || k[0].Shape.Values == nil || r.Step != 8 || r.Playing {
		t.Fatalf("painting during the loop left step %d and keyframes %+v", r.Step, k)
	}
	r.Solver.On = false
	r.Seek(0)
	r.ToggleSolve()
	r.ToggleSolve()
	r.until("the window fall idle", func() bool { return !r.Busy() && r.Due().IsZero() })
	if r.Step != 8 {
		t.Errorf("pausing left the playhead at %d", r.Step)
	}
}

func TestASolveWithNoGoalSaysWhy(t *testing.T) {
	r := newRig(t, scene.New(16, 16))
	r.ToggleSolve()
	r.until("the refusal", func() bool { return r.Notice.Fault })
	if r.Solver.On || r.Playing || !strings.Contains(r.Notice.Text, "goal") {
		t.Errorf("solving %v, playing %v, saying %q", r.Solver.On, r.Playing, r.Notice.Text)
	}
}

func spinningScene() *scene.Scene {
	s := discScene()
	s.Vortices = []scene.Vortex{{Center: []float64{0.5, 0.5}, Strength: 0.1, Radius: 0.12}}
	return s
}

func TestEveryFieldCanBeScrubbed(t *testing.T) {
	s := spinningScene()
	s.Obstacles = []scene.Shape{*scene.BallShape([]float64{0.85, 0.85}, 0.1)}
	r := newRig(t, s)
	if summary, _ := r.Summary(); summary != nil {
		t.Error("a scene at step 0 was simulated unasked")
	}
	r.View.Probe = []float64{0.7, 0.5}
	for _, info := range render.Fields(2) {
		r.View.Field = info.Field
		r.Seek(5)
		r.settle()
		pane := r.Panes()[0]
		if want := map[bool]int{false: 5, true: 8}[info.Field == solve.Target]; pane.Empty() || pane.Picture.Frame.Step != want {
			t.Errorf("%s shows step %d, empty %v", info.Field, pane.Picture.Frame.Step, pane.Empty())
		}
		if current, standIns, all := r.Ready(); !all && (len(current) != 9 || len(standIns) != 0) {
			t.Errorf("%s has %d frames ready, and %d standing in", info.Field, len(current), len(standIns))
		}
	}
	r.View.Field = solve.Velocity
	r.settle()
	if series := r.ProbeSeries()[0]; len(series.Steps) != 9 || slices.Min(series.Values[1]) < 0.2 {
		t.Errorf("right of an anticlockwise vortex, the probe reads %v", series.Values)
	}
}

func TestAnExportCanBeCancelledAndRunAgain(t *testing.T) {
	r, dir := newRig(t, spinningScene()), t.TempDir()
	r.StartExport(dir, export.Options{Formats: []export.Format{export.PNG}})
	r.Escape()
	r.StartExport(dir, export.Options{Formats: []export.Format{export.NPY}, Every: 4})
	r.settle()
	files, _ := filepath.Glob(filepath.Join(dir, "smoke", "*"))
	if !r.Export.Done || len(files) != 3 || filepath.Base(files[2]) != "0008.npy" {
		t.Errorf("done %v, with %v", r.Export.Done, files)
	}
	figures, err := report.Read(dir)
	if r.must(err); figures.Status != report.Done || len(figures.Keyframes) != 1 || !(figures.Keyframes[0].IoU > 0) {
		t.Errorf("the report is %+v", figures)
	}
}

func TestWorkIsOfferedBackUntilItIsSaved(t *testing.T) {
	folder := t.TempDir()
	r := rigIn(t, scene.New(32, 32), folder)
	r.drag(Held{}, r.pixel(0.5, 0.5))
	painted := r.layer(document.Smoke).Volume
	r.close(true)

	r = rigIn(t, scene.New(16, 16), folder)
	if len(r.Orphans) != 1 {
		t.Fatalf("%d drafts were offered", len(r.Orphans))
	}
	r.Recover(r.Orphans[0], atOnce)
	r.must(r.outcome())
	if got := r.layer(document.Smoke).Volume; got != painted || !r.Doc.Unsaved() {
		t.Errorf("recovered a volume of %g, want %g", got, painted)
	}
	path := filepath.Join(t.TempDir(), "kept.toml")
	r.Save(path, nil)
	r.must(r.outcome())
	r.close(true)

	r = rigIn(t, scene.New(16, 16), folder)
	if left, _ := os.ReadDir(filepath.Join(folder, "drafts")); len(left) != 0 || !slices.Equal(r.Prefs.Recent, []string{path}) {
		t.Errorf("drafts %v, recent files %v", left, r.Prefs.Recent)
	}
}

func TestNothingGrowsOverAHundredChangesOfScene(t *testing.T) {
	r := newRig(t, scene.New(16, 16))
	measure := func(from, to int) (objects, goroutines int, heap uint64) {
		for i := from; i < to; i++ {
			s := spinningScene()
			s.Domain.Cells = []int{12 + i%40, 12 + i/3}
			if i%10 == 0 {
				s = scene.New(8+i/10, 9, 8)
				s.Domain.Steps, s.Rings = 2, []scene.Ring{scene.NewRing(0.5, 0.4, 0.4)}
			}
			r.Show(document.New(s, "test", ""))
			r.View.Field = solve.Velocity
			r.settle()
		}
		r.Show(document.New(scene.New(16, 16), "test", ""))
		r.settle()
		for _, device := range r.devices {
			objects += device.Objects()
		}
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return objects, runtime.NumGoroutine(), stats.HeapAlloc
	}
	objects, goroutines, heap := measure(0, 12)
	moreObjects, moreGoroutines, moreHeap := measure(12, 112)
	if moreObjects > objects || moreGoroutines > goroutines || moreHeap > heap+1<<20 {
		t.Errorf("GL objects went from %d to %d, goroutines from %d to %d, and the heap from %d to %d bytes",
			objects, moreObjects, goroutines, moreGoroutines, heap, moreHeap)
	}
}
