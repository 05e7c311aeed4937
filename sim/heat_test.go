package sim_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"backdraft/adjoint"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

func (r running) temperature() *array.Array {
	field := r.Scalar(sim.Temperature)
	defer field.Release()
	return r.grid.DownloadCells(field)
}

// warmed gives a scene a first temperature.
func warmed(s *scene.Scene, temperature func(x, y float64) float64) *scene.Scene {
	s.Heat.First = array.OnCells(s.Domain.Cells, 1)
	for cell, at := range lattice.Box(s.Domain.Cells).All() {
		s.Heat.First.Data[cell] = float32(temperature((float64(at[0])+0.5)*s.Domain.CellSize(), (float64(at[1])+0.5)*s.Domain.CellSize()))
	}
	return s
}

// nusselt is that of de Vahl Davis's cavity, at a Prandtl number of 0.71. Time is in units of its buoyancy.
func nusselt(t *testing.T, d *gpu.Device, rayleigh float64, side int, dt, seconds float64) float64 {
	t.Helper()
	diffusivity := math.Sqrt(1 / (rayleigh * 0.71))
	s := described(t, fmt.Sprintf(`domain={cells=[%d,%[1]d], steps=%d, dt=%g, viscosity=%g}`, side, int(seconds/dt), dt, 0.71*diffusivity),
		fmt.Sprintf(`heat={buoyancy=[0,1], diffusivity=%g}`, diffusivity),
		`boundary={all="no-slip", left={wall=[0,0], temperature=0.5}, right={wall=[0,0], temperature=-0.5}}`)
	fluxes := start(t, d, warmed(s, func(x, _ float64) float64 { return 0.5 - x })).finish().HeatFluxes()
	atMost(t, "the gap between the two walls", math.Abs(fluxes["left"]/fluxes["right"]+1), 0.005)
	return fluxes["left"] / diffusivity
}

func TestTheHeatedCavity(t *testing.T) {
	atMost(t, "the error of the Nusselt number at Ra 1000", math.Abs(nusselt(t, gputest.Device(t), 1e3, 32, 0.05, 10)/1.118-1), 0.01)
}

func TestHeatIsKeptInAnInsulatedBoxAndFluxesAddTheirOwn(t *testing.T) {
	const box = `domain={cells=[24,24], steps=40, dt=0.05}; heat={buoyancy=[0,1], diffusivity=0.002}`
	d := gputest.Device(t)
	for more, added := range map[string]float64{
		`domain.viscosity=0`:          0,
		`boundary.bottom={flux=0.01}`: 0.01 * 2,
		`obstacle=[{ball={center=[0.7,0.6], radius=0.15}, surface="slip", flux=-0.01}]`: -0.01 * 2 * 2 * math.Pi * 0.15,
	} {
		r := start(t, d, warmed(described(t, box, more), func(x, y float64) float64 { return math.Exp(-40*(x-0.3)*(x-0.3)-40*(y-0.3)*(y-0.3)) - 0.2 }))
		first := r.temperature().Sum()
		atMost(t, more, math.Abs((r.finish().temperature().Sum()-first)*r.grid.CellVolume()-added), 1e-5+0.02*math.Abs(added))
	}
}

func TestConductionBetweenTwoCircles(t *testing.T) {
	r := start(t, gputest.Device(t), described(t, `domain={cells=[40,40], steps=30, dt=0.5}; heat={diffusivity=0.005}`,
		`obstacle=[{ball={center=[0.5,0.5], radius=0.15}, surface="slip", temperature=1}, `+
			`{ball={center=[0.5,0.5], radius=0.45}, invert=true, surface="slip", temperature=0}]`)).finish()
	atMost(t, "the error of the flux", math.Abs(r.HeatFluxes()["obstacle.0"]/(0.005/0.15/math.Log(3))-1), 0.02)
}

func TestAnInflowAndASourceBringTheirTemperatures(t *testing.T) {
	d := gputest.Device(t)
	r := start(t, d, described(t, `domain={cells=[24,12], steps=20, dt=0.06}; boundary={left={inflow=[0.5,0], temperature=-2}, right="open"}`)).finish()
	values := r.temperature()
	atMost(t, "the error of the heat brought in", math.Abs(values.Sum()*r.grid.CellVolume()/(-2*0.5*1.2*0.5)-1), 1e-3)
	atMost(t, "the error behind the front", math.Abs(float64(values.Data[5])+2), 0.01)
	r = start(t, d, described(t, `domain={cells=[16,16], steps=20, dt=0.1}; heat={cooling=0.7}`,
		`source=[{box={min=[0.25,0.25], max=[0.5,0.5]}, temperature=3, stop=1}]`))
	for r.At() < 10 {
		r.Step()
	}
	hottest := float64(slices.Max(r.temperature().Data))
	atMost(t, "the error in the source", math.Abs(hottest/(3/1.07)-1), 0.01)
	atMost(t, "the error of the cooling", math.Abs(float64(slices.Max(r.finish().temperature().Data))/hottest/math.Exp(-0.7)-1), 1e-4)
}

func TestTheAdjointGoesThroughTheTemperature(t *testing.T) {
	d := gputest.Device(t)
	bell := func(x, y float64) float64 { return math.Exp(-25*(x-0.4)*(x-0.4) - 25*(y-0.35)*(y-0.35)) }
	// The loss is half the sum of the last temperature's squares and the last velocity's. Its derivative is by the first bell's height.
	run := func(height float64) (loss, slope float64) {
		s := warmed(described(t, `domain={cells=[32,32], steps=16, dt=0.06, viscosity=0.002}; heat={buoyancy=[0,1.5], diffusivity=0.003, cooling=0.3}`,
			`boundary.top={temperature=-0.3}; source=[{ball={center=[0.75,0.3], radius=0.12}, temperature=0.5, rate=0}]`),
			func(x, y float64) float64 { return height * bell(x, y) })
		r := start(t, d, s)
		r.History = sim.NewHistory()
		defer r.History.Close()
		own := d.Scope()
		defer own.Close()
		velocity, temperature := own.Keep(r.finish().Velocity()), own.Keep(r.Scalar(sim.Temperature))
		back := adjoint.NewBackward(r.grid, s, r.History, r.At())
		defer back.Close()
		back.Add(velocity, nil)
		back.AddByScalar(sim.Temperature, temperature)
		for back.At() > 0 {
			back.Step(func(_, _ *gpu.Field) {})
		}
		last := temperature.Download()
		byFirst := own.Keep(back.Scalar(sim.Temperature)).Download()
		return (r.grid.Dot(velocity, velocity) + lattice.Dot(last, last)) / 2, lattice.Dot(byFirst, s.Heat.First.Data) / height
	}
	_, slope := run(1)
	above, _ := run(1.02)
	below, _ := run(0.98)
	atMost(t, "the gap from finite differences", math.Abs(slope/((above-below)/0.04)-1), 0.01)
}
