package sim_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"backdraft/assets/array"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

// leftOfWall sums the smoke in the first third of the box, and finds the fastest face there.
func (r running) leftOfWall() (smoke, speed float64) {
	values, v := r.smoke().Data, r.velocity()
	for cell, at := range r.grid.Box.All() {
		if at[0] < r.grid.Box[0]/3 {
			smoke += float64(values[cell])
			speed = math.Max(speed, math.Hypot(float64(v[0][cell]), float64(v[1][cell])))
		}
	}
	return smoke, speed
}

const (
	twoRooms = `domain={cells=[48,32], width=1.5, steps=30, dt=0.02, viscosity=0.001}; smoke={ball={center=[0.33,0.5], radius=0.15}}; ` +
		`source=[{ball={center=[0.7,0.2], radius=0.08}, rate=5, velocity=[0,1.5]}]`
	partition = `obstacle=[{box={min=[0.51,-1], max=[0.5725,2]}, surface="%s"}]`
)

func TestAJetDoesNotStirASealedRoomNextDoor(t *testing.T) {
	d := gputest.Device(t)
	for _, surface := range []string{"slip", "no-slip", "stepped"} {
		r := start(t, d, described(t, twoRooms, fmt.Sprintf(partition, surface)))
		first, _ := r.leftOfWall()
		last, speed := r.finish().leftOfWall()
		atMost(t, surface+": the room's speed, over the jet's", speed/r.Courant(), 1e-4)
		atMost(t, surface+": the change of its smoke", math.Abs(last/first-1), 1e-5)
	}
}

func TestEachSealedRoomKeepsItsOwnSmoke(t *testing.T) {
	r := start(t, gputest.Device(t), described(t, twoRooms, fmt.Sprintf(partition, "slip"), `vortex=[{center=[0.25,0.35], radius=0.1, strength=0.1}]`))
	first, _ := r.leftOfWall()
	last, _ := r.finish().leftOfWall()
	atMost(t, "the change of the stirred room's smoke", math.Abs(last/first-1), 1e-4)
}

func TestFluidInAThinMovingRingMovesWithIt(t *testing.T) {
	s := described(t, `domain={cells=[48,24], width=2, steps=24, dt=0.04}`,
		`obstacle=[{ball={center=[0.5,0.5], radius=0.3}, surface="slip", path=[{time=0}, {time=1, offset=[1,0]}]}]`)
	ring := array.OnCells([]int{192, 96}, 1)
	for i := range ring.Data {
		if radius := math.Hypot(float64(i%192)-47.5, float64(i/192)-47.5) / 4; radius > 6 && radius < 8 {
			ring.Data[i] = 1
		}
	}
	body := s.Obstacles[0].Body
	s.Obstacles[0] = *scene.Painted(ring)
	s.Obstacles[0].Body = body
	r := start(t, gputest.Device(t), s).finish()
	v, worst := r.velocity(), 0.0
	for cell, at := range r.grid.Box.All() {
		if x := r.centre(at); math.Hypot(x[0]-1.46, x[1]-0.5) < 0.2 {
			worst = math.Max(worst, math.Hypot(float64(v[0][cell])*r.grid.Speed()-1, float64(v[1][cell])*r.grid.Speed()))
		}
	}
	atMost(t, "the largest gap from the ring's velocity", worst, 0.01)
}

func TestUniformSmokeStaysUniform(t *testing.T) {
	const everywhere = `domain={cells=[24,24], steps=40, dt=0.04}; smoke={box={min=[-1,-1], max=[2,2]}}; vortex=[{center=[0.3,0.45], strength=0.1, radius=0.15}]`
	d := gputest.Device(t)
	for _, more := range []string{
		`method.long=10`, `domain.diffusivity=1e-4`, `boundary.all="periodic"`, `obstacle=[{ball={center=[0.7,0.5], radius=0.13}}]`,
		`obstacle=[{ball={center=[0.7,0.3], radius=0.13}, surface="slip", path=[{time=0}, {time=2, offset=[0,0.4]}]}]`,
	} {
		r := start(t, d, described(t, everywhere, more)).finish()
		cover, worst := must(r.grid.Cover(r.scene, r.At())).Data, 0.0
		for cell, v := range r.smoke().Data {
			if cover[cell] < 0.49 {
				worst = math.Max(worst, math.Abs(float64(v)-1))
			}
		}
		atMost(t, more, worst, 1e-5)
	}
}

func TestEigenfluidsKeepSmokeInItsRange(t *testing.T) {
	smoke := start(t, gputest.Device(t), described(t, `domain={cells=[24,24], steps=16, dt=0.02}; method={scheme="eigenfluids", modes=12}`,
		`smoke={box={min=[0.375,0.625], max=[0.625,0.875]}}; vortex=[{center=[0.5,0.5], radius=0.12, strength=0.06}]`)).finish().smoke().Data
	atMost(t, "the smoke below 0", -float64(slices.Min(smoke)), 0)
	atMost(t, "the smoke above 1", float64(slices.Max(smoke))-1, 0)
}

func TestASteadyShearRoundAPeriodicAxisStaysSteady(t *testing.T) {
	s := described(t, `domain={cells=[32,32], steps=20, dt=0.02}; boundary={left="periodic", right="periodic"}`)
	s.Velocity = velocityOf(s.Domain, func(axis int, x [3]float64) float64 { return float64(1-axis) * math.Tanh((x[1]-0.5)/0.1) })
	r := start(t, gputest.Device(t), s).finish()
	atMost(t, "the speed across the shear", r.velocity()[1:].Largest()*r.grid.Speed(), 1e-5)
}
