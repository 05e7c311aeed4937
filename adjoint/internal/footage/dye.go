package footage

import (
	"slices"

	"backdraft/adjoint/internal/phase"
	"backdraft/adjoint/internal/problem"
)

// The loss of the first few frames has one valley. Frames and cells are added from there.
const (
	firstFrames    = 3
	iterations     = 25 // on each level
	cellsPerDetail = 12 // a level's cells to the shortest half wave that it changes freely

	guessRounds = 4   // of moving the weakest guessed vortices
	guessSide   = 60  // cells that a guessed vortex needs
	guessBlur   = 1.5 // in cells, so that a guess feels a vortex that is some way off
)

// dyePhases fits the first few frames, and then twice as many on each finer level.
func dyePhases(p *problem.Problem) []phase.Phase {
	s, grids, fitted := p.Scene, phase.Grids(p), len(p.Dye.Fitted)
	var levels []phase.Level
	add := func(grid, frames int, blur float64, moveGuesses bool) {
		f := grids[min(grid, len(grids)-1)]
		side := float64(slices.Max(f.Cells))
		f.Blur = blur * slices.Max(s.Domain.Extent()) / side
		if frames < fitted {
			f.Until = (frames - 1) * s.Footage.Every
		}
		l := phase.Level{Fidelity: f, Shaping: problem.Shaping{Detail: side / cellsPerDetail}, Iterations: iterations}
		if moveGuesses {
			l.Finish = p.MoveWeakest
		}
		levels = append(levels, l)
	}
	first, guessed := 0, s.Solve.Guess > 0
	if guessed {
		first = max(slices.IndexFunc(grids, func(f problem.Fidelity) bool { return slices.Max(f.Cells) >= guessSide }), 0)
		for range guessRounds {
			add(first, firstFrames, guessBlur, true)
		}
	}
	add(first, firstFrames, 1, false)
	for frames, grid := 2*firstFrames, first; frames < fitted || grid < len(grids)-1; frames, grid = 2*frames, grid+1 {
		add(grid, frames, 1, guessed && grid <= first+1)
	}
	// Footage must fit far more closely than a shape, to predict.
	polish := phase.Polish{Shaping: phase.AllWinds, Stop: phase.Stop{Span: 5, Gain: 0.03, Visible: 0.0002}}
	return slices.Concat([]phase.Phase{phase.Start{}}, phase.Ladder(levels...), []phase.Phase{polish, phase.Persist{}})
}
