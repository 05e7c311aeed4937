package bench

import (
	"context"
	"errors"
	"slices"
	"time"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Iteration is the cost of one evaluation of a solve's loss and its gradient.
type Iteration struct {
	Name    string `json:"name"`
	Example string `json:"example"`
	Cells   []int  `json:"cells"`
	Steps   int    `json:"steps"`
	gpu.Traffic
	Seconds float64 `json:"seconds"`
}

// Workload is an example, with settings, whose iteration is measured.
type Workload struct {
	Name, Example string
	Settings      []string
	// Guess starts from the winds' first guess, which is where a solve's iterations begin.
	Guess bool
}

func standardWorkloads() []Workload {
	return []Workload{
		{Name: "a morph", Example: "morph", Guess: true},
		{Name: "a wind tunnel", Example: "least-drag", Settings: []string{"domain.steps=50", "force.from=1", "source=[]"}},
		{Name: "a plume", Example: "plume-word", Settings: []string{"domain.steps=50", "keyframe.step=38"}},
		{Name: "a 3D wind tunnel", Example: "least-drag", Settings: []string{
			"domain={cells=[64,32,32], width=6.4, steps=20, dt=0.09, viscosity=0.0333}", "boundary.left.inflow=[1,0,0]", "source=[]",
			`obstacle=[{ball={center=[2,1.6,1.6], radius=0.5}, surface="no-slip"}]`, "force=[{obstacle=0, along=[1,0,0], from=1}]",
		}},
		{Name: "a 3D plume", Example: "plume-figure", Settings: []string{"domain.steps=20", "keyframe.step=15", "keyframe.hold=5"}},
	}
}

func iterate(dev *gpu.Device, w Workload) (Iteration, error) {
	ctx := context.Background()
	s, err := scene.Open(w.Example, slices.Concat(w.Settings, []string{"solve.iterations=1"})...)
	if err != nil {
		return Iteration{}, err
	}
	if w.Guess {
		guess, err := solve.Solve(ctx, dev, s, solve.Options{})
		if err != nil {
			return Iteration{}, err
		}
		s = guess.Scene
	}
	o, err := solve.NewObjective(ctx, dev, s)
	if err != nil {
		return Iteration{}, err
	}
	defer o.Close()
	it := Iteration{Name: w.Name, Example: w.Example, Cells: s.Domain.Cells, Steps: s.Domain.Steps}
	for range 2 { // The first compiles the kernels.
		before, began := dev.Traffic(), time.Now()
		_, gradient, err := o.Evaluate(ctx, o.Origin())
		if err == nil && gradient == nil {
			err = errors.New("the flow blew up")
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
