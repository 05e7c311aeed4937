package sim_test

import (
	"fmt"
	"math"
	"testing"

	"backdraft/shaders/gpu"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/lattice"
)

// circulationRoundObstacles is that round the box's walls, in the plane of x and y, less the vorticity of all the edges
// that are well out in the fluid. In 3D it is the mean over z.
func (r running) circulationRoundObstacles() (sum float64) {
	g := r.grid
	cover, spin := must(g.Cover(r.scene, r.At())).Data, g.Box.Curl(r.velocity())
	for cell, at := range g.Box.All() {
		if at[0] > 0 && at[1] > 0 && max(cover[cell], cover[cell-1], cover[cell-g.Box[0]], cover[cell-g.Box[0]-1]) > 0 {
			sum += float64(spin[len(spin)-1][cell])
		}
	}
	return sum * float64(g.Box[0]*g.Box[1]) / float64(g.Box.Count())
}

// A vortex that lies within an obstacle leaves a flow with no vorticity, whose circulation is all round the obstacle.
const boundVortex = `vortex=[{center=[0.5,0.5], radius=0.03, strength=0.04}]`

var slipShapes = map[string]string{
	"ball":     `ball={center=[0.5,0.5], radius=0.17}`,
	"box":      `box={min=[0.33,0.38], max=[0.66,0.63]}`,
	"triangle": `polygon=[[0.25,0.3], [0.78,0.36], [0.45,0.78]]`,
}

// swaying is a path that goes round a small diamond again and again, and turns as it goes.
func swaying(seconds float64) string {
	path := "{time=0}"
	for i := 1; float64(i-1) < seconds; i++ {
		sin, cos := math.Sincos(float64(i) * math.Pi / 2)
		path += fmt.Sprintf(", {time=%d, offset=[%.2f,%.2f], angle=%d}", i, 0.08*sin, 0.08*(1-cos)-0.05, 25*i)
	}
	return ", path=[" + path + "]"
}

func checkKelvin(t *testing.T, d *gpu.Device, shape string, moves bool, steps int, limit float64) {
	t.Helper()
	if moves {
		shape += swaying(float64(steps) * 0.05)
	}
	r := start(t, d, described(t, fmt.Sprintf(`domain={cells=[24,24], steps=%d, dt=0.05}`, steps), boundVortex, `obstacle=[{surface="slip", `+shape+`}]`))
	first, energy := r.circulationRoundObstacles(), r.Energy()
	atMost(t, "the circulation's change", math.Abs(r.finish().circulationRoundObstacles()/first-1), limit)
	if !moves {
		atMost(t, "the energy's rise", r.Energy()/energy-1, limit)
	}
}

func TestCirculationRoundASlipObstacleIsKept(t *testing.T) {
	d := gputest.Device(t)
	checkKelvin(t, d, slipShapes["box"], false, 100, 0.002)
	checkKelvin(t, d, slipShapes["triangle"], true, 60, 0.005)
}

// highestEnergy is the most that a run has at its restarts, over what it began with.
func (r running) highestEnergy() (highest float64) {
	first := r.Energy()
	for r.At() < r.grid.Domain.Steps {
		r.Step()
		if r.Restarted() {
			highest = math.Max(highest, r.Energy()/first)
		}
	}
	return highest
}

const passingVortex = `vortex=[{center=[0.25,0.5], radius=0.12, strength=0.1}]`

func TestAVortexThatHugsASlipBallKeepsItsOwnCirculationAndGainsNoEnergy(t *testing.T) {
	r := start(t, gputest.Device(t), described(t, `domain={cells=[16,16], steps=400, dt=0.04, viscosity=1e-5}`, passingVortex,
		`obstacle=[{ball={center=[0.6,0.5], radius=0.15}, surface="slip"}]`))
	atMost(t, "the energy, over the first", r.highestEnergy(), 1)
	// Some of the vortex always lies in the cells that touch the ball.
	whole := 2 * math.Pi * 0.1 / r.grid.Speed() / r.grid.Domain.CellSize()
	atMost(t, "the ball's share of the circulation", math.Abs(r.circulationRoundObstacles()/whole), 0.15)
}

func TestBriskVorticesGainNoEnergy(t *testing.T) {
	d := gputest.Device(t)
	for _, sides := range []string{"slip", "periodic"} {
		r := start(t, d, described(t, `domain={cells=[32,32], steps=120, dt=0.04}`, `boundary.all="`+sides+`"`,
			`vortex=[{center=[0.4,0.45], strength=0.2, radius=0.1}, {center=[0.65,0.6], strength=-0.1, radius=0.08}]`))
		spin := lattice.Vectors(r.grid.Box.Curl(r.velocity())).Largest()
		atMost(t, sides+": the energy, over the first", r.highestEnergy(), 1.002)
		atMost(t, sides+": the vorticity, over the first", lattice.Vectors(r.grid.Box.Curl(r.velocity())).Largest()/spin, 1)
	}
}
