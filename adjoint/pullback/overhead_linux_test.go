package pullback_test

import (
	"math"
	"syscall"
	"testing"

	"backdraft/adjoint"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/scene"
)

func cpuSeconds() float64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // It fails only for other arguments.
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}

// The bare passes are what app/python/tests/overhead.py is compared with: the same scene, with no array given or returned.
func BenchmarkBarePasses(b *testing.B)       { barePasses(b, false) }
func BenchmarkBareForcedPasses(b *testing.B) { barePasses(b, true) }

// residentForce is a force that is on the device already.
type residentForce struct{ field *gpu.Field }

func (f residentForce) Add(r *sim.Rates, _ sim.State)             { r.Velocity.Add(1, f.field) }
func (residentForce) AddAdjoint(*sim.Rates, sim.State, sim.State) {}
func (residentForce) UsesSmoke() bool                             { return false }

func barePasses(b *testing.B, forced bool) {
	s, d := must(scene.Open("../../app/python/tests/overhead.toml")), must(gpu.Headless(""))
	defer d.Close()
	g := must(sim.NewSetup(s, s.Domain)).NewGrid(d)
	defer g.Close()
	force := g.Zero()
	defer force.Release()
	history, least := sim.NewHistory(), math.Inf(1)
	defer history.Close()
	for b.Loop() {
		before, flow := cpuSeconds(), must(sim.NewFlow(g, s))
		if history.Reset(); forced {
			flow.AddTerm(residentForce{force})
		}
		for flow.History = history; flow.At() < s.Domain.Steps; flow.Step() {
			if forced {
				force.Clear() // It then counts as new, as a caller's is at every step.
			}
			if flow.Restarted() {
				flow.RecordSmoke()
			}
		}
		flow.RecordSmoke()
		back, last := adjoint.NewBackward(g, s, history, flow.At()), flow.Smoke()
		for back.Add(nil, last); back.At() > 0; {
			back.Step(func(_, _ *gpu.Field) {})
		}
		g.Take(back.Velocity())
		last.Release()
		back.Close()
		flow.Close()
		least = min(least, cpuSeconds()-before)
	}
	b.ReportMetric(least, "least-cpu-s")
}
