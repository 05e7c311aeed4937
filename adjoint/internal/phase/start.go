package phase

import (
	"context"
	"fmt"

	"backdraft/adjoint/internal/problem"
	"backdraft/adjoint/internal/tape"
)

// Start runs the scene as it was given, on its own grid, so that no result is ever worse.
// Its loss is the first iteration, unless only one is allowed.
type Start struct {
	// Horizon says that one follows, which lays out winds of its own and needs to know only how far the old ones hold.
	Horizon bool
}

// Run implements Phase.
func (s Start) Run(ctx context.Context, v *Solver) error {
	if v.Best != nil {
		return nil
	}
	v.Status("running the start")
	start, err := v.Start()
	if err != nil {
		return err
	}
	v.reach(start)
	v.Base, v.Unplanned = v.Latest, v.canPlan && v.Scene.Wind.Table == nil
	o, err := v.prove(ctx, false)
	if err != nil {
		return err
	}
	if o != nil {
		v.Base, v.Detailed = &v.Best.Values, v.Best.Residual < problem.NearlySolved
	}
	again := false
	if s.Horizon && o != nil {
		v.Kept = lastUnchanged(v.Scene, o)
	} else {
		again, err = v.startOver(o)
	}
	if limit := v.Scene.Solve.Iterations; err == nil && o != nil && (limit == nil || *limit > 1) {
		err = v.Record(o.Loss, o.Forces(), v.Scene.Domain.Cells)
	}
	if err == nil && again && (v.Planned == 0 || o == nil) {
		v.Latest, v.Unproven = v.Base, true
		_, err = v.prove(ctx, false)
		v.Unproven = !v.Unplanned // The levels go on from calm, however the old winds compare.
	}
	if err == nil && v.Best == nil {
		return fmt.Errorf("%w before anything was varied; use a smaller domain.dt with more steps, or weaker vortices or winds", tape.ErrBlownUp)
	}
	return err
}
