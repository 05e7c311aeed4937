package export

import (
	"slices"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

func TestEmptyOutputIsExplained(t *testing.T) {
	for field, want := range map[solve.Field]string{solve.Smoke: "no smoke", solve.Target: "no target", solve.Vorticity: ""} {
		got := ""
		exported(t, patterned, newScene(1, 8, 8), Options{Fields: []solve.Field{field}, Width: 8, Warn: func(warning string) { got += warning }})
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s alone gives the warning %q", field, got)
		}
	}
}

func TestAReplayGivesEveryFieldInEveryKindOfFile(t *testing.T) {
	dev := gputest.Device(t)
	for _, cells := range [][]int{{13, 9}, {11, 9, 8}} {
		s := newScene(2, cells...)
		s.Smoke = scene.BallShape([]float64{0.8, 0.7, 0.7}[:len(cells)], 0.4)
		s.Keyframes = []scene.Keyframe{{Step: 2, Weight: 1, Shape: scene.BallShape([]float64{1.2, 0.7, 0.7}[:len(cells)], 0.4)}}
		dir := t.TempDir()
		folder := open(t, dir)
		_, err := Write(t.Context(), dev, s, folder, Options{Fields: allFields(), Formats: []Format{GIF, PNG, NPY, VTI, VDB}, Width: 24})
		must(t, err)
		must(t, folder.Close())

		// Twelve fields have three steps and two have one, in four formats; each has a movie and a collection.
		files := contents(t, dir)
		if want := (12*3+2)*4 + 14*2; len(files) != want {
			t.Errorf("%v gives %d files, want %d", cells, len(files), want)
		}
		want, err := s.SmokeOn(cells)
		must(t, err)
		got, err := array.ReadNPY([]byte(files["smoke/0000.npy"]))
		must(t, err)
		if !slices.Equal(got.Shape, want.Shape) || !slices.Equal(got.Data, want.Data) {
			t.Errorf("on %v the first frame is not the initial smoke", cells)
		}
	}
}
