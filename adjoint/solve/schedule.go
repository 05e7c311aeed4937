package solve

import (
	"math"
	"slices"

	"backdraft/adjoint/internal/plan"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// shaping is how a stage scales the unknowns: see control.Setting.
type shaping struct{ Detail, Late, From float64 }

// stage is one descent, on one level.
type stage struct {
	Fidelity   fidelity
	Shaping    shaping
	Iterations int
	Reseed     bool     // afterwards, move the weakest guessed vortices
	Shake      int      // unless 0, the seed of the random winds that it starts with
	Repeats    int      // how often in all it may run, each time from its own result
	Reached    *float64 // the loss at which it last ended
}

// coarse returns a level with about this many cells along the longest side, and steps longer in proportion.
// It reports false if that is too coarse for the scene's vortices, or not much coarser than the scene.
func (p *problem) coarse(side int) (fidelity, bool) {
	s, f := p.scene, p.own()
	shrink := float64(side) / float64(slices.Max(s.Domain.Cells))
	box := lattice.Box(s.Domain.Cells).Scaled(shrink, 1)
	h := s.Domain.Width / float64(box[0])
	tooFine := slices.ContainsFunc(s.Vortices, func(v scene.Vortex) bool { return v.Radius < leastVortexCells*h }) ||
		slices.ContainsFunc(s.Rings, func(r scene.Ring) bool { return r.Core < leastRingCells*h }) || leastDesigned(s) < leastObstacleCells*h
	if shrink > largestShrink || slices.Min(box) < fewestCells || tooFine {
		return f, false
	}
	// Each goal should still fall on a step.
	steps, common := p.goalSteps(), 0
	for _, step := range steps {
		for rest := step; rest > 0; {
			common, rest = rest, common%rest
		}
	}
	stride := min(1/shrink, max(float64(steps[len(steps)-1])/fewestSteps, 1))
	if f.Cells, f.Stride = box, stride; common > 1 || s.Footage != nil {
		f.Stride = float64(common) / math.Ceil(float64(common)/stride-1e-9)
	}
	return f, true
}

// levels lists the coarse levels that suit the scene, coarsest first, and then its own.
func (p *problem) levels() (levels []fidelity) {
	side := coarsestSide2D
	if p.scene.Domain.Dim() == 3 {
		side = coarsestSide3D
	}
	for ; side < slices.Max(p.scene.Domain.Cells); side *= 2 {
		if f, ok := p.coarse(side); ok {
			levels = append(levels, f)
		}
	}
	return append(levels, p.own())
}

// schedule lists the stages that come before the last, which is on the scene's own grid.
func (p *problem) schedule() (stages []stage) {
	s, levels := p.scene, p.levels()
	if s.Footage != nil {
		return p.footageSchedule(levels)
	}
	if s.Varies(scene.VaryObstacleShape) && len(plan.Ends(s)) == 0 {
		return p.designSchedule()
	}
	if !slices.ContainsFunc(s.Keyframes, func(k scene.Keyframe) bool { return k.Shape != nil }) {
		for _, f := range levels[:len(levels)-1] {
			stages = append(stages, stage{Fidelity: f, Shaping: shaping{Detail: float64(slices.Max(f.Cells)) / cellsPerDetail}, Iterations: plainIterations})
		}
		return stages
	}
	longest, ladder := slices.Max(s.Domain.Extent()), rungs
	if s.Varies(scene.VaryWind) && plan.Distance(s) > blurReach*rungs[0].blur {
		ladder = append([]rung{farRung}, rungs...)
	}
	for _, rung := range ladder {
		if s.Domain.Dim() == 3 {
			rung.side, rung.iterations = rung.side*3/4, rung.iterations/2
		}
		f := levels[0]
		for _, finer := range levels {
			if slices.Max(finer.Cells) <= rung.side+1 {
				f = finer
			}
		}
		if f.Blur = rung.blur * longest; f.Blur > 0.5*s.Domain.CellSize() {
			stages = append(stages, stage{Fidelity: f, Shaping: rung.shaping, Iterations: rung.iterations})
			if last := &stages[len(stages)-1]; s.Varies(scene.VaryObstacleShape) {
				last.Iterations, last.Repeats = designIterations, rung.iterations/designIterations
			}
		}
	}
	return stages
}

// footageSchedule fits the first few frames, and then adds frames and cells.
func (p *problem) footageSchedule(levels []fidelity) (stages []stage) {
	s, longest := p.scene, slices.Max(p.scene.Domain.Extent())
	add := func(level, frames, iterations int, blur float64, reseed bool) {
		f := levels[min(level, len(levels)-1)]
		f.Frames, f.Blur = min(frames, p.fitted()), blur*longest/float64(slices.Max(f.Cells))
		stages = append(stages, stage{Fidelity: f, Shaping: shaping{Detail: float64(slices.Max(f.Cells)) / footageCellsPerDetail}, Iterations: iterations, Reseed: reseed})
	}
	first := 0
	if s.Solve.Guess > 0 {
		first = max(slices.IndexFunc(levels, func(f fidelity) bool { return slices.Max(f.Cells) >= guessSide }), 0)
		for range guessRounds {
			add(first, firstFrames, footageIterations, guessBlur, true)
		}
	}
	add(first, firstFrames, firstFramesIterations, 1, false)
	for frames, level := 2*firstFrames, first; frames < p.fitted() || level < len(levels)-1; frames, level = 2*frames, level+1 {
		add(level, frames, footageIterations, 1, s.Solve.Guess > 0 && level <= first+1)
	}
	return stages
}

// round returns a stage on the scene's own grid, which goes on until it stalls.
func (p *problem) round(number int) stage {
	return stage{Fidelity: p.own(), Shaping: roundShapings[number%len(roundShapings)], Iterations: math.MaxInt32}
}
