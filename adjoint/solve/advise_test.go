package solve_test

import (
	"image"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"backdraft/adjoint/control"
	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

func TestAdviseRefusesWhatCannotBeSolved(t *testing.T) {
	for _, c := range [][]string{
		{`keyframe=[]`, "no goal"},
		{`solve.vary=[]`, "solve.vary", "is empty"},
		{`solve.vary=["vortex.center"]`, "no goal depends", "solve.guess"},
		{pair + `; vortex.0.fixed=true; vortex.1.strength=0; solve.vary=["vortex.radius"]`, "no strength"},
		{`solve.vary=["viscosity"]`, "at rest"},
		{`solve.vary=["wind.center"]`, "no strength"},
		{`vortex=[{center=[0.5,0.5], strength=0, target=[0.6,0.6]}]`, "vortex[0].strength"},
		{`smoke={box={min=[2,2], max=[3,3]}}`, "smoke", "empty"},
		{`smoke={box={min=[-1,-1], max=[3,3]}}`, "smoke", "the same everywhere"},
		{`obstacle=[{box={min=[0.1,0.1], max=[0.9,0.9]}}]`, "smoke", "inside an obstacle"},
		{`obstacle=[{box={min=[0.7,0], max=[1,1]}}]; keyframe=[{ball={center=[0.85,0.5], radius=0.1}}]`, "keyframe[0]", "inside an obstacle"},
		{`keyframe=[{box={min=[2,2], max=[3,3]}}]`, "keyframe[0]", "covers no cell"},
		{`keyframe.0.weight=0`, "keyframe[0].weight", "no goal"},
		{pair + `; ` + rest + `; obstacle=[{box={min=[-1,-1], max=[2,2]}}]`, "obstacle", "no fluid"},
	} {
		_, err := solve.Advise(sceneOf(t, tiny, c[0]))
		wantRefusal(t, err, c[1:]...)
	}
	_, err := solve.Advise(sceneOf(t, `keyframe=[{text="R"}]`))
	wantRefusal(t, err, "add a [smoke]")

	late := sceneOf(t, tiny)
	late.Wind.Table = control.CalmWinds(late, []float64{0, 0}, []float64{1, 1}, []int{1}, 1)
	late.Wind.Table.Times = []float64{5, 6}
	_, err = solve.Advise(late)
	wantRefusal(t, err, "no goal depends", "wind.file")
}

func TestAdviseWarnsOfWhatCannotBeMet(t *testing.T) {
	for _, c := range [][2]string{
		{`solve.seed=1`, ""},
		{`keyframe=[{ball={center=[0.5,0.5], radius=0.1}}]`, "25% of the smoke's volume"},
		{`solve.vary=["wind","vortex.center"]`, `no goal depends on the unknown "vortex.center"`},
		{`obstacle=[{box={min=[0,0], max=[1,0.5]}}]`, "50% of the smoke lies inside an obstacle"},
		{`obstacle=[{box={min=[0,0], max=[1,0.5]}}]`, "50% of the keyframe at step 6 lies inside an obstacle"},
	} {
		warnings, err := solve.Advise(sceneOf(t, tiny, c[0]))
		if all := strings.Join(warnings, "\n"); err != nil || !strings.Contains(all, c[1]) || c[1] == "" && all != "" {
			t.Errorf("%s: got %q and %v, want %q", c[0], all, err, c[1])
		}
	}
}

func TestFootageOfOneFrameIsRefused(t *testing.T) {
	path, picture := filepath.Join(t.TempDir(), "0.png"), image.NewGray(image.Rect(0, 0, 8, 8))
	picture.Pix[20] = 255
	file := must(os.Create(path))
	if err := png.Encode(file, picture); err != nil || file.Close() != nil {
		t.Fatal(err)
	}
	s := sceneOf(t, `domain.steps=4; solve.vary=["velocity"]`)
	var err error
	if s.Footage, err = scene.NewFootage(path, 2); err == nil {
		_, err = solve.Solve(t.Context(), gputest.Device(t), s, solve.Options{})
	}
	wantRefusal(t, err, "frame")
}

func TestViewsWithNoRoomForTheSmokeAreWarnedOf(t *testing.T) {
	for radius, want := range map[string]bool{"0.2": true, "0.1": false} {
		warnings := must(solve.Advise(sceneOf(t, `domain.cells=[32,32,32]; smoke={ball={center=[0.5,0.5,0.5], radius=`+radius+`}}`,
			`keyframe=[{text="L", view="front"}, {text="T", view="side"}]`)))
		if strings.Contains(strings.Join(warnings, "\n"), "leave room for") != want {
			t.Errorf("a radius of %s gives %q", radius, warnings)
		}
	}
}
