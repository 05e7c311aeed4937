package solve_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

func TestAFastSourceLaysAnEvenLine(t *testing.T) {
	s := sceneOf(t, `domain={cells=[32,16], steps=4, dt=0.25}`,
		`source=[{box={min=[0,0.125], max=[0.125,0.25]}, rate=3, path=[{time=0}, {time=1, offset=[0.75,0]}]}]`)
	summary, frames := replayed(t, gputest.Device(t), s, solve.Smoke)
	// Each point is covered for a sixth of a second, though the source moves by more than its length in a step.
	line := frames[frameKey{solve.Smoke, 4}].Cells.Data[5*32:][4:24]
	atMost(t, "the line's unevenness", float64(max(slices.Max(line)-0.5, 0.5-slices.Min(line))), 1e-3)
	atMost(t, "the volume's error", *summary.VolumeError, 1e-5)
}

func TestASourcePlaysItsSequenceAlongItsPath(t *testing.T) {
	s := must(scene.Load(sceneFile(t, "../../assets/testdata/walker.gltf")))
	_, frames := replayed(t, gputest.Device(t), s, solve.Smoke)
	gained := frames[frameKey{solve.Smoke, 6}].Cells.Clone().Data
	lattice.AddScaled(gained, -1, frames[frameKey{solve.Smoke, 5}].Cells.Data)
	want := s.Sources[0].Shape.At(0.55 - 0.2).Clone()
	if err := want.Move(s.Domain, []float64{0.0055, 0}); err != nil {
		t.Fatal(err)
	}
	atMost(t, "the gap from the frame that shows", gap(gained, 0.1, must(want.On(s.Domain, s.Domain.Cells)).Data), 1e-3)
}

func sceneFile(t *testing.T, figure string) string {
	path := filepath.Join(t.TempDir(), "scene.toml")
	text := fmt.Sprintf("[domain]\ncells=[32,32]\nsteps=6\ndt=0.1\n[[source]]\nfile=%q\nsize=0.8\nstart=0.2\npath=[{time=0}, {time=1, offset=[0.01,0]}]\n",
		must(filepath.Abs(figure)))
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestASourceHandsOnItsVelocity(t *testing.T) {
	const box = `domain={cells=[32,32], steps=20, dt=0.05}; boundary.all="periodic"`
	d := gputest.Device(t)
	for setting, want := range map[string]float64{
		`box={min=[0,0.25], max=[1,0.75]}, path=[{time=0}, {time=1, offset=[0.4,0]}]`:                                0,
		`box={min=[0,0.25], max=[1,0.75]}, path=[{time=0}, {time=1, offset=[0.4,0]}], inherit=0.5`:                   0.2,
		`box={min=[0,0.25], max=[1,0.75]}, path=[{time=0}, {time=1, offset=[0.4,0]}], inherit=0.5, velocity=[0.1,0]`: 0.3,
		`ball={center=[0.5,0.5], radius=0.3}, path=[{time=0}, {time=1, angle=90}], inherit=1`:                        math.Pi / 2 * 4.5 / 32,
	} {
		_, frames := replayed(t, d, sceneOf(t, box, "source=[{"+setting+"}]"), solve.Velocity)
		atMost(t, setting, math.Abs(float64(frames[frameKey{solve.Velocity, 20}].Faces[0].Data[11*33+16])-want), 2e-3)
	}
}

func TestTheFluidFlowsAlongAGuide(t *testing.T) {
	const box = `domain={cells=[32,32], steps=20, dt=0.04}`
	d := gputest.Device(t)
	_, frames := replayed(t, d, sceneOf(t, box, `boundary.all="periodic"`, `guide=[{points=[[0.3,0], [1.3,0]], radius=0.15, speed=0.4}]`), solve.Velocity)
	u := frames[frameKey{solve.Velocity, 20}].Faces[0].Data
	for row, want := range map[int]float64{0: 0.4, 31: 0.4, 8: 0, 16: 0} {
		line := u[33*row:][:33]
		atMost(t, "a straight guide's error", max(float64(slices.Max(line))-want, want-float64(slices.Min(line))), 2e-3)
	}
	loop := `guide=[{points=[[0.25,0.25], [0.75,0.25], [0.75,0.75], [0.25,0.75], [0.25,0.25]], radius=0.1, speed={every=0.3, values=[0,0.3]}}]`
	_, frames = replayed(t, d, sceneOf(t, box, loop), solve.Velocity)
	faces := frames[frameKey{solve.Velocity, 20}].Faces
	for _, speed := range []float32{faces[0].Data[8*33+16], -faces[0].Data[24*33+16], faces[1].Data[16*32+24], -faces[1].Data[16*32+8]} {
		atMost(t, "the error round a loop", math.Abs(float64(speed)/0.3-1), 0.05)
	}
}

func TestGradientsThroughGuidesAndSourcesThatMove(t *testing.T) {
	const base = `domain={cells=[40,40], steps=10, dt=0.05, viscosity=0.004, diffusivity=0.01}; keyframe=[{ball={center=[0.6,0.6], radius=0.2}}]`
	const torch = `source=[{ball={center=[0.35,0.4], radius=0.15}, rate=3, inherit=0.5, path=[{time=0}, {time=0.5, offset=[0.25,0.05]}]}]`
	const guide = `guide=[{points=[[0.2,0.3], [0.5,0.4], [0.7,0.7]], radius=0.15, speed=0.4}]`
	d := gputest.Device(t)
	for _, setting := range []string{
		torch + `; solve.vary=["source.rate","source.center"]`,
		disc + "; " + guide + "; " + pair + `; solve.vary=["vortex.strength","buoyancy"]`,
	} {
		for _, c := range must(solve.Check(t.Context(), d, sceneOf(t, base, setting))) {
			atMost(t, c.Name+": the gap", math.Abs(c.Adjoint/c.FiniteDifference-1), 0.03)
		}
	}
}
