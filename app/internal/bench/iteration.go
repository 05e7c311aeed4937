package bench

import (
	"context"
	"errors"
	"time"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Iteration is the cost of one evaluation of a solve's loss and its gradient.
type Iteration struct {
	Example string `json:"example"`
	Cells   []int  `json:"cells"`
	Steps   int    `json:"steps"`
	gpu.Traffic
	Seconds float64 `json:"seconds"`
}

// iterate measures an example at the winds of its first guess, which is where a solve's iterations begin.
func iterate(dev *gpu.Device, example string, settings ...string) (Iteration, error) {
	ctx := context.Background()
	s, err := scene.Open(example, append(settings, "solve.iterations=1")...)
	if err != nil {
		return Iteration{}, err
	}
	guess, err := solve.Solve(ctx, dev, s, solve.Options{})
	if err != nil {
		return Iteration{}, err
	}
	o, err := solve.NewObjective(ctx, dev, guess.Scene)
	if err != nil {
		return Iteration{}, err
	}
	defer o.Close()
	it := Iteration{Example: example, Cells: s.Domain.Cells, Steps: s.Domain.Steps}
	for range 2 { // The first compiles the kernels.
		before, began := dev.Traffic(), time.Now()
		_, gradient, err := o.Evaluate(ctx, o.Origin())
		if err == nil && gradient == nil {
			err = errors.New("the first guess blew up")
		}
		if err == nil {
			_, err = gradient()
		}
		if err != nil {
			return it, err
		}
		it.Traffic, it.Seconds = dev.Traffic().Since(before), time.Since(began).Seconds()
	}
	return it, nil
}
