package solve

import (
	"context"

	"backdraft/adjoint/internal/problem"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Objective is a scene's loss as a function of x: the offsets of all its unknowns from the scene's values, laid
// end to end. They are scaled so that a step of length one is a large change.
type Objective struct{ inner *problem.Objective }

// NewObjective returns a scene's objective on its own grid. Winds that the scene varies and lacks are taken as calm.
func NewObjective(ctx context.Context, d *gpu.Device, s *scene.Scene) (*Objective, error) {
	if _, err := kindOf(s).Goals(s); err != nil {
		return nil, err
	}
	if err := kindOf(s).Simulated(s, "use Solve"); err != nil {
		return nil, err
	}
	p, err := problem.New(ctx, d, s)
	if err != nil {
		return nil, err
	}
	if err := p.Pin(); err != nil {
		return nil, err
	}
	base, err := p.Start()
	if err != nil {
		return nil, err
	}
	base.Keyframes = p.Posed().Keyframes
	inner, err := p.Objective(p.Own(), base, problem.PlainShaping)
	if err != nil {
		return nil, err
	}
	return &Objective{inner}, nil
}

// Close releases the objective's storage.
func (o *Objective) Close() { o.inner.Close() }

// Len is the length of x.
func (o *Objective) Len() int { return o.inner.Len() }

// Parts says where each unknown lies in x.
func (o *Objective) Parts() []Part { return o.inner.Parts }

// Origin returns the x of the scene as it was given, which is all zeros.
func (o *Objective) Origin() []float64 { return o.inner.Origin() }

// Scene returns the scene at x.
func (o *Objective) Scene(x []float64) *scene.Scene { return o.inner.Scene(x) }

// Evaluate runs the flow at x. It returns the loss, and a function that runs the backward pass for its gradient,
// which is valid until the next call of Evaluate or Scene. A flow that blows up has an infinite loss, and no such function.
func (o *Objective) Evaluate(ctx context.Context, x []float64) (loss float64, gradient func() ([]float64, error), err error) {
	if len(x) != o.Len() {
		return 0, nil, scene.Inputf("x has %d values, and the scene's unknowns have %d", len(x), o.Len())
	}
	return o.inner.Evaluate(ctx, x)
}
