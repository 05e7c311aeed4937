package solve_test

import (
	"math"
	"slices"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
)

func mean(values []float32) (sum float64) {
	for _, v := range values {
		sum += float64(v) / float64(len(values))
	}
	return sum
}

// In a periodic box that is full of smoke, each curve acts on the whole of it evenly.
func TestCurvesActByTheirIntegrals(t *testing.T) {
	const full = `domain={cells=[16,16], steps=10, dt=0.1}; boundary.all="periodic"; smoke.ball={center=[0.5,0.5], radius=1}`
	const everywhere = `ball={center=[0.5,0.5], radius=1}`
	d := gputest.Device(t)
	for setting, want := range map[string][2]float64{ // the smoke, and the velocity along x
		`domain.fade={times=[0.25,0.75], values=[0,2]}`:                              {math.Exp(-1), 0},
		`source=[{` + everywhere + `, stop=0.75, rate={every=0.5, values=[0,4,0]}}]`: {2.75, 0},
		`domain.buoyancy={times=[0,0.55,1], values=[[0,0],[0.4,0],[0,0]]}`:           {1, 0.2},
	} {
		summary, frames := replayed(t, d, sceneOf(t, full, setting), solve.Smoke, solve.Velocity)
		atMost(t, setting+": the smoke's error", math.Abs(mean(frames[frameKey{solve.Smoke, 10}].Cells.Data)-want[0]), 1e-4)
		atMost(t, setting+": the velocity's", math.Abs(mean(frames[frameKey{solve.Velocity, 10}].Faces[0].Data)-want[1]), 1e-4)
		atMost(t, setting+": the volume's", *summary.VolumeError, 1e-4)
	}
}

func TestAnInflowFollowsItsCurve(t *testing.T) {
	s := sceneOf(t, `domain={cells=[24,16], steps=10, dt=0.1}; boundary={left={inflow={times=[0.2,0.6,1], values=[[0,0],[0.4,0],[0.1,0]]}}, right="open"}`)
	_, frames := replayed(t, gputest.Device(t), s, solve.Velocity, solve.Pressure)
	for step, want := range map[int]float64{2: 0, 3: 0.1, 6: 0.4, 10: 0.1} {
		u := frames[frameKey{solve.Velocity, step}].Faces[0].Data
		atMost(t, "the stream's error", max(float64(slices.Max(u))-want, want-float64(slices.Min(u))), 1e-3)
	}
	// A stream that gains a speed of 1 in a second needs a pressure of 1 − x.
	atMost(t, "the pressure's error", math.Abs(mean(frames[frameKey{solve.Pressure, 5}].Cells.Data)-0.5), 0.02)
}

func TestGradientsByTheKnotsOfCurves(t *testing.T) {
	const base = `domain={cells=[32,32], steps=10, dt=0.05, viscosity=0.004, diffusivity={every=0.5, values=[0.02,0.01]}, fade={every=0.5, values=[0,1]}}; ` +
		`smoke.ball={center=[0.4,0.45], radius=0.2}; keyframe=[{ball={center=[0.55,0.55], radius=0.2}}]`
	d := gputest.Device(t)
	for _, setting := range []string{
		`solve.vary=["source.rate"]; source=[{ball={center=[0.6,0.4], radius=0.15}, start=0.12, rate={every=0.2, values=[1,3,1,2]}, velocity={every=0.5, values=[[0,0],[0,0.3]]}}]`,
		`solve.vary=["buoyancy"]; domain.buoyancy={every=0.25, values=[[0,1],[0.5,0],[0,-1]]}`,
		`solve.vary=["inflow"]; boundary={left={inflow={every=0.25, values=[[0.1,0],[0.4,0.05],[0.2,0]]}}, right="open"}`,
	} {
		for _, c := range must(solve.Check(t.Context(), d, sceneOf(t, base, setting))) {
			atMost(t, c.Name+": the gap", math.Abs(c.Adjoint/c.FiniteDifference-1), 0.03)
		}
	}
}

func TestASolveFillsInACurveWithinItsBounds(t *testing.T) {
	s := sceneOf(t, `domain={cells=[16,16], steps=8, dt=0.125}; solve={vary=["source.rate"], iterations=12}`,
		`source=[{box={min=[0.25,0.25], max=[0.75,0.75]}, rate={every=0.25, max=1.5}}]`,
		`keyframe=[{box={min=[0.25,0.25], max=[0.75,0.75]}, step=4}, {box={min=[0.25,0.25], max=[0.75,0.75]}, step=8}]`)
	rates := slices.Concat(solved(t, gputest.Device(t), s, solve.Options{}).Scene.Sources[0].RateCurve.Values...)
	// It cannot fill the box by the first keyframe, so it goes flat out until then, and gives the rest afterwards.
	atMost(t, "the early rates' gap from their bound", 1.5-slices.Min(rates[:3]), 0.02)
	atMost(t, "the rates' excess", max(slices.Max(rates)-1.5, -slices.Min(rates)), 0)
	atMost(t, "the error of the whole dose", math.Abs(0.25*(rates[0]/2+rates[1]+rates[2]+rates[3]+rates[4]/2)-1), 0.02)
}
