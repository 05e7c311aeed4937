//go:build !nogui

package ui

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"backdraft/ui/internal/studio"
)

const (
	benchSolveTime = 20 * time.Second
	benchIdleTime  = 5 * time.Second
)

// Timing is what Bench measures. A frame's time runs from the window's waking to its swap of buffers.
type Timing struct {
	Renderer                string  `json:"renderer"`
	Window                  [2]int  `json:"window"`
	Cells                   []int   `json:"cells"`
	Frames                  int     `json:"frames"`
	SolveSeconds            float64 `json:"solve_seconds"`
	Iterations              int     `json:"iterations"`
	FrameMedianMs           float64 `json:"frame_median_ms"`
	FrameP95Ms              float64 `json:"frame_p95_ms"`
	FrameWorstMs            float64 `json:"frame_worst_ms"`
	FirstImprovementSeconds float64 `json:"first_improvement_seconds"`
	IdleCPUPercent          float64 `json:"idle_cpu_percent"` // of one core
}

// Bench opens the window, times its frames while it solves morph at 256², and then measures it at rest.
// cpuTime gives the processor time that the process has used.
func Bench(ctx context.Context, cpuTime func() time.Duration) (t Timing, err error) {
	doc, err := studio.Read("morph", "domain.cells=[256,256]", "domain.steps=100", "domain.dt=0.01", "keyframe.0.step=100")
	if err != nil {
		return t, err
	}
	folder, err := os.MkdirTemp("", "backdraft-bench-")
	if err != nil {
		return t, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	w, err := open(doc, folder)
	if err != nil {
		return t, err
	}
	defer func() { err = errors.Join(err, w.close()) }()
	t.Renderer, t.Cells = w.native.renderer, doc.Scene().Domain.Cells
	t.Window[0], t.Window[1] = w.native.GetFramebufferSize()
	runWhile := func(going func() bool, drew func(time.Duration)) {
		for going() && !w.quit && ctx.Err() == nil {
			if took := w.step(time.Now().Add(time.Second / 2)); took > 0 {
				drew(took)
			}
		}
	}
	unsettled := func() bool { return w.Busy() || !w.due.IsZero() }
	runWhile(unsettled, func(time.Duration) {})

	var frames []float64
	start := time.Now()
	w.Demonstrate()
	runWhile(func() bool {
		return w.Solver.On && (time.Since(start) < benchSolveTime || t.FirstImprovementSeconds == 0)
	}, func(took time.Duration) {
		frames = append(frames, 1000*took.Seconds())
		if t.FirstImprovementSeconds == 0 && w.ShowsImprovement() {
			t.FirstImprovementSeconds = time.Since(start).Seconds()
		}
	})
	if w.Notice.Fault {
		return t, fmt.Errorf("the solve failed: %s", w.Notice.Text)
	}
	if w.quit || len(frames) == 0 {
		return t, errors.Join(ctx.Err(), errors.New("the window was closed before it had been timed"))
	}
	slices.Sort(frames)
	t.Frames, t.SolveSeconds, t.Iterations = len(frames), time.Since(start).Seconds(), w.Solver.Iterations
	t.FrameMedianMs, t.FrameP95Ms = stat.Quantile(0.5, stat.Empirical, frames, nil), stat.Quantile(0.95, stat.Empirical, frames, nil)
	t.FrameWorstMs = frames[len(frames)-1]

	if w.Solver.On {
		w.ToggleSolve()
	}
	w.Seek(doc.Scene().Domain.Steps)
	w.update()
	runWhile(unsettled, func(time.Duration) {})
	start, used := time.Now(), cpuTime()
	runWhile(func() bool { return time.Since(start) < benchIdleTime }, func(time.Duration) {})
	t.IdleCPUPercent = 100 * (cpuTime() - used).Seconds() / time.Since(start).Seconds()
	return t, ctx.Err()
}
