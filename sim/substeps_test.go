package sim_test

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"backdraft/assets/array"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

func TestSubstepsAreShorterSteps(t *testing.T) {
	const flow = `method.long=1; domain.cells=[32,24]; domain.viscosity=0.002; smoke={ball={center=[0.3,0.4], radius=0.12}}; ` +
		`vortex=[{center=[0.35,0.5], strength=0.03, radius=0.12}]`
	d := gputest.Device(t)
	for _, more := range []string{
		`domain.fade=0`,
		`domain.buoyancy=[0,1]; domain.fade=0.5; domain.diffusivity=0.001; source=[{ball={center=[0.6,0.2], radius=0.1}}]; boundary.top="open"`,
		`boundary={left={inflow=[0.3,0]}, right="open"}; obstacle=[{ball={center=[0.7,0.3], radius=0.1}, surface="no-slip", path=[{time=0}, {time=1, offset=[0,0.2]}]}]`,
	} {
		split := start(t, d, described(t, flow, more, `domain.steps=4; domain.dt=0.12; domain.substeps=3`)).finish()
		short := start(t, d, described(t, flow, more, `domain.steps=12; domain.dt=0.04; domain.substeps=1`)).finish()
		want := short.velocity()
		want.Add(2, short.velocity())
		atMost(t, "the velocity's gap", fieldGap(split.velocity(), want), 2e-4)
		atMost(t, "the smoke's gap", gap(split.smoke().Data, short.smoke().Data), 2e-4)
		atMost(t, "the pressure's gap", gap(split.Pressure().Data, short.Pressure().Data), 2e-3)
	}
}

const fan = `domain={cells=[48,27], steps=30, dt=0.0833}; boundary={top="open", left="open", right="open"}`

func TestAFanBesideAnOpenSideBlowsSteadily(t *testing.T) {
	d := gputest.Device(t)
	for source, speed := range map[string]float64{`velocity=[0.7,0.05]`: 0.7, `velocity=[3,0.2], start=0.5`: 3} {
		r := start(t, d, described(t, fan, `source=[{box={min=[0,0], max=[0.06,0.5625]}, rate=0, `+source+`}]`)).finish()
		atMost(t, source+": the fastest flow, over the fan's", r.Courant()*r.grid.Speed()/speed, 1.3)
		if split := r.Substeps() > 1; split != (speed > 1) {
			t.Errorf("%s takes %d substeps", source, r.Substeps())
		}
	}
}

// whirl turns by four radians in a step.
const whirl = `domain={cells=[24,24], steps=20, dt=0.2}; smoke={ball={center=[0.3,0.4], radius=0.12}}; vortex=[{center=[0.45,0.5], strength=0.45, radius=0.15}]`

func TestAStepThatIsTooLongIsSplit(t *testing.T) {
	r := start(t, gputest.Device(t), described(t, whirl))
	smoke := r.smoke().Sum()
	atMost(t, "the energy, over the first", r.highestEnergy(), 1.002)
	atMost(t, "the change of the smoke", math.Abs(r.smoke().Sum()/smoke-1), 1e-3)
	if r.BlownUp() || r.Substeps() < 2 {
		t.Errorf("with %d substeps, blown up is %v", r.Substeps(), r.BlownUp())
	}
}

func TestAFastObstacleSplitsTheStep(t *testing.T) {
	r := start(t, gputest.Device(t), described(t, `domain={cells=[48,24], width=2, steps=4, dt=0.2}`,
		`obstacle=[{ball={center=[0.5,0.5], radius=0.15}, surface="slip", path=[{time=0}, {time=1, offset=[1.2,0]}]}]`))
	atMost(t, "the energy's change at a steady speed", math.Abs(r.Energy()/r.finish().Energy()-1), 0.02)
	if r.Substeps() != 6 {
		t.Errorf("a move of 5.8 cells took %d substeps", r.Substeps())
	}
}

func TestASplitFlowGoesOnExactlyFromASnapshot(t *testing.T) {
	d, s := gputest.Device(t), described(t, whirl, `boundary.top="open"`)
	whole, resumed := start(t, d, s), start(t, d, s)
	for whole.At() < 3 || !whole.Restarted() {
		whole.Step()
	}
	if err := resumed.Restore(whole.Snapshot()); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(whole.finish().smoke().Data, resumed.finish().smoke().Data) {
		t.Error("the resumed flow differs")
	}
}

func TestWindsOfAnEarlierReleaseKeepTheirWholeSteps(t *testing.T) {
	for _, unsplit := range []bool{false, true} {
		var file bytes.Buffer
		winds := &scene.Winds{
			Times: []float64{0, 1}, Lattice: []int{1, 1}, Strengths: &array.Array{Shape: []int{1, 1, 2}, Data: []float32{0, 0}},
			Solved: &scene.Solved{Cells: []int{24, 24}, Dt: 0.2}, Split: !unsplit,
		}
		if err := winds.Write(&file); err != nil {
			t.Fatal(err)
		}
		s := described(t, whirl, `wind.kind="spectral"`)
		s.Wind.Table = must(scene.ReadWinds(file.Bytes()))
		r := start(t, gputest.Device(t), s)
		r.Step()
		if (r.Substeps() == 1) != unsplit {
			t.Errorf("winds for which unsplit is %v took %d substeps", unsplit, r.Substeps())
		}
	}
}
