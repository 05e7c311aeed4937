package solve

import (
	"context"
	"errors"
	"math"

	"backdraft/adjoint/control"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// objective is a level's loss as a function of all the unknowns, laid end to end.
type objective struct {
	*level
	base     *scene.Scene
	controls []control.Control
	history  *sim.History
	limit    float64               // of the Courant number, once the start has been evaluated
	look     func(*sim.Flow) error // given to each forward pass

	// Of the latest passes.
	outcome         *outcome
	initialAdjoint  lattice.Vectors
	backwardSeconds float64
}

func (p *problem) objective(l *level, base *scene.Scene, unknowns []scene.Unknown, shaping shaping) *objective {
	o := &objective{level: l, base: base, history: sim.NewHistory()}
	setting := control.Setting{Grid: l.grid, Base: base, Detail: shaping.Detail, Late: shaping.Late, From: shaping.From}
	for _, step := range p.goalSteps(p.fitted()) {
		setting.Goals = append(setting.Goals, float64(step)*base.Domain.Dt)
	}
	for _, unknown := range unknowns {
		if c := control.New(unknown, setting); c.Len() > 0 {
			o.controls = append(o.controls, c)
		}
	}
	return o
}

// origin is the base scene's x.
func (o *objective) origin() []float64 {
	n := 0
	for _, c := range o.controls {
		n += c.Len()
	}
	return make([]float64, n)
}

func (o *objective) sceneAt(x []float64) *scene.Scene {
	s := o.base.Clone()
	for _, c := range o.controls {
		c.Set(s, x[:c.Len()])
		x = x[c.Len():]
	}
	return s
}

// evaluate is a descent.Objective. A flow that blows up, or that outruns its time step, has an infinite loss.
func (o *objective) evaluate(ctx context.Context, x []float64) (float64, func() ([]float64, error), error) {
	s := o.sceneAt(x)
	outcome, err := o.forward(ctx, s, run{until: o.last, history: o.history, limit: o.limit, look: o.look})
	if errors.Is(err, errBlownUp) {
		return math.Inf(1), nil, nil
	}
	if err != nil {
		return 0, nil, err
	}
	if o.outcome = outcome; o.limit == 0 {
		o.limit = max(8, 2*outcome.courant)
	}
	return outcome.guide, func() ([]float64, error) { return o.gradient(ctx, s, outcome) }, nil
}

func (o *objective) gradient(ctx context.Context, s *scene.Scene, outcome *outcome) (gradient []float64, err error) {
	var gatherers []control.Gatherer
	for _, c := range o.controls {
		gatherers = append(gatherers, c.Gather(s))
	}
	initial, seconds, err := o.backward(ctx, s, outcome, rewind{from: o.last, history: o.history, visit: func(step int, velocity, adjoint *gpu.Field) {
		for _, g := range gatherers {
			if g.Step != nil {
				g.Step(step, velocity, adjoint)
			}
		}
	}})
	for _, g := range gatherers {
		gradient = append(gradient, g.Gradient(initial)...)
	}
	if err != nil {
		return nil, err
	}
	o.initialAdjoint, o.backwardSeconds = initial, seconds
	return gradient, nil
}
