package phase

import (
	"context"
	"errors"
	"time"

	"backdraft/adjoint/control"
	"backdraft/adjoint/internal/descent"
	"backdraft/adjoint/internal/figure"
	"backdraft/adjoint/internal/problem"
	"backdraft/adjoint/internal/tape"
	"backdraft/sim/scene"
)

// Stop is a rule for ending a descent.
type Stop struct {
	// A descent has stalled once its last Span iterations gain less than the share Gain of the loss,
	// or less than the share Visible of the solve's first loss.
	Span          int
	Gain, Visible float64
	// Enough is a loss so small that the goals count as met.
	Enough float64
}

func (s Stop) reached(v *Solver) bool {
	n := len(v.Losses) - 1
	size := v.Losses[n] - v.Floor
	if size <= s.Enough || n < s.Span {
		return size <= s.Enough
	}
	return v.Losses[n-s.Span]-v.Losses[n] < max(s.Gain*size, s.Visible*v.Iterations[0].Loss)
}

// lap is one descent by L-BFGS, from the solver's Base. Every phase that follows the adjoint through the whole shot is made of laps.
type lap struct {
	fidelity problem.Fidelity
	shaping  problem.Shaping
	stop     Stop
	// allowed, unless nil, reports whether another iteration may begin.
	allowed func() bool
	// ripple is the share of the loss by which a step may raise it.
	ripple float64
	// rival ends the lap at once if its start is no better than the best result.
	rival bool
	// finish, unless nil, may change the scene that the next lap starts from.
	finish func(*scene.Scene, *problem.Objective)
}

// run returns the losses that the lap passed through, and leaves the solver's Base where it ended.
func (l lap) run(ctx context.Context, v *Solver) (losses []float64, err error) {
	if v.spent() || v.Late() {
		return nil, ErrLimit
	}
	v.Status("solving on " + figure.Cells(l.fidelity.Cells) + " cells")
	if err := v.carryBase(ctx, l.fidelity); err != nil {
		return nil, err
	}
	o, err := v.Objective(l.fidelity, l.fidelity.Stamp(v.Base.In(v.Scene)), l.shaping)
	if err != nil {
		return nil, err
	}
	defer o.Close()
	o.Look, o.Pushes = v.watch(o.Level, previewFrames), v.Options.ShapeGradient
	err = v.inTime(ctx, func(ctx context.Context) error { return l.iterate(ctx, v, o) })
	if err != nil {
		return nil, err
	}
	if len(v.Losses) > 1 {
		v.Base = v.Latest
	}
	if l.finish != nil {
		s := v.Base.In(v.Scene)
		l.finish(s, o)
		v.Base = new(control.ValuesOf(s))
	}
	losses = v.Losses
	v.search, v.Trail, v.Stride, v.Losses = nil, nil, 0, nil
	return losses, nil
}

// inTime cuts some work short once solve.seconds have passed.
func (v *Solver) inTime(ctx context.Context, work func(context.Context) error) error {
	const forever = 1e9
	seconds := v.Scene.Solve.Seconds
	if seconds == nil || *seconds >= forever {
		return work(ctx)
	}
	ctx, cancel := context.WithDeadlineCause(ctx, v.began.Add(time.Duration(*seconds*float64(time.Second))), ErrLimit)
	defer cancel()
	err := work(ctx)
	if errors.Is(err, context.DeadlineExceeded) && errors.Is(context.Cause(ctx), ErrLimit) {
		return ErrLimit
	}
	return err
}

// carryBase brings winds from a coarser level to that of a lap which is about to begin.
func (v *Solver) carryBase(ctx context.Context, f problem.Fidelity) error {
	s := v.Base.In(v.Scene)
	if len(v.Trail) > 0 || !problem.SolvedOnFewer(s, f.Cells) {
		return nil
	}
	l, err := v.Level(f)
	if err != nil {
		return err
	}
	defer l.Close()
	if s, _, err = l.RunCarried(ctx, s, l.Forward); err != nil {
		return err
	}
	v.Base = new(control.ValuesOf(s))
	return nil
}

func (l lap) iterate(ctx context.Context, v *Solver, o *problem.Objective) error {
	f := func(x []float64) (float64, func() ([]float64, error), error) { return o.Evaluate(ctx, x) }
	own, search := v.IsOwn(l.fidelity), v.restoreSearch(o.Len())
	search.Ripple = l.ripple
	if err := o.Advance(ctx); errors.Is(err, tape.ErrBlownUp) {
		return nil
	} else if err != nil {
		return err
	}
	if len(search.Trail) == 0 {
		if goOn, err := l.begin(v, o, search, f); !goOn {
			return err
		}
	}
	v.search = search
	for (l.allowed == nil || l.allowed()) && !l.stop.reached(v) {
		if v.spent() || v.Late() {
			return ErrLimit
		}
		search.Floor = v.Floor
		moved, err := search.Step(f)
		if own && o.Fixed == 0 && o.Pulled.Seconds > 0 {
			v.Backward = o.Pulled.Seconds
		}
		if !moved {
			return err
		}
		v.Losses, v.Floor = append(v.Losses, search.Best().Loss), o.Outcome.Floor
		v.reach(o.Evaluated)
		if own {
			v.judge(o.Evaluated, o.Outcome)
		}
		if err := v.Record(o.Outcome.Loss, o.Outcome.Forces(), l.fidelity.Cells); err != nil {
			return err
		}
	}
	return nil
}

// begin evaluates the lap's start, and reports whether to descend from there.
func (l lap) begin(v *Solver, o *problem.Objective, search *descent.Search, f descent.Objective) (bool, error) {
	if err := search.Start(f, o.Origin()); err != nil {
		return false, err
	}
	if l.rival && v.Unproven {
		v.judge(o.Evaluated, o.Outcome)
		if o.Outcome != nil && o.Outcome.Loss > v.Best.Loss {
			return false, nil
		}
	}
	if o.Outcome == nil {
		return false, nil
	}
	v.Losses, v.Floor = []float64{search.Best().Loss}, o.Outcome.Floor
	return true, nil
}

// restoreSearch returns the search of the present lap, which is new unless the solve was resumed within it.
func (v *Solver) restoreSearch(unknowns int) *descent.Search {
	const shortMemory, longMemory, fewUnknowns = 8, 30, 20000
	search := &descent.Search{Memory: shortMemory, MaxStep: 1}
	if unknowns < fewUnknowns {
		search.Memory = longMemory
	}
	if len(v.Trail) == 0 || len(v.Trail[0].X) != unknowns {
		return search
	}
	search.Stride = v.Stride
	for _, each := range v.Trail {
		x, gradient := convert[float64](each.X), convert[float64](each.Gradient)
		search.Trail = append(search.Trail, descent.Point{X: x, Gradient: gradient, Loss: each.Loss})
	}
	return search
}
