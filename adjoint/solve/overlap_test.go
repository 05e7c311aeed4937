package solve_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
)

// lastDrags returns the force along x on each obstacle at the last step.
func lastDrags(t *testing.T, parts ...string) (drags []float64, total float64) {
	t.Helper()
	s := sceneOf(t, parts...)
	summary, _ := replayed(t, gputest.Device(t), s)
	for i := range s.Obstacles {
		drags = append(drags, float64(summary.Forces.Data[(s.Domain.Steps*len(s.Obstacles)+i)*s.Domain.Dim()]))
		total += drags[i]
	}
	return drags, total
}

func TestForcesOnPartsSumToThatOnTheWhole(t *testing.T) {
	const flat, deep = `domain={cells=[48,32], width=3.6, steps=8, dt=0.04, viscosity=0.05}; ` + tunnel,
		`domain={cells=[24,16,16], width=3.6, steps=3, dt=0.05, viscosity=0.1}; boundary={left={inflow=[1,0,0]}, right="open"}`
	box := func(low, high string) string {
		return fmt.Sprintf(`{box={min=[%s], max=[%s]}, surface="no-slip"}`, low, high)
	}
	square, ball := box("1,0.7", "2,1.7"), `{ball={center=[1.5,1.2], radius=0.5}, surface="no-slip"}`
	for _, c := range []struct {
		name, base, whole string
		parts             []string
		within            float64
		buried            int // counted from 1
	}{
		{"overlapping", flat, square, []string{box("1,0.7", "2,1.4"), box("1,1", "2,1.7")}, 0.005, 0},
		{"side by side", flat, square, []string{box("1,0.7", "2,1.22"), box("1,1.22", "2,1.7")}, 0.01, 0},
		{"one behind the other", flat, square, []string{box("1,0.7", "1.53,1.7"), box("1.53,0.7", "2,1.7")}, 0.01, 0},
		{"twice over", flat, ball, []string{ball, ball}, 1e-4, 2},
		{"buried", flat, ball, []string{`{ball={center=[1.45,1.2], radius=0.4}, surface="no-slip"}`, ball}, 1e-4, 1},
		{"buried and stepped", flat, ball, []string{`{ball={center=[1.5,1.2], radius=0.3}}`, ball}, 0.005, 1},
		{"in 3D", deep, box("1,0.7,0.7", "2,1.7,1.7"), []string{box("1,0.7,0.7", "2,1.4,1.7"), box("1,1,0.7", "2,1.7,1.7")}, 0.01, 0},
	} {
		_, want := lastDrags(t, c.base, "obstacle=["+c.whole+"]")
		drags, total := lastDrags(t, c.base, "obstacle=["+strings.Join(c.parts, ",")+"]")
		atMost(t, c.name+": the sum's error", math.Abs(total/want-1), c.within)
		if c.buried > 0 {
			atMost(t, c.name+": the buried one's share", math.Abs(drags[c.buried-1]/want), c.within)
		}
		if c.name == "overlapping" {
			atMost(t, "the difference between mirror images", math.Abs(drags[0]-drags[1])/want, 0.005)
		}
	}
}

func TestAGateThatShutsOffAnInflowIsRefusedWithItsStep(t *testing.T) {
	const base = `domain={cells=[24,24], steps=60, dt=0.03}; boundary={left={inflow=[0.3,0]}, right="open"}`
	const gate = `{box={min=[0.5,0.7], max=[0.6,2.2]}, surface="slip", path=[{time=0}, %s]}`
	for obstacles, step := range map[string]string{
		fmt.Sprintf(gate, `{time=1, offset=[0,-0.8]}`):                                               "step 30",
		fmt.Sprintf(gate, `{time=0.6, offset=[0,-0.72]}, {time=1.2}`):                                "step 20",
		fmt.Sprintf(gate, `{time=1, offset=[0,-0.5]}`) + `, {box={min=[0.375,-1], max=[0.75,0.25]}}`: "step 30",
	} {
		_, err := solve.Replay(t.Context(), gputest.Device(t), sceneOf(t, base, "obstacle=["+obstacles+"]"), solve.ReplayOptions{})
		wantRefusal(t, err, "no way out", step)
	}
}

func TestWhateverSqueezesTheFluidIsWarnedOf(t *testing.T) {
	const base = `domain={cells=[24,24], steps=40, dt=0.025}`
	moving := func(shape, pose string) string {
		return fmt.Sprintf(`{%s, surface="slip", path=[{time=0}, {time=0.5}, {time=1, %s}]}`, shape, pose)
	}
	piston := moving(`box={min=[0.3,-0.1], max=[0.4,1.1]}`, `offset=[0.2,0]`)
	const cup = `{box={min=[0.1,0.2], max=[0.9,0.3]}}, {box={min=[0.1,0.7], max=[0.9,0.8]}}, {box={min=[0.8,0.2], max=[0.9,0.8]}}`
	for setting, want := range map[string]string{
		`obstacle=[` + piston + `]`:                       "obstacle[0]: from step 21",
		`boundary.left="open"; obstacle=[` + piston + `]`: "obstacle[0]: from step 21",
		`boundary.all="open"; obstacle=[` + cup + `,` + moving(`box={min=[0.2,0.25], max=[0.3,0.75]}`, `offset=[0.2,0]`) + `]`: "obstacle[3]: from step 21",
		`boundary={left="open", right="open"}; obstacle=[` + piston + `]`:                                                      "",
		`boundary={left="periodic", right="periodic"}; obstacle=[` + piston + `]`:                                              "",
		`obstacle=[` + moving(`box={min=[0.3,-0.1], max=[0.4,0.6]}`, `offset=[0.3,0]`) + `]`:                                   "",
		`obstacle=[` + moving(`ball={center=[0.5,0.5], radius=0.4}, invert=true`, `angle=40, offset=[0.05,0]`) + `]`:           "",
	} {
		got := strings.Join(solve.Warnings(sceneOf(t, base, setting)), "\n")
		if strings.Contains(got, "squeezed") != (want != "") || !strings.Contains(got, want) {
			t.Errorf("%s gives %q, want %q", setting, got, want)
		}
	}
}

func TestABuriedSourceIsWarnedOfByBothNames(t *testing.T) {
	const base = `domain={cells=[32,32], steps=10}; source=[{ball={center=[0.1,0.1], radius=0.05}}, {ball={center=[0.5,0.85], radius=0.05}}]`
	const lid = `{box={min=[0.3,0.7], max=[0.7,0.95]}, surface="slip"`
	for obstacles, want := range map[string]string{
		`{ball={center=[0.3,0.3], radius=0.4}, invert=true}`:     "source[1]: 100% of it lies inside obstacle[0], which is inverted",
		`{ball={center=[0.8,0.3], radius=0.1}}, ` + lid + `}`:    "source[1]: 100% of it lies inside obstacle[1]",
		lid + `, path=[{time=0}, {time=0.1, offset=[0.05,0]}]}`:  "source[1]: 100% of it lies inside obstacle[0]",
		lid + `, path=[{time=0}, {time=0.1, offset=[0,-0.25]}]}`: "",
		`{box={min=[0.3,0.7], max=[0.7,0.85]}, surface="slip"}`:  "",
	} {
		got := strings.Join(solve.Warnings(sceneOf(t, base, "obstacle=["+obstacles+"]")), "\n")
		if strings.Contains(got, "lies inside") != (want != "") || !strings.Contains(got, want) {
			t.Errorf("%s gives %q, want %q", obstacles, got, want)
		}
	}
}
