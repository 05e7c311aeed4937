package solve_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

func TestProbesReadAKnownFlow(t *testing.T) {
	s := sceneOf(t, `domain={cells=[24,16], steps=4, dt=0.1, origin=[2,0]}; boundary={left={inflow={every=1, values=[[0,0],[1,0]]}}, right="open"}`,
		`smoke.box={min=[0,-1], max=[9,0.25]}; probe=[{at=[2.31,0.2]}, {at=[2.3,0.5], field="pressure"}, {at=[2.9,0.25], field="smoke"}, {at=[3,0]}]`,
		`source=[{box={min=[0,-1], max=[9,9]}, rate=0, temperature=2}]; probe.4={at=[2.8,0.4], field="temperature"}`)
	summary, _ := replayed(t, gputest.Device(t), s)
	// The stream gains a speed of 1 in a second, which takes a pressure of 1 for each unit of length.
	atMost(t, "the gap at step 3", gap(summary.Probes.Data[3*7:][:6], 1, []float32{0.3, 0, 0.7, 0.5, 0.3, 0}), 0.01)
	if heated := summary.Probes.Data[4*7+6]; !(heated > 1.5 && heated <= 2.001) {
		t.Errorf("in a source at 2 degrees, the temperature reads %g", heated)
	}
}

// withReadings gives a scene's probes what they read in another, at every other step of that.
func withReadings(t *testing.T, d *gpu.Device, s, truth *scene.Scene) *scene.Scene {
	summary, _ := replayed(t, d, truth)
	var text strings.Builder
	text.WriteString("time")
	for i := range s.Probes {
		text.WriteString(";" + strings.Join(s.ProbeColumns(i), ";"))
	}
	for step := 1; step <= truth.Domain.Steps; step += 2 {
		fmt.Fprintf(&text, "\r\n%g", float64(step)*truth.Domain.Dt)
		for _, value := range summary.Probes.Data[step*summary.Probes.Shape[1]:][:summary.Probes.Shape[1]] {
			fmt.Fprintf(&text, ";%g", value)
		}
	}
	for i := range s.Probes {
		s.Probes[i].SetReadings("readings.csv", []byte(strings.ReplaceAll(text.String(), ".", ",")))
	}
	return s
}

func TestGradientsOfProbesMatchDifferences(t *testing.T) {
	const base = `domain={cells=[32,32], steps=10, dt=0.05, viscosity=0.004, diffusivity=0.01}; solve.vary=["buoyancy"]; ` + disc
	d := gputest.Device(t)
	for _, probes := range []string{`probe=[{at=[0.5,0.6]}, {at=[0.3,0.4]}]`, `probe=[{at=[0.45,0.7], field="smoke"}]`} {
		s := withReadings(t, d, sceneOf(t, base, probes, `domain.buoyancy=[0,0.5]`), sceneOf(t, base, probes, `domain.buoyancy=[0.3,1.5]`))
		for _, c := range must(solve.Check(t.Context(), d, s)) {
			atMost(t, probes+": the gap", math.Abs(c.Adjoint/c.FiniteDifference-1), 0.03)
		}
	}
}

func TestThreeProbesGiveAnInflowsHistory(t *testing.T) {
	const channel = `domain={cells=[32,16], steps=15, dt=0.05, viscosity=0.01}; solve={vary=["inflow"], iterations=15}; ` +
		`boundary={all="no-slip", right="open", left={inflow={every=0.25}}}; probe=[{at=[0.15,0.25]}, {at=[0.4,0.35]}, {at=[0.8,0.15]}]`
	d := gputest.Device(t)
	truth := sceneOf(t, channel, `domain.cells=[64,32]; domain.steps=31; domain.dt=0.0242`,
		`boundary.left.inflow={every=0.25, values=[[0.2,0],[0.6,0],[0.3,0],[0.5,0]]}`)
	found := solved(t, d, withReadings(t, d, sceneOf(t, channel), truth), solve.Options{}).Scene.Boundary.Left.VelocityCurve
	var got, want []float32
	for knot, value := range found.Values {
		got, want = append(got, float32(value[0])), append(want, float32(truth.Boundary.Left.VelocityCurve.Values[knot][0]))
	}
	atMost(t, "the history's error", gap(got, 1, want), 0.03)
}

func TestTwelveProbesGiveASmoothFirstFlow(t *testing.T) {
	const box = `domain={cells=[24,24], steps=8, dt=0.1, viscosity=0.002}; solve={vary=["velocity"], iterations=40}`
	var probes []string
	for i := range 12 {
		probes = append(probes, fmt.Sprintf("{at=[%g,%g]}", 0.14+0.24*float64(i%4), 0.18+0.32*float64(i/4)))
	}
	watch := "probe=[" + strings.Join(probes, ",") + "]"
	d := gputest.Device(t)
	truth := sceneOf(t, box, watch, `domain.cells=[48,48]; domain.steps=16; domain.dt=0.05`,
		`vortex=[{center=[0.35,0.55], strength=0.08, radius=0.3}, {center=[0.7,0.4], strength=-0.06, radius=0.3}]`)
	found := solved(t, d, withReadings(t, d, sceneOf(t, box, watch), truth), solve.Options{}).Scene
	truth.Domain = found.Domain
	_, got := replayed(t, d, found, solve.Velocity)
	_, want := replayed(t, d, truth, solve.Velocity)
	atMost(t, "the first flow's error", gap(values(got[frameKey{solve.Velocity, 0}]), 1, values(want[frameKey{solve.Velocity, 0}])), 0.03)
}

func TestReadingsComeAsPeopleSaveThem(t *testing.T) {
	s := sceneOf(t, `probe=[{at=[0.5,0.5]}]`)
	for text, refusal := range map[string]string{
		"t,u,v\n0.1,1.5,\n0.25,2,-3\n":                            "",
		"\ufeffZeit;u;v\r\ns;m/s;m/s\r\n0,25;2;-3\r\n0,1;1,5;NaN": "",
		"# made today\n0.1  1.5 nan\n\n# a pause\n0.25 2 -3":      "",
		"0.1, 1.5, NA\n0.25, 2, -3":                               "",
		"0,1\t1,5\t-\n0,25\t2\t-3":                                "",
		"time,p,probe0_v,probe0_u\n0.1,9,,1.5\n0.25,9,-3,2":       "",
		"t,u\n0.1,1":              "needs 2",
		"t,u,v\n0.1,1,2\n0.2,x,2": "column 2 is not a number",
		"t,u,v\n100,1,2":          "no reading after the start",
		"nothing":                 "no row",
	} {
		s.Probes[0].SetReadings("readings.csv", []byte(text))
		if refusal != "" {
			wantRefusal(t, s.Check(), "probe[0].file", refusal)
		} else if got := must(s.Readings(0)); !slices.Equal(got.Times, []float64{0.1, 0.25}) || fmt.Sprint(got.Values) != "[[1.5 NaN] [2 -3]]" {
			t.Errorf("%q gives %v", text, got)
		}
	}
	if got := strings.Join(solve.Warnings(sceneOf(t, tiny, pillar, `probe=[{at=[0.72,0.28]}]`)), ""); !strings.Contains(got, "probe[0]: lies inside obstacle[0]") {
		t.Errorf("a probe in an obstacle gives %q", got)
	}
}
