package problem

import (
	"context"
	"errors"
	"math"

	"backdraft/adjoint/control"
	"backdraft/adjoint/goal"
	"backdraft/adjoint/internal/tape"
	"backdraft/assets/array"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// leastLimit is the cells a step, or twice the start's if that is more, past which a trial counts as blown up.
const leastLimit = 8

// Shaping is how a descent scales the unknowns: see control.Setting.
type Shaping struct{ Detail, Late, From float64 }

// PlainShaping suits any unknown.
var PlainShaping = Shaping{Detail: 8}

// Part says that x[From:To] belongs to an unknown.
type Part struct {
	Unknown  scene.Unknown
	From, To int
}

// Objective is a level's loss as a function of x: the offsets of all the unknowns from their values in Base, laid end to end.
type Objective struct {
	Level    *Level
	Base     *scene.Scene
	Controls []control.Control
	Parts    []Part // one a control
	Tape     *tape.Tape
	// Fixed is the count of steps at the start on which no unknown acts.
	Fixed int
	// Look, unless nil, is given to each forward pass, and Pushes is shown each gradient by shapes.
	Look   func(*sim.Flow) error
	Pushes func(*array.Array)

	// Of the latest passes.
	Evaluated *scene.Scene
	Outcome   *Outcome
	Pulled    tape.Pulled

	limit float64
}

// Objective returns the loss on a new level, by all that a scene varies. The caller closes it.
func (p *Problem) Objective(f Fidelity, base *scene.Scene, shaping Shaping) (*Objective, error) {
	l, err := p.Level(f)
	if err != nil {
		return nil, err
	}
	o := &Objective{Level: l, Base: base, Tape: tape.New()}
	setting := control.Setting{Grid: l.Grid, Base: base, Detail: shaping.Detail, Late: shaping.Late, From: shaping.From}
	for _, step := range p.GoalSteps() {
		setting.Goals = append(setting.Goals, float64(step)*base.Domain.Dt)
	}
	for _, unknown := range base.Solve.Vary {
		c, err := control.For(unknown, setting)
		if err != nil {
			o.Close()
			return nil, err
		}
		o.Vary(unknown, c)
		if late, ok := c.(control.Late); ok && len(base.Solve.Vary) == 1 {
			o.Fixed = late.FirstStep()
		}
	}
	return o, nil
}

// Vary adds an unknown.
func (o *Objective) Vary(unknown scene.Unknown, c control.Control) {
	if c.Len() > 0 {
		o.Controls, o.Parts = append(o.Controls, c), append(o.Parts, Part{unknown, o.Len(), o.Len() + c.Len()})
	}
}

// Close releases the objective's tape and its level.
func (o *Objective) Close() {
	o.Tape.Close()
	o.Level.Close()
}

// Len is the length of x.
func (o *Objective) Len() int {
	if len(o.Parts) == 0 {
		return 0
	}
	return o.Parts[len(o.Parts)-1].To
}

// Origin returns the x of Base, which is all zeros.
func (o *Objective) Origin() []float64 { return make([]float64, o.Len()) }

// Scene returns the scene at x.
func (o *Objective) Scene(x []float64) *scene.Scene {
	s := o.Base.Clone()
	for i, c := range o.Controls {
		c.Set(s, x[o.Parts[i].From:o.Parts[i].To])
	}
	return s
}

// Advance runs, once, the first steps that the level skips or that no unknown acts on. Later passes begin after them.
func (o *Objective) Advance(ctx context.Context) error {
	l, until := o.Level, o.Level.Skip
	if until == 0 && len(l.lasting) == 0 {
		until = o.Fixed
	}
	if until == 0 {
		return nil
	}
	var from tape.Origin
	outcome, err := l.Forward(ctx, o.Scene(o.Origin()), Pass{Until: until, Look: func(flow *sim.Flow) error {
		switch {
		case l.Skip > 0 && flow.At() == until: // The obstacles will change, so only the fluid's own state holds.
			from.Start = sim.Start{Step: until, Velocity: l.Grid.Take(flow.Velocity())}
			if o.Base.Smoke != nil || len(o.Base.Sources) > 0 {
				from.Smoke = l.Smoke(flow)
			}
		case l.Skip == 0 && flow.Restarted():
			from.Snapshot = flow.Snapshot()
		}
		if o.Look == nil {
			return nil
		}
		return o.Look(flow)
	}})
	if err != nil {
		return err
	}
	l.From, l.Earlier = from, outcome.Verdicts
	for i, g := range l.Goals {
		if g.Step() > from.At() {
			l.Earlier[i] = goal.Verdict{}
		}
	}
	return nil
}

// Evaluate runs the flow at x. It returns the guide, and a function that runs the backward pass for its gradient,
// which is valid until the next call of Evaluate or Scene. A flow that blows up has an infinite loss, and no such function.
func (o *Objective) Evaluate(ctx context.Context, x []float64) (loss float64, gradient func() ([]float64, error), err error) {
	s := o.Scene(x)
	outcome, err := o.Level.Forward(ctx, s, Pass{Until: o.Level.Last, Tape: o.Tape, Limit: o.limit, Look: o.Look})
	if errors.Is(err, tape.ErrBlownUp) || errors.Is(err, sim.ErrTooFast) {
		return math.Inf(1), nil, nil
	}
	if err != nil {
		return 0, nil, err
	}
	o.Evaluated, o.Outcome = s, outcome
	if o.limit == 0 {
		o.limit = max(leastLimit, 2*outcome.Courant)
	}
	return outcome.Guide, func() ([]float64, error) { return o.gradient(ctx, s, outcome) }, nil
}

func (o *Objective) gradient(ctx context.Context, s *scene.Scene, outcome *Outcome) ([]float64, error) {
	pull := tape.Pull{Seeds: outcome.Seeds(), Until: o.Fixed}
	for _, c := range o.Controls {
		pull.Gatherers = append(pull.Gatherers, c.Gather(s))
	}
	pulled, err := o.Tape.Pull(ctx, pull)
	if err != nil {
		return nil, err
	}
	for i, c := range o.Controls {
		if outlined, ok := c.(control.Outlined); ok && o.Pushes != nil {
			o.Pushes(outlined.Pushes(pulled.Gradient[o.Parts[i].From:o.Parts[i].To]))
		}
	}
	o.Pulled = pulled
	return pulled.Gradient, nil
}
