package export

import (
	"image/gif"
	"math"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/sim/scene"
)

func TestARunThatFailsKeepsItsFramesSoFar(t *testing.T) {
	failing := source(func(s *scene.Scene, f *solve.Frame) {
		patterned(s, f)
		if f.Step == 3 && f.Field == solve.Smoke {
			f.Cells.Data[0] = float32(math.NaN())
		}
	})
	s, dir := newScene(6, 8, 8), t.TempDir()
	s.Keyframes = []scene.Keyframe{{Step: 5, Weight: 1, Shape: scene.BallShape([]float64{1, 1}, 0.4)}}
	err := failing.export(t.Context(), nil, dir, s, Options{Formats: []Format{PNG, GIF, Blender}, Width: 16})
	if err == nil || !strings.Contains(err.Error(), "step 3") {
		t.Fatalf("the run ends with %v", err)
	}
	wantFiles(t, dir, "smoke/0000.png", "smoke/0001.png", "smoke/0002.png", "smoke.gif",
		"blender/import.py", "blender/smoke_0001.vdb", "blender/smoke_0002.vdb", "blender/smoke_0003.vdb")
	files := contents(t, dir)
	movie, err := gif.DecodeAll(strings.NewReader(files["smoke.gif"]))
	must(t, err)
	if len(movie.Image) != 3 {
		t.Errorf("the movie has %d frames, want 3", len(movie.Image))
	}
	script := strings.Join(strings.Fields(files[blenderScript]), "")
	if !strings.Contains(script, `"frames":3,`) || !strings.Contains(script, `"keyframes":[],`) {
		t.Error("the script counts frames that are not there")
	}
}
