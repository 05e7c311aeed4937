package phase

import (
	"context"

	"backdraft/adjoint/internal/problem"
)

// Polish is one descent on the scene's own grid, from the best result.
type Polish struct {
	Shaping problem.Shaping
	// Stop is for a solve with no limit. One with a limit wants small gains too.
	Stop Stop
}

// The ways in which a polish may change the winds. Where one stalls, another may still find a way down.
var (
	// AllWinds changes them throughout, and more freely near a goal.
	AllWinds = problem.Shaping{Detail: 40, Late: 1}
	// lateWinds changes only the last fifth, at a fifth of the cost. In a plume or a fast flow, the earlier ones act chaotically.
	lateWinds   = problem.Shaping{Detail: 40, Late: 1, From: 0.8}
	smoothWinds = problem.Shaping{Detail: 12, Late: 0.5}
)

const usefulLap = 0.01 // the share of the loss that a lap must gain, to count as progress

// Run implements Phase.
func (p Polish) Run(ctx context.Context, v *Solver) error {
	_, err := p.lap(ctx, v)
	return err
}

func (p Polish) lap(ctx context.Context, v *Solver) (losses []float64, err error) {
	each := lap{fidelity: v.Own(), shaping: p.Shaping, stop: p.Stop, rival: true}
	if v.limited() {
		each.stop = Stop{Span: 5, Gain: 0.005, Enough: p.Stop.Enough}
	}
	if len(v.Trail) == 0 && v.search == nil && v.Unproven {
		v.Base = v.Latest // The descent's first pass proves it.
		if losses, err = each.run(ctx, v); err != nil || losses != nil {
			return losses, err
		}
		v.Unproven = false
	}
	if len(v.Trail) == 0 {
		v.Base = &v.Best.Values
	}
	return each.run(ctx, v)
}

// Persist polishes in each way in turn, until a limit is reached or none of them gains. A solve with no limit ends before it.
type Persist struct{ Enough float64 }

// Run implements Phase.
func (p Persist) Run(ctx context.Context, v *Solver) error {
	if !v.limited() {
		return ErrLimit
	}
	shapings := []problem.Shaping{smoothWinds, AllWinds, lateWinds}
	for v.Idle < len(shapings) {
		losses, err := Polish{shapings[v.Lap%len(shapings)], Stop{Enough: p.Enough}}.lap(ctx, v)
		if err != nil {
			return err
		}
		v.Lap, v.Idle = v.Lap+1, v.Idle+1
		if len(losses) > 0 && v.gained(losses[0], v.Best.Loss, usefulLap) {
			v.Idle = 0
		}
	}
	return nil
}
