package export

import (
	"fmt"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/sim/scene"
)

// sliding has no smoke, and a wall two cells thick that moves two cells to the right at each step.
func sliding(s *scene.Scene, f *solve.Frame) {
	f.Cells = array.OnCells(s.Domain.Cells, 1)
	for i := range f.Cells.Data {
		if f.Field == solve.Solid && i%s.Domain.Cells[0]/2 == f.Step {
			f.Cells.Data[i] = 1
		}
	}
}

func withObstacle(s *scene.Scene, body scene.Body) *scene.Scene {
	s.Obstacles = []scene.Shape{*scene.BallShape([]float64{1, 1, 1}[:s.Domain.Dim()], 0.3)}
	s.Obstacles[0].Body = body
	return s
}

func towed() scene.Body {
	return scene.Body{Path: []scene.Pose{{}, {Time: 1, Offset: []float64{1, 0}}}}
}

func TestPicturesFollowObstaclesOrLeaveThemOut(t *testing.T) {
	for name, c := range map[string]struct {
		body   scene.Body
		hidden bool
		want   string // for each step, which quarter of the picture is covered
	}{"still": {scene.Body{}, false, "000"}, "moving": {towed(), false, "012"}, "hidden": {towed(), true, ""}} {
		fields := []solve.Field{solve.Smoke, solve.AdjointSmoke}
		files := contents(t, exported(t, sliding, withObstacle(newScene(2, 8, 8), c.body), Options{Fields: fields, Formats: []Format{PNG}, Width: 64, NoObstacles: c.hidden}))
		for _, field := range fields {
			got := ""
			for step := range 3 {
				picture, err := png.Decode(strings.NewReader(files[frameName(field, step, PNG)]))
				must(t, err)
				for quarter := range 4 {
					if picture.At(16*quarter+8, 32) != picture.At(63, 32) {
						got += fmt.Sprint(quarter)
					}
				}
			}
			if got != c.want {
				t.Errorf("%s obstacles cover the quarters %q of %s, want %q", name, got, field, c.want)
			}
		}
	}
}

func TestMovingObstaclesAreWrittenAtEveryStep(t *testing.T) {
	dir := exported(t, patterned, withObstacle(newScene(3, 8, 8), towed()), Options{Fields: []solve.Field{solve.Solid}, Formats: []Format{NPY, Blender}, Every: 3})
	wantFiles(t, dir, "solid/0000.npy", "solid/0003.npy", "blender/import.py", "blender/smoke_0001.vdb", "blender/smoke_0002.vdb",
		"blender/obstacles/solid_0001.vdb", "blender/obstacles/solid_0002.vdb")
}

func TestForces(t *testing.T) {
	s, dir := withObstacle(newScene(2, 8, 8), scene.Body{Surface: scene.SlipSurface}), t.TempDir()
	folder := open(t, dir)
	export := func(forces *array.Array) error {
		_, err := write(t.Context(), nil, s, folder, Options{Width: 8}, func(o solve.ReplayOptions) (*solve.Summary, error) {
			_, err := source(patterned).replay(s)(o)
			return &solve.Summary{Forces: forces}, err
		})
		return err
	}
	forces := &array.Array{Shape: []int{3, 1, 2}, Data: []float32{0, 1, 2, 3, 4, 5}}
	must(t, export(forces))
	got, err := array.ReadNPY([]byte(contents(t, dir)["forces.npy"]))
	must(t, err)
	if !slices.Equal(got.Shape, forces.Shape) || !slices.Equal(got.Data, forces.Data) {
		t.Errorf("the file holds %v", got)
	}
	must(t, export(nil))
	wantFiles(t, dir, "smoke.gif")
	if forces.Data[3] = float32(math.NaN()); export(forces) == nil {
		t.Error("a NaN was written")
	}
	plant(t, dir, "forces.npy", "mine")
	if err := (Options{}).Check(s, folder); !scene.IsInput(err) {
		t.Errorf("a file in the way gives %v", err)
	}
}
