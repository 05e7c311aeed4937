package solve

import (
	"fmt"
	"strings"
	"testing"

	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

func TestFitsNamesAGridThatDoes(t *testing.T) {
	const capacity = 2e9
	for _, c := range []struct {
		maxSide int
		s       *scene.Scene
	}{{2048, scene.New(512, 256, 256)}, {100, scene.New(200, 16, 16)}} {
		err := fitsIn(capacity, c.maxSide, "the device", c.s)
		if !scene.IsInput(err) || !strings.Contains(err.Error(), "domain.cells") {
			t.Fatalf("got %v, want a refusal", err)
		}
		_, named, _ := strings.Cut(strings.ReplaceAll(err.Error(), ",", ""), "that fits is ")
		var x, y, z int
		if _, scanErr := fmt.Sscanf(named, "[%d %d %d]", &x, &y, &z); scanErr != nil {
			t.Fatalf("no grid in %q", err)
		}
		if fitsIn(capacity, c.maxSide, "", scene.New(x, y, z)) != nil || fitsIn(capacity, c.maxSide, "", scene.New(x+2, y+1, z+1)) == nil {
			t.Errorf("that is not the largest: %v", err)
		}
	}
}

func TestASmallVideoMemoryOnlyWarns(t *testing.T) {
	const carveOut = 512 << 20
	if got := videoWarnings(carveOut, "Radeon 680M", scene.New(128, 128, 128)); len(got) != 1 || !strings.Contains(got[0], "reports 0.5 GB") {
		t.Errorf("for a grid of 1.2 GB, got %q", got)
	}
	if got := videoWarnings(carveOut, "Radeon 680M", scene.New(256, 256)); got != nil {
		t.Errorf("for a grid that fits, got %q", got)
	}
}

func TestFitsAllowsForAllThatBothPassesUse(t *testing.T) {
	for _, c := range [][]string{
		{"video-cylinders", "domain.cells=[64,64]", "domain.steps=22", "domain.viscosity=0.001", "method.short=2"},
		{"ball-to-knot", "domain.cells=[20,20,20]", "domain.steps=12"},
	} {
		t.Run(c[0], func(t *testing.T) {
			d := gputest.Device(t)
			s, err := scene.Open(c[0], c[1:]...)
			if err == nil {
				_, err = Replay(t.Context(), d, s, ReplayOptions{Fields: []Field{Pressure, AdjointSmoke}})
			}
			used := float64(d.PeakBytes()) / float64(lattice.Box(s.Domain.Cells).Count())
			if allowed := cellBytes(s); err != nil || !(used <= allowed && used >= allowed/2) {
				t.Errorf("%.0f bytes a cell were used and %.0f allowed for, with the error %v", used, allowed, err)
			}
		})
	}
}
