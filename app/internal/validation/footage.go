package validation

import (
	"context"
	"errors"
	"fmt"
	"os"

	"backdraft/adjoint/solve"
	"backdraft/app/internal/tracers"
	"backdraft/sim/scene"
)

// heldOut is how many frames at the end of each shot the solver never sees.
const heldOut = 1

func (v *study) footage(ctx context.Context) error {
	plain := tracers.Shot{Flow: tracers.NewFlow(1, 3), Side: v.plan.footage.side, Frames: v.plan.footage.steps + heldOut, Noise: 0.02}
	t := &table{example: "footage", columns: []column{
		{"velocity error", number}, {"vorticity error", percent}, {"pressure error", percent}, {"forecast error", number}, {"explained", percent},
	}}
	for _, trial := range []struct {
		name   string
		change func(*tracers.Shot)
	}{
		{"particles", func(*tracers.Shot) {}},
		{"two frames only", func(s *tracers.Shot) { s.Frames = 2 + heldOut }},
		{"a stream of 13 pixels a frame", func(s *tracers.Shot) { s.Flow = tracers.NewFlow(1, 13) }},
		{"noise of 10%", func(s *tracers.Shot) { s.Noise = 0.1 }},
		{"glare and a still background", func(s *tracers.Shot) { s.Clutter = true }},
		{"dye", func(s *tracers.Shot) { s.Dye = true }},
	} {
		shot := plain
		trial.change(&shot)
		err := v.contest(ctx, t, scene.New(), []method{{name: trial.name}}, func(*scene.Scene) (row, error) { return v.measure(ctx, shot) })
		if err != nil {
			return err
		}
	}
	v.say("## Measuring footage")
	v.say("An exact solution of Euler's equations is filmed without the solver: eddies 80 pixels from crest to crest, in a stream of 3 pixels a frame.\n"+
		"Unless a row says otherwise there are %d frames of %d×%[2]d pixels, with uneven light and noise of 2%% of white. Cells are 4 pixels wide, and every side is unseen.\n"+
		"Errors are root mean squares, 16 pixels or more from the sides, at the middle of the clip. Those of velocity are in pixels a frame.\n"+
		"The forecast is the velocity one frame after the last that was fitted.\n\n%s", plain.Frames-heldOut, plain.Side, t)
	return nil
}

func (v *study) measure(ctx context.Context, shot tracers.Shot) (_ row, err error) {
	dir, err := os.MkdirTemp("", "backdraft-footage")
	if err != nil {
		return row{}, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	s, err := shot.Scene(dir, fmt.Sprint("footage.fit=", shot.Frames-heldOut))
	if err != nil {
		return row{}, err
	}
	result, err := solve.Solve(ctx, v.dev, s, solve.Options{})
	if err != nil {
		return row{}, err
	}
	e, err := shot.Errors(ctx, v.dev, result.Scene)
	if err != nil {
		return row{}, err
	}
	middle := (s.Footage.Fit - 1) * s.Footage.Every / 2
	return row{values: []float64{e.Velocity[middle], e.Vorticity[middle], e.Pressure[middle], e.Velocity[s.Domain.Steps], orNaN(e.Footage.Explained)}}, nil
}
