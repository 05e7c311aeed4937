package bench

import (
	"context"
	"slices"
	"strings"
	"time"

	"backdraft/adjoint/solve"
	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

const (
	// cycle is the steps that count: one whole stretch of the long map.
	cycle = 10
	// timedSteps adds a step at each end, which hold the set-up and the keyframe and do not count.
	timedSteps = cycle + 2
)

type stage int

const (
	pressure stage = iota
	march
	covector
	smoke
	other
	host
	stageCount
)

func (s stage) String() string {
	return [stageCount]string{"pressure", "march", "covector", "smoke", "other", "host"}[s]
}

func stageOf(kernel string) stage {
	switch family, _, _ := strings.Cut(kernel, "_"); family {
	case "poisson":
		return pressure
	case "march":
		return march
	case "covector":
		return covector
	case "scalar", "conserve":
		return smoke
	}
	return other
}

// stopwatch notes when each step of a replay ends, forward and then backward.
type stopwatch struct {
	dev  *gpu.Device
	ends []time.Time
}

func (w *stopwatch) lap(int, int) {
	w.dev.Finish()
	w.ends = append(w.ends, time.Now())
}

// counted is how long the steps that count took, in the first pass (0) or the second (1).
func (w *stopwatch) counted(pass int) time.Duration {
	return w.ends[pass*timedSteps+cycle].Sub(w.ends[pass*timedSteps])
}

func measure(dev *gpu.Device, cells []int) (Grid, error) {
	g := Grid{Cells: cells}
	s, err := busyFlow(dev, cells, timedSteps)
	if err != nil {
		return g, err
	}
	s.Method.Long = cycle
	watch := &stopwatch{dev: dev}
	summary, err := solve.Replay(context.Background(), dev, s, passes(true, watch.lap))
	if err != nil {
		return g, err
	}
	g.ForwardSeconds, g.BackwardSeconds = watch.counted(0).Seconds()/cycle, watch.counted(1).Seconds()/cycle
	g.BackwardOverForward, g.PoissonIterations = g.BackwardSeconds/g.ForwardSeconds, summary.PoissonIterations
	g.CopyNanoseconds = float64(timeCopy(dev, cells)) / count(cells)
	return g, g.profile(dev, s)
}

func (g *Grid) profile(dev *gpu.Device, s *scene.Scene) error {
	var times [stageCount]time.Duration
	var dispatches [stageCount]int
	watch := &stopwatch{dev: dev}
	dev.Timed = func(kernel string, took time.Duration) {
		if done := len(watch.ends); done >= 1 && done <= cycle {
			times[stageOf(kernel)] += took
			times[host] -= took
			dispatches[stageOf(kernel)]++
		}
	}
	defer func() { dev.Timed = nil }()
	if _, err := solve.Replay(context.Background(), dev, s, passes(false, watch.lap)); err != nil {
		return err
	}
	times[host] += watch.counted(0)
	for each := range stageCount {
		perCell := float64(times[each]) / cycle / count(g.Cells)
		g.Stages = append(g.Stages, Stage{each.String(), perCell, float64(dispatches[each]) / cycle, perCell / g.CopyNanoseconds})
	}
	g.PressureShare = times[pressure].Seconds() / watch.counted(0).Seconds()
	return nil
}

// timeCopy is the median time of a kernel that copies one velocity field.
func timeCopy(dev *gpu.Device, cells []int) time.Duration {
	original := dev.Field(cells, len(cells)).Clear()
	result := original.Like()
	defer original.Release()
	defer result.Release()
	times, at := make([]time.Duration, 21), 0
	dev.Timed = func(_ string, took time.Duration) { times[at] = took }
	defer func() { dev.Timed = nil }()
	for at = range times {
		dev.Run("copy", shaders.Defines{"DIM": len(cells), "CHANNELS": original.Channels()}, cells,
			gpu.Out("result", result), gpu.In("original", original))
	}
	slices.Sort(times)
	// A coarse clock may see no time pass.
	return max(times[len(times)/2], time.Nanosecond)
}
