package solve

import (
	"context"
	"slices"

	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Session lets someone who holds a solve's latest scene pause it and go on, with the optimiser's history.
// The zero value is ready. It belongs to one goroutine at a time.
type Session struct {
	problem    *scene.Scene // as the paused solve was given it
	checkpoint []byte
	given      []*scene.Scene // its last few results, since a caller that pauses may not have taken the very last
}

const sessionResults = 4

// Solve is [Solve]. Given one of its own latest results, unchanged but for the limits and the look, it goes on from where it was stopped.
func (n *Session) Solve(ctx context.Context, d *gpu.Device, s *scene.Scene, options Options) (*Result, error) {
	if n.checkpoint == nil || !n.gave(s) {
		*n = Session{problem: s.Clone()}
		n.give(s)
	} else {
		options.Resume, n.problem.Look = n.checkpoint, s.Look
		n.problem.Solve.Iterations, n.problem.Solve.Seconds, n.problem.Solve.Residual = s.Solve.Iterations, s.Solve.Seconds, s.Solve.Residual
	}
	improved, save := options.Improved, options.Save
	options.Improved = func(it Iteration, best *scene.Scene) {
		if n.give(best); improved != nil {
			improved(it, best)
		}
	}
	options.Save = func(checkpoint []byte) error {
		if n.checkpoint = checkpoint; save != nil {
			return save(checkpoint)
		}
		return nil
	}
	result, err := Solve(ctx, d, n.problem, options)
	if ctx.Err() == nil {
		*n = Session{} // It was not paused, so there is nothing to go on with.
	} else if result != nil {
		n.give(result.Scene)
	}
	return result, err
}

// Settle is [Carry], after which the solve can still go on.
func (n *Session) Settle(ctx context.Context, d *gpu.Device, s *scene.Scene) (*scene.Scene, error) {
	carried, err := Carry(ctx, d, s)
	if err == nil && carried != s && n.gave(s) {
		n.give(carried)
	}
	return carried, err
}

func (n *Session) give(s *scene.Scene) {
	n.given = append(slices.Clone(n.given[max(len(n.given)-sessionResults, 0):]), s.Clone())
}

func (n *Session) gave(s *scene.Scene) bool {
	now := s.Fingerprint()
	return slices.ContainsFunc(n.given, func(given *scene.Scene) bool { return given.Fingerprint() == now })
}
