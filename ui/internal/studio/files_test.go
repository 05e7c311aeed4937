package studio

import (
	"fmt"
	"path/filepath"
	"testing"
	"time"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
	"backdraft/ui/internal/worker"
)

func TestSavesEndInOrderAndLaterEditsStayUnsaved(t *testing.T) {
	r, dir := newRig(t, discScene()), t.TempDir()
	steps := func(n int) { r.Edit("steps", func(s *scene.Scene) error { return document.SetSteps(s, n) }) }
	for _, n := range []int{9, 10, 11} {
		steps(n)
		r.Save(filepath.Join(dir, fmt.Sprint(n, ".toml")), nil)
	}
	steps(12)
	followed := false
	r.Save(filepath.Join(dir, "9.toml", "under a file.toml"), func() { followed = true })
	if r.outcome() == nil || followed || !r.Doc.Unsaved() || r.Doc.Name() != "11.toml" {
		t.Errorf("a failed save went on (%v), or left %s with unsaved %v", followed, r.Doc.Name(), r.Doc.Unsaved())
	}
	r.Open(filepath.Join(dir, "10.toml"), atOnce)
	if r.Escape(); r.outcome() != nil || r.Scene().Domain.Steps != 12 {
		t.Error("a cancelled opening replaced the scene")
	}
	r.Open(filepath.Join(dir, "10.toml"), atOnce)
	if r.must(r.outcome()); r.Scene().Domain.Steps != 10 {
		t.Errorf("the second save holds %d steps", r.Scene().Domain.Steps)
	}
}

func TestTheClockTicksWhileTheSolverIsSilent(t *testing.T) {
	r := newRig(t, discScene())
	r.workers.solver.Start(func(job worker.Job) error { <-job.Done(); return nil }, func(error) {})
	r.ToggleSolve()
	r.Playing = false
	r.Update(time.Now())
	if due := r.Due(); due.IsZero() || due.Sub(r.now) > time.Second || !r.Update(due) {
		t.Errorf("the window is next woken at %v, or is not drawn then", due)
	}
}
