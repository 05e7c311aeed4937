package solve_test

import (
	"fmt"
	"math"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
)

func TestASpinningCylinderDrivesCouetteFlow(t *testing.T) {
	const inner, outer, spin = 0.15, 0.45, 1.0
	s := sceneOf(t, `domain={cells=[40,40], steps=30, dt=0.05, viscosity=0.05}; probe=[{at=[0.75,0.5]}]`,
		fmt.Sprintf(`obstacle=[{ball={center=[0.5,0.5], radius=%g}, surface="no-slip", spin={every=0.2, values=[0,%g]}}, `, inner, spin*180/math.Pi)+
			fmt.Sprintf(`{ball={center=[0.5,0.5], radius=%g}, invert=true, surface="no-slip"}]`, outer))
	summary, _ := replayed(t, gputest.Device(t), s)
	want := spin * inner * inner / (outer*outer - inner*inner) * (outer*outer/0.25 - 0.25)
	atMost(t, "the error of the speed between them", math.Abs(float64(summary.Probes.Data[2*30+1])/want-1), 0.02)
}

func TestAJetBlowsItsSpeedTimesItsWidth(t *testing.T) {
	d := gputest.Device(t)
	for setting, want := range map[string]float64{
		`domain.cells=[32,32]; obstacle=[{ball={center=[0.5,0.47], radius=0.2}, jets=[{angle=70, speed=0.5}], surface="slip"}]`:               0.5 * 0.2 * math.Pi / 18,
		`domain.cells=[32,32]; obstacle=[{box={min=[0.3,0.3], max=[0.7,0.7]}, jets=[{angle=180, width=60, speed=-0.2}], surface="no-slip"}]`:  -0.2 * 0.4 * math.Tan(math.Pi/6),
		`domain.cells=[16,16,8]; obstacle=[{box={min=[0.3,0.3,-1], max=[0.7,0.7,2]}, jets=[{angle=0, width=30, speed=0.2}], surface="slip"}]`: 0.2 * 0.4 * math.Tan(math.Pi/12),
	} {
		s := sceneOf(t, `domain={steps=3, dt=0.02, viscosity=0.01}; boundary.right="open"`, setting)
		_, frames := replayed(t, d, s, solve.Velocity)
		var leaving []float32
		for face, u := range frames[frameKey{solve.Velocity, 3}].Faces[0].Data {
			if n := s.Domain.Cells[0]; face%(n+1) == n {
				leaving = append(leaving, u)
			}
		}
		atMost(t, "the error of what leaves the box", math.Abs(mean(leaving)/want-1), 0.02)
	}
}

func TestGradientsByActuatorsMatchDifferences(t *testing.T) {
	const base = `domain={cells=[48,32], width=1.5, steps=12, dt=0.02}; ` + tunnel +
		`; obstacle=[{ball={center=[0.5,0.48], radius=0.17}, surface="no-slip", spin={every=0.12, values=[50,150,100]}, ` +
		`jets=[{angle=90, width=30, speed={every=0.12, values=[0,0.1,0.05]}}, {angle=-80, width=30, speed=-0.1}]}]; solve.vary=["obstacle.spin","obstacle.jets"]`
	d := gputest.Device(t)
	const force = `force=[{along=[1,0.5], from=3}]`
	// The cylinder is 11 cells across. At the lower viscosity its boundary layer is under two cells thick.
	for setting, limits := range map[string]map[string]float64{
		force + `; domain.viscosity=0.01`: {"obstacle.spin": 0.02, "obstacle.jets": 0.2},
		force + `; domain.viscosity=0.06`: {"obstacle.spin": 0.16, "obstacle.jets": 0.1},
		rest + `; domain.viscosity=0.06`:  {"obstacle.spin": 0.06, "obstacle.jets": 0.06},
	} {
		for _, c := range must(solve.Check(t.Context(), d, sceneOf(t, base, setting))) {
			atMost(t, setting+": "+c.Name+": the gap", math.Abs(c.Adjoint/c.FiniteDifference-1), limits[c.Name])
		}
	}
}
