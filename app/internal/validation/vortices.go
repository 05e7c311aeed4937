package validation

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/solve"
	"backdraft/sim/scene"
)

// paperVerdicts is the paper's table of tasks. It is the same for vortex control and for inference.
func paperVerdicts() map[string]string {
	return map[string]string{ours: "succeeds", string(scene.SemiLagrangian): "fails", string(scene.Eigenfluids): "fails"}
}

// miss is the furthest that any vortex ends from its target.
func miss(s *scene.Scene, paths []solve.VortexPath) (furthest float64) {
	for i, vortex := range s.Vortices {
		if vortex.Target != nil {
			furthest = math.Max(furthest, floats.Distance(vortex.Target, paths[i].End, 2))
		}
	}
	return furthest
}

func (v *study) control(ctx context.Context) error {
	const ownFlow, oursFlow = 0, 1
	s, err := v.plan.control.load("steer-one")
	if err != nil {
		return err
	}
	reference := schemes(2)[0]
	before, err := v.replay(ctx, reference.on(s))
	if err != nil {
		return err
	}
	t := &table{
		example: "steer-one", paper: "in the paper", quotes: paperVerdicts(),
		columns: []column{{"miss", number}, {"miss when replayed", number}, {"iterations", whole}},
	}
	err = v.contest(ctx, t, s, schemes(2), func(s *scene.Scene) (row, error) {
		r, err := v.solve(ctx, s)
		if err != nil {
			return row{}, err
		}
		again, err := v.replay(ctx, reference.on(r.scene))
		if err != nil {
			return row{}, err
		}
		return row{values: []float64{miss(s, r.Vortices), miss(s, again.Vortices), r.iterations}}, nil
	})
	if err != nil {
		return err
	}
	v.say("## Vortex control")
	v.say("One vortex is placed so that it carries another to a target, on %s, in at most %d iterations.\n"+
		"The miss is the distance left in the scheme's own flow, in world units: it starts at %s, and a cell is %s.\n"+
		"Each answer is then replayed with %s. That shows how far it depends on its scheme, and favours %[5]s by design.\n\n%s\n\n%s",
		describe(s), *s.Solve.Iterations, number(miss(s, before.Vortices)), number(s.Domain.CellSize()), ours, t, t.standing(ownFlow))
	p := panel{x: "flow", y: "miss (world units)", groups: []string{"the scheme's own", "replayed with " + ours}, log: true}
	p.addDots(t, ownFlow, 0, 1, nil)
	p.addDots(t, oursFlow, 1, 1, nil)
	return v.show(controlFigure, "The miss of each scheme", p)
}

func (v *study) video(ctx context.Context) error {
	const velocity, fitted, predicted = 0, 1, 2
	s, err := v.plan.video.load("video-logo")
	if err != nil {
		return err
	}
	t := &table{
		example: "video-logo", paper: "in the paper", quotes: paperVerdicts(),
		columns: []column{{"velocity error", percent}, {"fit error", percent}, {"prediction error", percent}, {"iterations", whole}},
	}
	err = v.contest(ctx, t, s, schemes(2), func(s *scene.Scene) (row, error) {
		r, err := v.solve(ctx, s)
		if err != nil {
			return row{}, err
		}
		f := r.Footage
		return row{values: []float64{orNaN(f.VelocityError), 1 - orNaN(f.Explained), orNaN(f.PredictionError), r.iterations}}, nil
	})
	if err != nil {
		return err
	}
	f := s.Footage
	v.say("## Inference from video")
	v.say("%d guessed vortices are fitted to footage of %d, on %s, in at most %d iterations.\n"+
		"Every scheme sees the same first %d frames of %d. They are filmed with %s on the same grid, which favours that scheme.\n"+
		"The velocity error is the relative error of the initial velocity. The other two are Σ(smoke − frame)² over\n"+
		"Σ(first frame − frame)², on the fitted frames and on the rest.\n\n%s\n\n%s\n%s",
		s.Solve.Guess, len(f.Truth.Vortices), describe(s), *s.Solve.Iterations, f.Fit, s.Domain.Steps/f.Every+1, f.Truth.Method.Scheme,
		t, t.standing(velocity), t.standing(predicted))
	p := panel{x: "measured on", y: "error (%)", groups: []string{"initial velocity", "fitted frames", "predicted frames"}, log: true}
	for _, column := range []int{velocity, fitted, predicted} {
		p.addDots(t, column, column, 100, nil)
	}
	return v.show(videoFigure, "The errors of inference for each scheme", p)
}
