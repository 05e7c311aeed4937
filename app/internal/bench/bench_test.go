package bench

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim"
)

func TestEveryStageIsMeasuredOnEveryGrid(t *testing.T) {
	dev := gputest.Device(t)
	morph := []Workload{{Name: "a small morph", Example: "morph", Settings: []string{"domain.cells=[32,32]", "domain.steps=12"}}}
	r, err := Run(dev, Plan{
		Small: []int{32, 32}, Large: []int{50, 50}, Deep: []int{16, 16, 16}, MemorySteps: []int{30, 300}, Workloads: morph, Solves: morph,
	})
	if err != nil {
		t.Fatal(err)
	}
	if len(r.Grids) != 3 || dev.Timed != nil {
		t.Fatalf("%d grids were measured, or the device is still timed", len(r.Grids))
	}
	for _, g := range r.Grids {
		for _, s := range g.Stages {
			if s.Nanoseconds <= 0 || (s.Dispatches == 0) != (s.Name == "host") {
				t.Errorf("on %v: %+v", g.Cells, s)
			}
		}
		if g.PressureShare <= 0 || g.PressureShare >= 1 || g.PoissonIterations <= 0 || g.BackwardSeconds <= 0 {
			t.Errorf("%+v", g)
		}
	}
	if short, long := r.Memory[0].Bytes, r.Memory[1].Bytes; short == 0 || long != short {
		t.Errorf("the device held %d bytes, and %d for ten times the steps", short, long)
	}
	// A search has under 600 evaluations. Each waits twice, for about twenty kernels.
	if s := r.Solves[0]; !(s.HostShare > 0 && s.HostShare < 1) || s.ReadBacks > 1200 || s.Dispatches > 14000 {
		t.Errorf("%+v", s)
	}
	if _, err := json.Marshal(r); err != nil {
		t.Error(err)
	}
	var table strings.Builder
	if err := r.WriteTable(&table); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{dev.Renderer(), "50×50", "16×16×16", "march", "over 300 steps", "a small morph", "host's share"} {
		if !strings.Contains(table.String(), want) {
			t.Errorf("no %q in\n%s", want, &table)
		}
	}
}

func TestTheFlowMovesAboutOneCellAStep(t *testing.T) {
	dev := gputest.Device(t)
	for _, cells := range [][]int{{48, 48}, {20, 20, 20}} {
		s, err := busyFlow(dev, cells, timedSteps)
		if err != nil {
			t.Fatal(err)
		}
		grid := sim.NewGrid(dev, s.Domain, nil)
		flow, err := sim.NewFlow(grid, s)
		if err != nil {
			t.Fatal(err)
		}
		flow.Step()
		if courant := flow.Courant(); !(courant >= 0.75 && courant <= 1.25) {
			t.Errorf("the Courant number on %v is %g", cells, courant)
		}
		flow.Close()
		grid.Close()
	}
}

func TestTheYardstickCopies(t *testing.T) {
	dev, cells, values := gputest.Device(t), []int{2, 2}, []float32{1, 2, 3, 4, 5, 6, 7, 8}
	original, result := dev.Field(cells, 2).Upload(values), dev.Field(cells, 2)
	defer original.Release()
	defer result.Release()
	dev.Run("copy", shaders.Defines{"CHANNELS": 2}, cells, gpu.Out("result", result), gpu.In("original", original))
	if got := result.Download(); !slices.Equal(got, values) {
		t.Errorf("the copy is %v", got)
	}
}
