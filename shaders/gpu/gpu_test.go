package gpu_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/shaders/gpu/gputest"
)

func TestCombineOnOddGrids(t *testing.T) {
	d := gputest.Device(t)
	for _, cells := range [][]int{{37, 9}, {9, 11, 13}} {
		for _, channels := range []int{1, 2, 4} {
			f := d.Field(cells, channels)
			values, want := make([]float32, f.Len()), make([]float32, f.Len())
			for i := range values {
				values[i], want[i] = float32(i), -float32(i)
			}
			twin := f.Upload(values).Clone()
			sum := gpu.Combine(2, f, -3, twin)
			if !slices.Equal(sum.Download(), want) {
				t.Errorf("%v with %d channels: 2x − 3x is not −x", cells, channels)
			}
			if slices.Max(f.Clear().Download()) != 0 {
				t.Errorf("%v with %d channels: not cleared", cells, channels)
			}
			f.Release()
			twin.Release()
			sum.Release()
		}
	}
}

func TestPoolReusesAndCountsBytes(t *testing.T) {
	d := gputest.Device(t)
	for range 10 {
		d.Field([]int{10, 20}, 2).Release()
	}
	if d.PeakBytes() != 1600 || d.Objects() != 1 {
		t.Errorf("%d bytes in %d objects, want 1600 in 1", d.PeakBytes(), d.Objects())
	}
	if d.Trim(); d.Bytes() != 0 || d.Objects() != 0 {
		t.Errorf("%d bytes are left after Trim", d.Bytes())
	}
}

func TestMistakesAreCaught(t *testing.T) {
	cells, flat := []int{8, 8}, shaders.Defines{}
	for want, mistake := range map[string]func(*gpu.Device, *gpu.Field){
		"never written":  func(_ *gpu.Device, f *gpu.Field) { gpu.Combine(1, f, 1, f) },
		"released twice": func(_ *gpu.Device, f *gpu.Field) { f.Release(); f.Release() },
		"not given":      func(d *gpu.Device, _ *gpu.Field) { d.Run("fill", flat, cells) },
		"no variant":     func(d *gpu.Device, _ *gpu.Field) { d.Run("fill", shaders.Defines{"DIM": 4}, cells) },
		"same field": func(d *gpu.Device, f *gpu.Field) {
			d.Run("combine", flat, cells, gpu.Out("result", f.Clear()), gpu.In("first", f), gpu.In("second", f), gpu.Float("a", 1), gpu.Float("b", 1))
		},
	} {
		d, err := gpu.Headless("")
		if err != nil {
			t.Fatal(err)
		}
		mistake(d, d.Field(cells, 1))
		if err := d.Err(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		d.Close()
	}
}

func TestChoosingADevice(t *testing.T) {
	if _, err := gpu.Headless("abacus"); !errors.Is(err, gpu.ErrNoSuchDevice) {
		t.Errorf("an unknown name gave %v", err)
	}
	first := gpu.Devices()[0]
	d, err := gpu.Headless(strings.ToUpper(first))
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	if d.Renderer() != first {
		t.Errorf("opened %s, want %s", d.Renderer(), first)
	}
}

func TestALightKernelReachesEveryCellHoweverItStacksThem(t *testing.T) {
	d := gputest.Device(t)
	for _, cells := range [][]int{{33, 70}, {5, 3}, {17, 19, 5}} {
		for _, stack := range []int{1, 4} {
			original, result := d.Field(cells, 1), d.Field(cells, 1)
			values := make([]float32, original.Len())
			result.Upload(values)
			for i := range values {
				values[i] = float32(1 + i)
			}
			d.Run("copy", shaders.Defines{"DIM": len(cells), "STACK": stack}, cells, gpu.Out("result", result), gpu.In("original", original.Upload(values)))
			if !slices.Equal(result.Download(), values) {
				t.Errorf("the copy of %v cells, %d to a thread, differs", cells, stack)
			}
			original.Release()
			result.Release()
		}
	}
}
