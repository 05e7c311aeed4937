package studio

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/render/export"
	"backdraft/render/export/report"
	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

func iou(a, b *array.Array) float64 {
	var both, either float64
	for i, v := range a.Data {
		if v > 0.5 && b.Data[i] > 0.5 {
			both++
		}
		if v > 0.5 || b.Data[i] > 0.5 {
			either++
		}
	}
	return both / either
}

func TestAnEarlyPauseSavesAndExportsWhatWasOnShow(t *testing.T) {
	s := discScene()
	s.Domain.Cells, s.Domain.Steps, s.Keyframes[0].Step, s.Wind.Count = []int{96, 96}, 12, 12, 200
	r, dir := newRig(t, s), t.TempDir()
	target := r.layer(document.Keyframe).Cells
	r.ToggleSolve()
	r.until("a coarse result", func() bool { return r.Solver.Iterations >= 3 && r.Solver.preview != nil })
	shown, _ := r.Solver.preview.Nearest(12)
	want := iou(array.Resample(shown.Cells, s.Domain.Cells), target)
	if r.ToggleSolve(); !solve.NeedsCarry(r.Scene()) {
		t.Fatal("the solve had reached the scene's own grid, so this shows nothing")
	}
	r.Save(filepath.Join(dir, "paused.toml"), nil)
	r.StartExport(dir, export.Options{Formats: []export.Format{export.NPY}, Every: 12})
	r.settle()

	saved, err := scene.Load(filepath.Join(dir, "paused.toml"))
	r.must(err)
	if solve.NeedsCarry(saved) || solve.NeedsCarry(r.Scene()) || r.Doc.Unsaved() {
		t.Errorf("the file or the scene still has the coarse winds, or there is unsaved work (%v)", r.Doc.Unsaved())
	}
	figures, err := report.Read(dir)
	r.must(err)
	paused := iou(r.Panes()[0].Picture.Frame.Cells, target)
	r.wantNear("the IoU paused and exported", []float64{paused, float64(figures.Keyframes[0].IoU)}, 0.05, want, want)
}

func TestAnExportHasItsFinalResolution(t *testing.T) {
	r, dir := newRig(t, spinningScene()), t.TempDir()
	r.StartExport(dir, export.Options{Formats: []export.Format{export.NPY}, Every: 8, Refine: &solve.Refinement{Scale: 2}})
	r.settle()
	data, err := os.ReadFile(filepath.Join(dir, "smoke", "0008.npy"))
	if r.must(err); !strings.Contains(string(data[:128]), "(48, 48)") {
		t.Errorf("the last frame starts %q", data[:128])
	}
}

func TestTheGradientCheckIsOfTheSceneAsItIs(t *testing.T) {
	r := newRig(t, discScene())
	r.StartCheck(false)
	r.settle()
	if got := r.Check.Results; len(got) != 1 || len(got[0].Differences) < 3 || !(got[0].Apart() < 0.2) {
		t.Fatalf("the check gave %+v", got)
	}
	if r.drag(Held{}, r.pixel(0.1, 0.1)); r.Check.Results != nil {
		t.Error("the check outlived an edit")
	}
}
