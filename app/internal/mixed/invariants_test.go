package mixed

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// invariant is something that holds in every scene that lacks some traits.
type invariant struct {
	name    string
	without Trait
	steps   int  // the most that it runs for, where rounding would grow or the work is dear; 0 for all
	dear    bool // it is checked for every third seed
	limit   float64
	measure func(t *trial) float64 // how far the scene is from it
}

var invariants = []invariant{
	{name: "divergence", limit: 2e-3, measure: divergence},
	{name: "smoke range", limit: 1e-3, measure: smokeOutOfRange},
	{name: "smoke amount", limit: 1e-3, measure: func(t *trial) float64 { return *t.run().VolumeError }},
	{name: "energy", without: Works, limit: 0.01, measure: energyOverFirst},
	{name: "energy by single steps", without: Works, limit: 0.01, measure: energyGained},
	{name: "uniform smoke", without: ChangesSmoke, limit: 1e-3, measure: unevenness},
	{name: "mirrored by outlines", without: Random, steps: 12, limit: 0.01, measure: func(t *trial) float64 { return mirrorGap(t).velocity }},
	{name: "mirrored velocity", without: Random | Outlined, steps: 12, limit: 2e-3, measure: func(t *trial) float64 { return mirrorGap(t).velocity }},
	{name: "shifted velocity", without: Random, steps: 12, limit: 2e-3, measure: func(t *trial) float64 { return shiftGap(t).velocity }},
	// The smoke's volume is kept in windows that are fixed to the grid.
	{name: "mirrored smoke", without: Random, steps: 12, limit: 0.03, measure: func(t *trial) float64 { return mirrorGap(t).smoke }},
	{name: "shifted smoke", without: Random, steps: 2, limit: 0.03, measure: func(t *trial) float64 { return shiftGap(t).smoke }},
	{name: "saved scene", steps: 4, measure: savedGap},
	{name: "replay of a solve", steps: 4, dear: true, limit: 1e-4, measure: replayGap},
	{name: "replay of a follow", steps: 4, dear: true, limit: 0, measure: followGap},
	{name: "resumed solve", steps: 4, dear: true, limit: 0.01, measure: resumedSolveGap},
	{name: "resumed refinement", steps: 14, dear: true, measure: resumedRefinementGap},
}

// divergence is the most that any step's cells gain or lose, over the size of the velocity.
func divergence(t *trial) (worst float64) {
	run := t.run()
	box := lattice.Box(run.scene.Domain.Cells)
	jets := slices.ContainsFunc(run.scene.Obstacles, func(o scene.Shape) bool { return o.Body.Jets != nil })
	for step, faces := range run.velocity {
		outflow, norm := make([]float32, box.Count()), 0.0
		for axis, component := range faces {
			counts := slices.Clone(box)
			counts[axis]++
			for cell, at := range box.All() {
				face := at[0] + counts[0]*(at[1]+counts[1]*at[2])
				outflow[cell] += component.Data[face+counts.Stride(axis)] - component.Data[face]
			}
			norm += lattice.Dot(component.Data, component.Data)
		}
		for cell := 0; run.solid != nil && cell < len(outflow); cell++ {
			if jets && run.solid[min(step, len(run.solid)-1)].Data[cell] == 1 {
				outflow[cell] = 0 // A jet's fluid comes from within its obstacle.
			}
		}
		for _, o := range run.scene.Obstacles {
			if !o.Moves() {
				continue
			}
			// Inside a body that changes its shape, the velocity is the body's own and not the fluid's.
			cover, err := run.scene.CoverOn(o.At(float64(step)*run.scene.Domain.Dt), box)
			if err != nil {
				t.Fatal(err)
			}
			for cell, covered := range cover.Data {
				if covered > 0 {
					outflow[cell] = 0
				}
			}
		}
		worst = max(worst, math.Sqrt(lattice.Dot(outflow, outflow)/max(norm, 1e-12)))
	}
	return worst
}

