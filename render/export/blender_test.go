package export

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/sim/scene"
)

func TestBlenderVolumesAreUprightAndNumberedWithoutGaps(t *testing.T) {
	for _, cells := range [][]int{{13, 9}, {13, 9, 11}} {
		s := newScene(7, cells...)
		s.Keyframes = []scene.Keyframe{{Step: 2}}
		dir := exported(t, patterned, s, Options{Formats: []Format{Blender}, Every: 3})
		wantFiles(t, dir, "blender/import.py", "blender/smoke_0001.vdb", "blender/smoke_0002.vdb", "blender/smoke_0003.vdb",
			"blender/smoke_0004.vdb", "blender/smoke_0005.vdb")

		smoke, velocity := solve.Frame{Field: solve.Smoke, Step: 3}, solve.Frame{Field: solve.Velocity, Step: 3}
		patterned(s, &smoke)
		patterned(s, &velocity)
		nx, ny, nz, dim := cells[0], cells[1], append(cells, 1)[2], len(cells)
		got := readFiles(t, dir, []int{nx, nz, ny}, "blender/smoke_0003.vdb")
		density, moving := got["blender/smoke_0003.vdb:density"].Values, got["blender/smoke_0003.vdb:velocity"].Values
		centered := render.Centered(velocity).Data
		for i, want := range smoke.Cells.Data {
			x, y, z := i%nx, i/nx%ny, i/nx/ny
			at, v := (y*nz+nz-1-z)*nx+x, append(slices.Clone(centered[i*dim:][:dim]), 0)
			if density[at] != want || !slices.Equal(moving[3*at:][:3], []float32{v[0], -v[2], v[1]}) {
				t.Fatalf("cell (%d, %d, %d) of %v has smoke %g and velocity %v", x, y, z, cells, density[at], moving[3*at:][:3])
			}
		}
	}
}

func TestABlenderExportReplacesOnlyItsOwnFiles(t *testing.T) {
	s, dir, warned := newScene(3, 8, 8), t.TempDir(), ""
	s.Smoke, s.Obstacles = scene.BallShape([]float64{1, 1}, 0.3), []scene.Shape{*scene.BallShape([]float64{1, 1}, 0.3)}
	export := func(o Options) error { return source(patterned).export(t.Context(), nil, dir, s, o) }
	must(t, export(Options{Formats: []Format{Blender}, Fields: []solve.Field{solve.Pressure}, Warn: func(text string) { warned += text }}))
	if !strings.Contains(warned, "for pressure") || contents(t, dir)["blender/obstacles/solid_0001.vdb"] == "" {
		t.Errorf("the warning is %q, or the obstacles are missing", warned)
	}
	plant(t, dir, "blender/shot.blend", "mine")
	must(t, export(Options{Formats: []Format{Blender}, Every: 3, NoObstacles: true}))
	wantFiles(t, dir, "blender/shot.blend", "blender/import.py", "blender/smoke_0001.vdb", "blender/smoke_0002.vdb")

	plant(t, dir, "blender/import.py", "edited")
	if err := export(Options{Formats: []Format{Blender}}); !scene.IsInput(err) || !strings.Contains(fmt.Sprint(err), filepath.Join("blender", "import.py")) {
		t.Errorf("an edited script gives %v", err)
	}
}
