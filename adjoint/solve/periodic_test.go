package solve_test

import (
	"math"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

const torus = `domain={cells=[32,32], steps=2, dt=0.05}; boundary.all="periodic"`

// halfRound shifts values on 32 × 32 cells by half the box along x.
func halfRound(values []float32) []float32 {
	return lattice.Window{Box: lattice.Box{32, 32}, First: [3]int{16}, Whole: lattice.Box{32, 32}}.Crop(values)
}

func TestEveryShapeWrapsOnAPeriodicSide(t *testing.T) {
	for setting, field := range map[string]solve.Field{
		`obstacle=[{ball={center=[X,0.5], radius=0.15}}]`:                                                                            solve.Solid,
		`obstacle=[{text="R", center=[X,0.5], size=0.5, surface="slip"}]`:                                                            solve.Solid,
		`obstacle=[{ball={center=[X,0.5], radius=0.3}, invert=true}]`:                                                                solve.Solid,
		`obstacle=[{box={min=[0,0.4], max=[0.9,0.62]}, center=[X,0.5], surface="slip"}]`:                                             solve.Solid,
		`smoke={text="G", center=[X,0.95], size=0.4}`:                                                                                solve.Smoke,
		`source=[{ball={center=[X,0.5], radius=0.15}, velocity=[0.2,0.3]}]`:                                                          solve.Smoke,
		disc + `; keyframe=[{text="R", center=[X,0.5], match_volume=true}]`:                                                          solve.Target,
		`obstacle=[{box={min=[0,0], max=[1.2,0.2]}, center=[X,0.5], surface="slip", path=[{time=0, angle=25}, {time=1, angle=40}]}]`: solve.Solid,
	} {
		var drawn [2][]float32
		for i, x := range []string{"0", "2.5"} {
			s := sceneOf(t, torus, strings.ReplaceAll(setting, "X", x))
			_, frames := replayed(t, gputest.Device(t), s, field)
			if drawn[i] = values(frames[frameKey{field, 0}]); frames[frameKey{field, 2}].Cells != nil {
				drawn[i] = values(frames[frameKey{field, 2}])
			}
			if said := strings.Join(solve.Warnings(s), "\n"); strings.Contains(said, "cut off") || strings.Contains(said, "outside") {
				t.Errorf("%s: %s", setting, said)
			}
		}
		atMost(t, setting, gap(halfRound(drawn[0]), 1, drawn[1]), 1e-3)
	}
}

func TestAWallRightRoundAPeriodicBoxHasNoSeam(t *testing.T) {
	for _, wall := range []string{`box={min=[-0.1,0.2], max=[1.1,0.42]}`, `box={min=[0.3,0.2], max=[1.3,0.42]}`} {
		s := sceneOf(t, torus, `obstacle=[{surface="slip", `+wall+`}]`)
		_, frames := replayed(t, gputest.Device(t), s, solve.Solid)
		for _, cover := range []*array.Array{must(s.SolidOn(s.Domain.Cells)), frames[frameKey{solve.Solid, 0}].Cells} {
			atMost(t, wall, gap(halfRound(cover.Data), 1, cover.Data), 1e-5)
		}
	}
}

func TestWindsWrapOnAPeriodicSide(t *testing.T) {
	for _, radius := range []float32{0.1, 0.6} {
		for _, onLattice := range [][]int{nil, {1, 1}} {
			var forces [2]lattice.Vectors
			var slopes [2][]float32
			for i, x := range []float32{0.03125, 0.53125} {
				s := sceneOf(t, torus)
				s.Wind.Table = &scene.Winds{Times: []float64{0, 1}, Lattice: onLattice, Centers: array.New(1, 2), Radii: array.New(1), Strengths: array.New(1, 1, 2)}
				s.Wind.Table.Centers.Data, s.Wind.Table.Radii.Data, s.Wind.Table.Strengths.Data = []float32{x, 0.9}, []float32{radius}, []float32{1, 2}
				wind := sim.HostWind(s)
				forces[i], slopes[i] = wind.Force(wind.Blend(0)), make([]float32, 4)
				sum := (&array.Array{Data: forces[i][0]}).Sum() / wind.Gain() / (32 * 32)
				atMost(t, "the error of a wind's whole push", math.Abs(sum/(math.Pi*float64(radius*radius))-1), 1e-4)
				by := lattice.Box{32, 32}.Vectors()
				by[0][28*32+(30+16*i)%32] = 1
				wind.AddGradient(slopes[i][:2], slopes[i][2:], wind.Blend(0), by)
			}
			atMost(t, "a shifted wind's gap", gap(halfRound(forces[0][1]), 1, forces[1][1]), 1e-5)
			atMost(t, "its gradient's gap", gap(slopes[0], 1, slopes[1]), 1e-5)
		}
	}
}

func TestSpectralWindsAreWholeWavesBetweenPeriodicSides(t *testing.T) {
	s := sceneOf(t, torus)
	s.Wind.Kind, s.Wind.Table = scene.Spectral, &scene.Winds{Times: []float64{0, 1}, Lattice: []int{2, 3}, Strengths: array.New(1, 6, 2)}
	s.Wind.Table.Strengths.Data[2*5+1] = 1
	wind := sim.HostWind(s)
	var want []float32
	for _, at := range (lattice.Box{32, 32}).All() {
		want = append(want, float32(math.Sin(2*math.Pi*(float64(at[0])+0.5)/32)*math.Sin(2*math.Pi*float64(at[1])/32)))
	}
	atMost(t, "the gap from one whole wave each way", gap(wind.Force(wind.Blend(0))[1], wind.Gain(), want), 1e-5)
}