// smokeOutOfRange is how far the smoke goes below zero, or above what there was at first and all that any cell could have been given.
func smokeOutOfRange(t *trial) (worst float64) {
	run := t.run()
	lasting := run.scene.Clone()
	lasting.Smoke, lasting.Domain.Fade, lasting.Domain.FadeCurve = nil, 0, nil
	most := 1.0
	for _, source := range run.scene.Sources {
		lasting.Sources = []scene.Source{source}
		lasting.Sources[0].Shape = scene.BallShape(make([]float64, t.Dim), 10)
		supply, err := lasting.SupplyOn(t.Steps, lasting.Domain.Cells)
		t.must(err)
		most += float64(slices.Max(supply.Data))
	}
	for _, smoke := range run.smoke {
		worst = max(worst, -float64(slices.Min(smoke.Data)), float64(slices.Max(smoke.Data))-most)
	}
	return worst
}

func energyOverFirst(t *trial) float64 { return slices.Max(t.run().Energy)/t.run().Energy[0] - 1 }

// energyGained is the most that the energy rises above its lowest so far, over what it began with.
// It has no long map, whose restarts give back what the single steps between them have blurred.
func energyGained(t *trial) (worst float64) {
	energy := t.run("method.long=1").Energy
	least := energy[0]
	for _, now := range energy {
		least = min(least, now)
		worst = max(worst, (now-least)/energy[0])
	}
	return worst
}

// unevenness is how far smoke that fills the box strays from 1, in the cells that are all fluid.
func unevenness(t *trial) (worst float64) {
	run := t.run("smoke.ball={center=" + make(numbers, t.Dim).String() + ", radius=10}")
	for i, smoke := range run.smoke {
		for cell, v := range smoke.Data {
			if run.solid == nil || run.solid[min(i, len(run.solid)-1)].Data[cell] == 0 {
				worst = max(worst, math.Abs(float64(v)-1))
			}
		}
	}
	return worst
}

func mirrorGap(t *trial) gaps {
	image := *t
	image.Mirrored = true
	run, axis := t.run(), t.MirrorAxis()
	return run.gap(image.run(), func(at [3]int, counts lattice.Box, component int) ([3]int, float32) {
		at[axis] = counts[axis] - 1 - at[axis]
		if component == axis {
			return at, -1
		}
		return at, 1
	})
}

func shiftGap(t *trial) gaps {
	shifted := *t
	shifted.Shifted = true
	run := t.run()
	return run.gap(shifted.run(), func(at [3]int, _ lattice.Box, _ int) ([3]int, float32) {
		for axis, periodic := range run.scene.Boundary.Periodic(t.Dim) {
			if periodic {
				at[axis] = (at[axis] + Shift) % run.scene.Domain.Cells[axis]
			}
		}
		return at, 1
	})
}

// reopened is a scene after it has been saved and opened.
func (t *trial) reopened(s *scene.Scene) *scene.Scene {
	path := filepath.Join(t.TempDir(), "scene.toml")
	t.must(s.Save(path))
	opened, err := scene.Load(path)
	t.must(err)
	return opened
}

func savedGap(t *trial) float64 {
	s := t.scene()
	return float64(len(t.reopened(s).Fingerprint().Changes(s.Fingerprint())))
}

// toSolve is the scene with a short solve for its winds.
func (t *trial) toSolve() *scene.Scene {
	return t.scene("wind.count=40", "solve.start=zero", "solve.iterations=3")
}

// replayGap compares a solve's own frames and its least loss with a run of the scene that it saves.
func replayGap(t *trial) float64 {
	own := &run{scene: t.toSolve()}
	result, err := solve.Solve(t.Context(), t.device, own.scene, solve.Options{Replay: new(own.options())})
	t.must(err)
	own.Summary, err = result.Replay(t.Context(), t.device, own.options())
	t.must(err)
	again := t.replay(t.reopened(result.Scene))
	return max(own.gap(again, unmoved).worst(), math.Abs(again.Loss/own.Loss-1))
}

