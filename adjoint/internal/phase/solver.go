// Package phase runs a solve as a list of phases, such as a first guess, a coarse level or a horizon.
// What differs between kinds of scene is which list they get. A checkpoint is a place in that list.
package phase

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"backdraft/adjoint/internal/advice"
	"backdraft/adjoint/internal/descent"
	"backdraft/adjoint/internal/plan"
	"backdraft/adjoint/internal/problem"
	"backdraft/adjoint/internal/replay"
	"backdraft/sim/scene"
)

// Phase is one way to improve a solve's result.
type Phase interface {
	// Run goes on from the solver's Place, and returns nil once the phase is over or has nothing to do.
	// It returns ErrLimit if one of the scene's limits stops it, so that a solve with higher limits goes on from there.
	Run(ctx context.Context, v *Solver) error
}

// ErrLimit ends a solve before the end of its list, and is no failure.
var ErrLimit = errors.New("a limit has been reached")

// Solver is a solve under way.
type Solver struct {
	*problem.Problem
	*Progress
	Options Options
	// Result, unless nil, gives the best scene for a phase that holds its result itself.
	Result func() *scene.Scene
	// Keep, unless nil, gives what the present phase wants in the checkpoint, as Place.Private.
	Keep func() ([]byte, error)
	// Warnings are those that the phases have for the user.
	Warnings []string
	// Recording is the replay of the best result, or nil if no pass kept one.
	Recording *replay.Recording

	canPlan   bool            // the list has a first guess
	search    *descent.Search // of the present lap, once it has begun
	preview   []replay.Frame
	candidate *replay.Recording // of the latest pass that kept one
	said      string            // the latest status
	began     time.Time         // as if every resume had been one run
	nextSave  time.Time
}

// NewSolver begins a solve that was asked for at some time, or goes on from Options.Resume.
func NewSolver(p *problem.Problem, phases []Phase, options Options, began time.Time) (v *Solver, err error) {
	v = &Solver{Problem: p, Options: options, Progress: &Progress{Fingerprint: p.Scene.Fingerprint()}}
	if options.Resume != nil {
		if v.Progress, err = decode(options.Resume, p.Scene, phases); err != nil {
			return nil, err
		}
	}
	v.began = began.Add(-time.Duration(v.Seconds * float64(time.Second)))
	v.canPlan = slices.ContainsFunc(phases, func(each Phase) bool { return each == Guess{plan.Full} })
	return v, p.Pin()
}

// Run takes the phases in turn, makes sure of the result on the scene's own grid, and saves a last checkpoint.
func (v *Solver) Run(ctx context.Context, phases []Phase) error {
	err := v.SaveIfDue()
	for err == nil && v.Phase < len(phases) {
		err = phases[v.Phase].Run(ctx, v)
		if err == nil {
			v.Place, v.search = Place{Phase: v.Phase + 1}, nil
		}
	}
	if err == nil || errors.Is(err, ErrLimit) {
		_, err = v.prove(ctx, true)
	}
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		err = ctx.Err()
	}
	return cmp.Or(err, v.save())
}

// Shortfalls says, of a solve that has ended, which goals it is far from and what to try.
func (v *Solver) Shortfalls() []string {
	if v.Best == nil {
		return v.Warnings
	}
	ending := advice.Ending{
		Scene: v.Scene, Solved: v.BestScene(), Misses: v.Best.Misses, Residual: v.Best.Residual, Iterations: len(v.Iterations), Late: v.Late(),
	}
	if len(v.Iterations) > 1 {
		first := v.Iterations[0].Loss
		ending.Stuck = first > v.Floor && !v.gained(first, v.Best.Loss, usefulLap)
	}
	return append(v.Warnings, ending.Shortfalls()...)
}

func (v *Solver) elapsed() float64 { return time.Since(v.began).Seconds() }

// Late reports whether solve.seconds have passed.
func (v *Solver) Late() bool {
	return v.Scene.Solve.Seconds != nil && v.elapsed() >= *v.Scene.Solve.Seconds
}

// spent reports whether the limit on iterations or on the residual has been reached.
func (v *Solver) spent() bool {
	limits := v.Scene.Solve
	return limits.Iterations != nil && len(v.Iterations) >= *limits.Iterations ||
		limits.Residual != nil && v.Best != nil && v.Best.Residual <= *limits.Residual
}

// limited reports whether the user has said when to stop, and so wants small gains too.
func (v *Solver) limited() bool {
	limits := v.Scene.Solve
	return limits.Iterations != nil || limits.Seconds != nil || limits.Residual != nil
}

// gained reports whether the loss has fallen from one value to another by more than a share.
func (v *Solver) gained(from, to, share float64) bool { return from-to > share*(from-v.Floor) }

// Status tells the caller what the solve is doing.
func (v *Solver) Status(words string) {
	if v.Options.Status != nil && words != v.said {
		v.said = words
		v.Options.Status(words)
	}
}

// Record adds an iteration, and tells the caller.
func (v *Solver) Record(loss float64, forces []float64, cells []int) error {
	iteration := Iteration{Number: len(v.Iterations) + 1, Seconds: v.elapsed(), Loss: loss, Cells: cells, Forces: forces}
	v.Iterations = append(v.Iterations, iteration)
	if len(v.preview) > 0 && (v.Unproven || v.Best == nil || loss <= v.Best.Loss) {
		v.Options.Preview(slices.Clone(v.preview))
	}
	if v.Options.Improved != nil {
		v.Options.Improved(iteration, v.BestScene())
	}
	return v.SaveIfDue()
}
