package solve_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/lattice"
)

const tunnel = `boundary={left={inflow=[1,0]}, right="open"}`

func TestSetUpsThatCannotWorkNameTheirCure(t *testing.T) {
	const base = `domain={cells=[24,24], steps=4, dt=0.02}`
	for setting, words := range map[string][]string{
		tunnel + `; obstacle=[{box={min=[0.4,-1], max=[0.6,2]}, surface="slip"}]`:                                                           {"no way out", "gap"},
		`domain.substeps=1; obstacle=[{ball={center=[0.3,0.5], radius=0.1}, surface="slip", path=[{time=0}, {time=0.05, offset=[0.5,0]}]}]`: {"cells in a step", "domain.dt"},
	} {
		_, err := solve.Replay(t.Context(), gputest.Device(t), sceneOf(t, base, setting), solve.ReplayOptions{})
		wantRefusal(t, err, words...)
	}
}

func TestOnlyAPistonInAClosedBoxIsWarnedOf(t *testing.T) {
	const rod = `domain={cells=[32,32], steps=40, dt=0.025}; obstacle=[{ball={center=[0.6,0.5], radius=0.15}, surface="slip", path=[{time=0}, {time=1, offset=[%g,0]}]}]`
	for setting, want := range map[string]bool{
		fmt.Sprintf(rod, 0.45):                               true,
		fmt.Sprintf(rod, 0.2):                                false,
		fmt.Sprintf(rod, 0.45) + `; boundary.top="open"`:     false,
		fmt.Sprintf(rod, 0.45) + `; boundary.all="periodic"`: false,
	} {
		if got := strings.Join(solve.Warnings(sceneOf(t, setting)), "\n"); strings.Contains(got, "squeezed") != want {
			t.Errorf("%s gives %q", setting, got)
		}
	}
}

func TestAPlateThinnerThanACellBlocksAtAnyAngle(t *testing.T) {
	d := gputest.Device(t)
	for _, angle := range []float64{0, 17, 45} {
		s := sceneOf(t, `domain={cells=[40,40], steps=30, dt=0.05}; smoke={ball={center=[0.5,0.78], radius=0.08}}`,
			`vortex=[{center=[0.35,0.75], strength=-0.02, radius=0.08}, {center=[0.65,0.8], strength=0.02, radius=0.08}]`,
			fmt.Sprintf(`obstacle=[{box={min=[-0.5,0.498], max=[1.5,0.502]}, rotate=[%g], surface="slip"}]`, angle))
		summary, frames := replayed(t, d, s, solve.Smoke)
		smoke, beyond := frames[frameKey{solve.Smoke, 30}].Cells, 0.0
		sin, cos := math.Sincos(angle * math.Pi / 180)
		for cell, at := range lattice.Box(s.Domain.Cells).All() {
			if (float64(at[1])-19.5)*cos-(float64(at[0])-19.5)*sin < -1 {
				beyond += math.Abs(float64(smoke.Data[cell]))
			}
		}
		atMost(t, "the volume error", *summary.VolumeError, 1e-4)
		atMost(t, fmt.Sprintf("the share of the smoke beyond a plate at %g°", angle), beyond/smoke.Sum(), 1e-6)
	}
}

func TestEveryKindOfSideTakesFewPressureIterations(t *testing.T) {
	d := gputest.Device(t)
	for _, cells := range []string{"[64,64]", "[75,53]"} {
		for _, sides := range []string{tunnel, `boundary.all="open"`, `boundary.all="periodic"`, `boundary={left="periodic", right="periodic", top="open"}`,
			tunnel + `; obstacle=[{ball={center=[0.7,0.4], radius=0.1}, surface="slip"}]`} {
			summary, _ := replayed(t, d, sceneOf(t, "domain={steps=6, dt=0.01, cells="+cells+"}", pair, sides))
			atMost(t, "the iterations on "+cells+" with "+sides, summary.PoissonIterations, 6)
		}
	}
}

// A slip ball that starts at once to move feels the impulse of its added mass, which is half the fluid that it displaces.
func TestABallHasItsAddedMass(t *testing.T) {
	s := sceneOf(t, `domain={cells=[32,32,32], steps=4, dt=0.02}; boundary.all="open"`,
		`obstacle=[{ball={center=[0.5,0.5,0.5], radius=0.14}, surface="slip", path=[{time=0}, {time=0.02}, {time=1.02, offset=[0,0,0.1]}]}]`)
	summary, _ := replayed(t, gputest.Device(t), s)
	impulse := 0.0
	for step := 1; step <= 4; step++ {
		impulse += 0.02 * float64(summary.Forces.Data[3*step+2])
	}
	atMost(t, "the error of the impulse", math.Abs(impulse/(-0.1*2.0/3*math.Pi*0.14*0.14*0.14)-1), 0.1)
}
