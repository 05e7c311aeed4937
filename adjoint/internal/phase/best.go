package phase

import (
	"context"
	"math"
	"slices"

	"backdraft/adjoint/control"
	"backdraft/adjoint/internal/advice"
	"backdraft/adjoint/internal/problem"
	"backdraft/adjoint/internal/replay"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// Proof is a result that has been run on the scene's own grid.
type Proof struct {
	Values   control.Values
	Loss     float64
	Residual float64  // the worst of its keyframes'
	Misses   []string // the goals that it is far from
}

// BestScene is the best that has been run on the scene's own grid, or the latest if that has yet to be.
func (v *Solver) BestScene() *scene.Scene {
	switch {
	case v.Result != nil:
		return v.Result()
	case v.Latest == nil:
		return v.Scene.Clone()
	case v.Best == nil || v.Unproven && !v.Restarted: // A restart is at first far worse than what it left.
		return v.Latest.In(v.Posed())
	}
	s := v.Best.Values.In(v.Posed())
	if v.Unplanned && s.Wind.Table.Solved != nil {
		return problem.WithSolved(s, solvedUntil(s.Wind.Table.Solved, v.Kept))
	}
	return s
}

// reach takes a scene's unknowns as the latest.
func (v *Solver) reach(s *scene.Scene) { v.Latest, v.Unproven = new(control.ValuesOf(s)), true }

// prove runs the latest unknowns on the scene's own grid, if they have not been, and returns that outcome.
func (v *Solver) prove(ctx context.Context, likelyLast bool) (*problem.Outcome, error) {
	if !v.Unproven {
		return nil, nil
	}
	l, err := v.Level(v.Own())
	if err != nil {
		return nil, err
	}
	defer l.Close()
	s, o, err := l.RunCarried(ctx, v.Latest.In(v.Posed()), v.watched(l, v.watch(l, previewFrames), likelyLast))
	if err != nil {
		return nil, err
	}
	v.judge(s, o)
	return o, nil
}

// judge takes the outcome of the latest unknowns on the scene's own grid, or nil if they blew up.
func (v *Solver) judge(s *scene.Scene, o *problem.Outcome) {
	v.Unproven = false
	if o == nil || v.Best != nil && o.Loss >= v.Best.Loss {
		return
	}
	s = problem.WithSolved(s.Clone(), solvedAs(s, o))
	v.Best = &Proof{Values: control.ValuesOf(s), Loss: o.Loss, Residual: o.Residual(s), Misses: advice.Misses(s, o)}
	v.Recording = nil
	if v.candidate != nil && v.candidate.Outcome == o {
		v.Recording = v.candidate
	}
}

// watched returns how to make a pass on a level that the caller watches. One that is likely to be the last keeps its frames, if it can.
func (v *Solver) watched(l *problem.Level, look func(*sim.Flow) error, likelyLast bool) problem.Runner {
	return func(ctx context.Context, s *scene.Scene, pass problem.Pass) (o *problem.Outcome, err error) {
		pass.Look = look
		wanted := v.Options.Replay
		if !likelyLast || wanted == nil || pass.Still || pass.Until < s.Domain.Steps || !replay.Recordable(s, *wanted) {
			return l.Forward(ctx, s, pass)
		}
		if v.candidate, err = replay.Record(ctx, v.Problem, l, s, pass, *wanted); err != nil {
			return nil, err
		}
		return v.candidate.Outcome, nil
	}
}

const previewFrames = 20

// watch keeps the smoke of each forward pass at about so many steps, if the caller wants previews.
func (v *Solver) watch(l *problem.Level, frames int) func(*sim.Flow) error {
	if v.Options.Preview == nil {
		return nil
	}
	every, fewGoals := max(l.Last/frames, 1), len(l.Goals) <= 2*frames
	return func(flow *sim.Flow) error {
		step := min(int(math.Round(float64(flow.At())*l.Stride)), v.Scene.Domain.Steps)
		if flow.At() == l.From.At() {
			v.preview = slices.DeleteFunc(v.preview, func(f replay.Frame) bool { return f.Step >= step })
		}
		if flow.At()%every == 0 || flow.At() == l.Last || fewGoals && len(l.Due(flow.At())) > 0 {
			v.preview = append(v.preview, replay.Frame{Field: replay.Smoke, Step: step, Cells: l.Smoke(flow)})
		}
		return nil
	}
}
