// Package bench times the solver's stages on a device.
package bench

import (
	"context"
	"fmt"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu"
)

// Plan says which grids to measure.
type Plan struct {
	Small, Large, Deep []int // two grids in 2D, and one in 3D
	MemorySteps        []int // ascending lengths of run on Small
	Workloads, Solves  []Workload
}

// Standard is the plan of the bench command.
func Standard() Plan {
	return Plan{
		Small: []int{256, 256}, Large: []int{810, 810}, Deep: []int{64, 64, 64}, MemorySteps: []int{30, 300},
		Workloads: standardWorkloads(), Solves: standardSolves(),
	}
}

// Report is all that was measured.
type Report struct {
	Renderer string `json:"renderer"`
	Grids    []Grid `json:"grids"`
	// LargeOverSmall compares a cell's forward step on the two 2D grids.
	LargeOverSmall float64     `json:"large_over_small"`
	Memory         []Memory    `json:"memory"`
	Iterations     []Iteration `json:"iterations"`
	Solves         []Solve     `json:"solves"`
}

// Grid is the cost of a step on one grid. Stages and PressureShare come from a forward pass that waits
// for every kernel, and the seconds from passes that do not.
type Grid struct {
	Cells               []int   `json:"cells"`
	CopyNanoseconds     float64 `json:"copy_ns_per_cell"`
	Stages              []Stage `json:"stages"`
	PressureShare       float64 `json:"pressure_share"`
	PoissonIterations   float64 `json:"poisson_iterations"`
	ForwardSeconds      float64 `json:"forward_seconds_per_step"`
	BackwardSeconds     float64 `json:"backward_seconds_per_step"`
	BackwardOverForward float64 `json:"backward_over_forward"`
}

// Stage is one part of a forward step.
type Stage struct {
	Name        string  `json:"name"`
	Nanoseconds float64 `json:"ns_per_cell_step"`
	Dispatches  float64 `json:"dispatches_per_step"`
	Copies      float64 `json:"copies"`
}

// Memory is the device's peak storage after both passes over so many steps.
type Memory struct {
	Cells []int `json:"cells"`
	Steps int   `json:"steps"`
	Bytes int64 `json:"device_bytes"`
}

// Run measures a plan on a device that has done nothing else.
func Run(dev *gpu.Device, plan Plan) (*Report, error) {
	r := &Report{Renderer: dev.Renderer()}
	// The peak never falls, so memory comes first. These runs also compile the 2D kernels.
	for _, steps := range plan.MemorySteps {
		if err := runBothWays(dev, plan.Small, steps); err != nil {
			return nil, err
		}
		r.Memory = append(r.Memory, Memory{plan.Small, steps, dev.PeakBytes()})
	}
	warmUp := min(plan.Deep[0], 24)
	if err := runBothWays(dev, []int{warmUp, warmUp, warmUp}, timedSteps); err != nil {
		return nil, err
	}
	for _, cells := range [][]int{plan.Small, plan.Large, plan.Deep} {
		grid, err := measure(dev, cells)
		if err != nil {
			return nil, fmt.Errorf("on %s cells: %w", sides(cells), err)
		}
		r.Grids = append(r.Grids, grid)
	}
	r.LargeOverSmall = r.Grids[1].ForwardSeconds / count(plan.Large) / (r.Grids[0].ForwardSeconds / count(plan.Small))
	for _, w := range plan.Workloads {
		it, err := iterate(dev, w)
		if err != nil {
			return nil, fmt.Errorf("in %s: %w", w.Name, err)
		}
		r.Iterations = append(r.Iterations, it)
	}
	for _, w := range plan.Solves {
		cost, err := timeSolve(dev, w)
		if err != nil {
			return nil, fmt.Errorf("in solving %s: %w", w.Name, err)
		}
		r.Solves = append(r.Solves, cost)
	}
	return r, dev.Err()
}

func runBothWays(dev *gpu.Device, cells []int, steps int) error {
	s, err := busyFlow(dev, cells, steps)
	if err == nil {
		_, err = solve.Replay(context.Background(), dev, s, passes(true, nil))
	}
	return err
}

// passes asks a replay for no output, so that it only steps.
func passes(backward bool, progress func(done, total int)) solve.ReplayOptions {
	options := solve.ReplayOptions{Want: func(int) bool { return false }, Progress: progress}
	if backward {
		options.Fields = []solve.Field{solve.AdjointVelocity}
	}
	return options
}

func count(cells []int) float64 {
	product := 1.0
	for _, n := range cells {
		product *= float64(n)
	}
	return product
}
