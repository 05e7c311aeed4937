package tape

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint"
	"backdraft/adjoint/control"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
)

// Seed is a loss's derivative by the flow at one step, in the device's units. Any part may be nil.
type Seed struct {
	Step     int
	Velocity lattice.Vectors
	Smoke    *array.Array
	// Force is the derivative by the force on Obstacle, at this step and at every earlier one.
	Force    []float64
	Obstacle int
}

// Pull says how to make a backward pass.
type Pull struct {
	Seeds []Seed
	// Until is the step at which it ends, if that is later than the tape's first.
	Until int
	// Gatherers follow the pass, and see its fields in the seeds' Unit.
	Gatherers []control.Gatherer
	// Look, unless nil, sees the pass at every step, in that unit too. Its time is not counted.
	Look func(*adjoint.Backward) error
}

// Pulled is what a backward pass found.
type Pulled struct {
	Gradient []float64       // the gatherers', end to end
	Velocity lattice.Vectors // the derivative by the velocity where it ended
	Seconds  float64
}

// Unit is the power of two that a backward pass divides its seeds by. With the largest value near 1,
// the squares in the pressure solver's norms fit float32, whatever the loss's scale.
func Unit(seeds []Seed) float64 {
	largest := 0.0
	for _, seed := range seeds {
		largest = max(largest, seed.Velocity.Largest(), floats.Norm(seed.Force, math.Inf(1)))
		if seed.Smoke != nil {
			largest = max(largest, lattice.Vectors{seed.Smoke.Data}.Largest())
		}
	}
	_, exponent := math.Frexp(largest)
	return math.Ldexp(1, min(max(exponent, -100), 100))
}

// Pull goes back through the latest run. It may be called many times.
func (t *Tape) Pull(ctx context.Context, p Pull) (pulled Pulled, err error) {
	clock, unit := startClock(t.grid.Device), Unit(p.Seeds)
	back := adjoint.NewBackward(t.grid, t.scene, t.History, t.last)
	err = t.goBack(ctx, back, p, unit, clock)
	pulled.Velocity = t.grid.Take(back.Velocity())
	back.Close()
	pulled.Seconds = clock.seconds()
	for _, each := range p.Gatherers {
		if each.Gradient != nil {
			pulled.Gradient = append(pulled.Gradient, each.Gradient(pulled.Velocity)...)
		}
	}
	floats.Scale(unit, pulled.Gradient)
	pulled.Velocity = scaled(unit, pulled.Velocity)
	if err != nil {
		return pulled, err
	}
	return pulled, t.grid.Device.Err()
}

func (t *Tape) goBack(ctx context.Context, back *adjoint.Backward, p Pull, unit float64, clock *clock) (err error) {
	seeds := map[int][]Seed{}
	for _, seed := range p.Seeds {
		seeds[seed.Step] = append(seeds[seed.Step], seed)
	}
	for {
		step := back.At()
		for _, seed := range seeds[step] {
			seed.AddTo(t.grid, back, 1/unit)
		}
		for _, each := range p.Gatherers {
			if each.Visit != nil {
				each.Visit(back)
			}
		}
		if p.Look != nil {
			err = clock.without(func() error { return p.Look(back) })
		}
		if err := errors.Join(err, t.failure(ctx, t.grid)); err != nil || step <= max(t.first, p.Until) {
			return err
		}
		back.StepBySubsteps(func(velocity, adjoint *gpu.Field) {
			for _, each := range p.Gatherers {
				if each.Step != nil {
					each.Step(step-1, velocity, adjoint)
				}
			}
		})
	}
}

// AddTo adds a multiple of the seed to a backward pass that stands at its step.
func (s Seed) AddTo(g *sim.Grid, back *adjoint.Backward, scale float64) {
	if s.Force != nil {
		var by [3]float64
		floats.ScaleTo(by[:len(s.Force)], scale, s.Force)
		back.AddByForces(s.Obstacle, by)
	}
	if s.Velocity == nil && s.Smoke == nil {
		return
	}
	scratch := g.Device.Scope()
	defer scratch.Close()
	var byVelocity, bySmoke *gpu.Field
	if s.Velocity != nil {
		byVelocity = scratch.Keep(g.Upload(scaled(scale, s.Velocity)))
	}
	if s.Smoke != nil {
		values := scaled(scale, lattice.Vectors{s.Smoke.Data})[0]
		bySmoke = scratch.Keep(g.UploadCells(&array.Array{Shape: s.Smoke.Shape, Data: values}))
	}
	back.Add(byVelocity, bySmoke)
}

func scaled(scale float64, v lattice.Vectors) (result lattice.Vectors) {
	for _, values := range v {
		product := make([]float32, len(values))
		lattice.AddScaled(product, float32(scale), values)
		result = append(result, product)
	}
	return result
}
