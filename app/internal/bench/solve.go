package bench

import (
	"context"
	"slices"
	"time"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Solve is the cost of a solve as far as its first guess. It waits for every kernel, to tell the device's time from the host's.
type Solve struct {
	Name    string `json:"name"`
	Example string `json:"example"`
	Cells   []int  `json:"cells"`
	Steps   int    `json:"steps"`
	gpu.Traffic
	Seconds float64 `json:"seconds"`
	// HostShare is the part of that time outside the kernels, which no faster device would shorten.
	HostShare float64 `json:"host_share"`
}

func standardSolves() []Workload {
	return []Workload{
		{Name: "a morph", Example: "morph"},
		{Name: "a plume", Example: "plume-word", Settings: []string{"domain.cells=[64,48]", "domain.steps=50", "keyframe.step=38"}},
	}
}

func timeSolve(dev *gpu.Device, w Workload) (Solve, error) {
	s, err := scene.Open(w.Example, slices.Concat(w.Settings, []string{"solve.iterations=2"})...)
	if err != nil {
		return Solve{}, err
	}
	// The first solve compiles the kernels, and counts the traffic without the waits that timing adds.
	before := dev.Traffic()
	if _, err := solve.Solve(context.Background(), dev, s.Clone(), solve.Options{}); err != nil {
		return Solve{}, err
	}
	cost := Solve{Name: w.Name, Example: w.Example, Cells: s.Domain.Cells, Steps: s.Domain.Steps, Traffic: dev.Traffic().Since(before)}
	var inKernels time.Duration
	dev.Timed = func(_ string, took time.Duration) { inKernels += took }
	defer func() { dev.Timed = nil }()
	began := time.Now()
	_, err = solve.Solve(context.Background(), dev, s, solve.Options{})
	cost.Seconds = time.Since(began).Seconds()
	cost.HostShare = 1 - inKernels.Seconds()/cost.Seconds
	return cost, err
}
