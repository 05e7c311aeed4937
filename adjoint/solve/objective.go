package solve

import (
	"context"
	"errors"
	"math"

	"backdraft/adjoint/control"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Objective is a scene's loss as a function of x: the offsets of all its unknowns from the scene's values, laid
// end to end. They are scaled so that a step of length one is a large change.
type Objective struct {
	level    *level
	base     *scene.Scene
	controls []control.Control
	parts    []Part
	history  *sim.History
	still    int                   // steps at the start on which no unknown acts
	limit    float64               // of the Courant number, once the start has been evaluated
	look     func(*sim.Flow) error // given to each forward pass
	pushes   func(*array.Array)    // unless nil, shown each gradient by shapes

	// Of the latest passes.
	evaluated       *scene.Scene
	outcome         *outcome
	initialAdjoint  lattice.Vectors
	backwardSeconds float64
}

// Part says that x[From:To] belongs to an unknown.
type Part struct {
	Unknown  scene.Unknown
	From, To int
}

// NewObjective returns a scene's objective on its own grid. Winds that the scene varies and lacks are taken as calm.
func NewObjective(ctx context.Context, d *gpu.Device, s *scene.Scene) (*Objective, error) {
	if _, err := adviseGoals(s); err != nil {
		return nil, err
	}
	if err := refuseMeasured(s, "use Solve"); err != nil {
		return nil, err
	}
	p, err := newProblem(ctx, d, s)
	if err != nil {
		return nil, err
	}
	base, err := p.start()
	if err != nil {
		return nil, err
	}
	return p.objective(p.own(), base, plainShaping)
}

func (p *problem) objective(f fidelity, base *scene.Scene, shaping shaping) (*Objective, error) {
	l, err := p.level(f)
	if err != nil {
		return nil, err
	}
	o := &Objective{level: l, base: base, history: sim.NewHistory()}
	setting := control.Setting{Grid: l.grid, Base: base, Detail: shaping.Detail, Late: shaping.Late, From: shaping.From}
	for _, step := range p.goalSteps() {
		setting.Goals = append(setting.Goals, float64(step)*base.Domain.Dt)
	}
	for _, unknown := range base.Solve.Vary {
		c, err := control.For(unknown, setting)
		if err != nil {
			o.Close()
			return nil, err
		}
		if c.Len() > 0 {
			o.controls, o.parts = append(o.controls, c), append(o.parts, Part{unknown, o.Len(), o.Len() + c.Len()})
		}
		if late, ok := c.(control.Late); ok && len(base.Solve.Vary) == 1 {
			o.still = late.FirstStep()
		}
	}
	return o, nil
}

// Close releases the objective's storage.
func (o *Objective) Close() {
	o.history.Close()
	o.level.close()
}

// Len is the length of x.
func (o *Objective) Len() int {
	if len(o.parts) == 0 {
		return 0
	}
	return o.parts[len(o.parts)-1].To
}

// Parts says where each unknown lies in x.
func (o *Objective) Parts() []Part { return o.parts }

// Origin returns the x of the scene as it was given, which is all zeros.
func (o *Objective) Origin() []float64 { return make([]float64, o.Len()) }

// Scene returns the scene at x.
func (o *Objective) Scene(x []float64) *scene.Scene {
	s := o.base.Clone()
	for i, c := range o.controls {
		c.Set(s, x[o.parts[i].From:o.parts[i].To])
	}
	return s
}

// Evaluate runs the flow at x. It returns the loss, and a function that runs the backward pass for its gradient,
// which is valid until the next call of Evaluate or Scene. A flow that blows up has an infinite loss, and no such function.
func (o *Objective) Evaluate(ctx context.Context, x []float64) (loss float64, gradient func() ([]float64, error), err error) {
	if len(x) != o.Len() {
		return 0, nil, scene.Inputf("x has %d values, and the scene's unknowns have %d", len(x), o.Len())
	}
	s := o.Scene(x)
	outcome, err := o.level.forward(ctx, s, run{until: o.level.last, history: o.history, limit: o.limit, look: o.look})
	if errors.Is(err, errBlownUp) || errors.Is(err, sim.ErrTooFast) || errors.Is(err, sim.ErrNoWayOut) && o.evaluated != nil {
		return math.Inf(1), nil, nil
	}
	if err != nil {
		return 0, nil, err
	}
	if o.evaluated, o.outcome = s, outcome; o.limit == 0 {
		o.limit = max(leastCourantLimit, 2*outcome.courant)
	}
	return outcome.guide, func() ([]float64, error) { return o.gradient(ctx, s, outcome) }, nil
}

func (o *Objective) gradient(ctx context.Context, s *scene.Scene, outcome *outcome) (gradient []float64, err error) {
	pass := runBack{from: o.level.last, until: o.still, history: o.history}
	for _, c := range o.controls {
		pass.gatherers = append(pass.gatherers, c.Gather(s))
	}
	initial, seconds, err := o.level.backward(ctx, s, outcome, pass)
	for _, g := range pass.gatherers {
		gradient = append(gradient, g.Gradient(initial)...)
	}
	if err != nil {
		return nil, err
	}
	for i, c := range o.controls {
		if outlined, ok := c.(control.Outlined); ok && o.pushes != nil {
			o.pushes(outlined.Pushes(gradient[o.parts[i].From:o.parts[i].To]))
		}
	}
	if o.still == 0 {
		o.initialAdjoint, o.backwardSeconds = initial, seconds
	}
	return gradient, nil
}
