//go:build slow

package sim_test

import (
	"math"
	"testing"

	"backdraft/shaders/gpu/gputest"
)

func TestSlowSlipObstaclesKeepTheirCirculationAndAddNoEnergy(t *testing.T) {
	const steps = 5000
	d := gputest.Device(t)
	checkKelvin(t, d, slipShapes["ball"], false, steps, 0.02)
	checkKelvin(t, d, slipShapes["triangle"], true, steps, 0.05)
	r := start(t, d, described(t, `domain={cells=[24,24], steps=5000, dt=0.04}`, `vortex=[{center=[0.15,0.6], radius=0.1, strength=0.06}]`,
		`obstacle=[{surface="slip", `+slipShapes["box"]+`}]`))
	atMost(t, "a free vortex's energy, over the first", r.highestEnergy(), 1)
}

func TestSlowSlipObstaclesIn3D(t *testing.T) {
	const domain = `domain={cells=[16,16,8], steps=5000, dt=0.04}`
	t.Run("a ring hits a block", func(t *testing.T) {
		r := start(t, gputest.Device(t), described(t, domain, `ring=[{center=[0.25,0.45,0.25], normal=[1,0.2,0.1], radius=0.15, core=0.1, circulation=0.3}]`,
			`obstacle=[{box={min=[0.5,0.3,0.15], max=[0.75,0.6,0.36]}, surface="slip"}]`))
		atMost(t, "the energy, over the first", r.highestEnergy(), 1)
	})
	t.Run("a stream circles a pillar", func(t *testing.T) {
		s := described(t, domain, `domain.steps=1000`, `obstacle=[{box={min=[0.35,0.36,-1], max=[0.65,0.62,2]}, surface="slip"}]`)
		s.Velocity = velocityOf(s.Domain, func(axis int, x [3]float64) float64 {
			return 0.04 * [3]float64{0.5 - x[1], x[0] - 0.5}[axis] / max(math.Pow(math.Hypot(x[0]-0.5, x[1]-0.5), 2), 0.001)
		})
		r := start(t, gputest.Device(t), s)
		first := r.circulationRoundObstacles()
		atMost(t, "the energy, over the first", r.highestEnergy(), 1.02)
		// The stream is sampled on few cells, so the edges that touch the pillar begin with some vorticity of their own.
		atMost(t, "the circulation's change", math.Abs(r.circulationRoundObstacles()/first-1), 0.03)
	})
}
