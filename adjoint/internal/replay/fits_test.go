package replay_test

import (
	"testing"

	"backdraft/adjoint/internal/problem"
	"backdraft/adjoint/internal/replay"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

func TestFitsAllowsForAllThatBothPassesUse(t *testing.T) {
	for _, c := range [][]string{
		{"video-cylinders", "domain.cells=[64,64]", "domain.steps=22", "domain.viscosity=0.001", "method.short=2"},
		{"ball-to-knot", "domain.cells=[20,20,20]", "domain.steps=12"},
	} {
		t.Run(c[0], func(t *testing.T) {
			d := gputest.Device(t)
			s, err := scene.Open(c[0], c[1:]...)
			if err == nil {
				_, err = replay.Replay(t.Context(), d, s, replay.ReplayOptions{Fields: []replay.Field{replay.Pressure, replay.AdjointSmoke}})
			}
			used := float64(d.PeakBytes()) / float64(lattice.Box(s.Domain.Cells).Count())
			if allowed := problem.CellBytes(s); err != nil || !(used <= allowed && used >= allowed/2) {
				t.Errorf("%.0f bytes a cell were used and %.0f allowed for, with the error %v", used, allowed, err)
			}
		})
	}
}