// followGap compares the loss that a horizon ends with to that of the scene that it saves. The figure is fed, and turns.
func followGap(t *trial) float64 {
	s := t.scene("wind.count=40", "solve.iterations=2", "method.long=3", "keyframe=[]",
		`follow=[{text="T", size=0.5, feed=3, fps=100, path=[{time=0}, {time=1, angle=90}]}]`)
	result, err := solve.Solve(t.Context(), t.device, s, solve.Options{})
	t.must(err)
	return math.Abs(t.replay(t.reopened(result.Scene)).Loss/result.Iterations[len(result.Iterations)-1].Loss - 1)
}

// resumedSolveGap is not zero, since a checkpoint holds the search in single precision.
func resumedSolveGap(t *trial) float64 {
	s := t.toSolve()
	whole, err := solve.Solve(t.Context(), t.device, s, solve.Options{})
	t.must(err)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var checkpoint []byte
	_, err = solve.Solve(ctx, t.device, s, solve.Options{
		Save:     func(data []byte) error { checkpoint = data; return nil },
		Improved: func(solve.Iteration, *scene.Scene) { stop() },
	})
	if !errors.Is(err, context.Canceled) {
		t.must(err)
	}
	resumed, err := solve.Solve(t.Context(), t.device, s, solve.Options{Resume: checkpoint})
	t.must(err)
	return math.Abs(t.replay(resumed.Scene).Loss/t.replay(whole.Scene).Loss - 1)
}

func resumedRefinementGap(t *trial) float64 {
	how, wentOn := solve.Refinement{Scale: 4 - t.Dim, Detail: 1, Journal: t.TempDir()}, false
	how.Resumed = func(int) { wentOn = true }
	fine, err := how.Scene(t.scene())
	t.must(err)
	whole, resumed := &run{scene: fine}, &run{scene: fine}
	// The journal has its first bookmark at the first restart of the long map, and that is where the second run goes on from.
	_, err = solve.Refine(t.Context(), t.device, t.scene(), how, whole.options())
	t.must(err)
	_, err = solve.Refine(t.Context(), t.device, t.scene(), how, resumed.options())
	t.must(err)
	if !wentOn {
		t.must(errors.New("the refinement began again"))
	}
	return whole.gap(resumed, unmoved).worst()
}

// motion says where a cell or a face of one run lies in another, and by what its value is multiplied. The smoke's component is −1.
type motion func(at [3]int, counts lattice.Box, component int) (there [3]int, sign float32)

func unmoved(at [3]int, _ lattice.Box, _ int) ([3]int, float32) { return at, 1 }

// gaps are the relative differences between two runs at their last step.
type gaps struct{ smoke, velocity float64 }

func (g gaps) worst() float64 { return max(g.smoke, g.velocity) }

func (r *run) gap(other *run, move motion) gaps {
	var misses, norms [2]float64
	add := func(part int, a, b *array.Array, component int) {
		counts := lattice.Box(slices.Clone(r.scene.Domain.Cells))
		if component >= 0 {
			counts[component]++
		}
		channels := len(a.Data) / counts.Count()
		for index, at := range counts.All() {
			at, sign := move(at, counts, component)
			there := at[0] + counts[0]*(at[1]+counts[1]*at[2])
			for i, v := range a.Data[index*channels:][:channels] {
				misses[part] += math.Pow(float64(v-sign*b.Data[there*channels+i]), 2)
				norms[part] += math.Pow(float64(v), 2)
			}
		}
	}
	last := len(r.smoke) - 1
	add(0, r.smoke[last], other.smoke[last], -1)
	for axis, component := range r.velocity[last] {
		add(1, component, other.velocity[last][axis], axis)
	}
	return gaps{math.Sqrt(misses[0] / norms[0]), math.Sqrt(misses[1] / norms[1])}
}
