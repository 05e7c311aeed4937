package export

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/render"
	"backdraft/sim/scene"
)

type readBack struct {
	Shape  []int
	Values []float32
	Bounds []float64
	Time   float64
	Kind   string
	Active int
}

// readWithPython returns the arrays of every file at a step, by "FILE:NAME".
func readWithPython(t *testing.T, dir string, cells []int, step int) map[string]readBack {
	t.Helper()
	var names []string
	for name := range contents(t, dir) {
		if ok, _ := filepath.Match(fmt.Sprintf("*/%04d.*", step), name); ok {
			names = append(names, name)
		}
	}
	return readFiles(t, dir, cells, names...)
}

func readFiles(t *testing.T, dir string, cells []int, names ...string) map[string]readBack {
	t.Helper()
	script, err := filepath.Abs("testdata/read.py")
	must(t, err)
	grid, err := json.Marshal(cells)
	must(t, err)
	// The distribution's packages are for its own interpreter, which may not be first on the PATH.
	command := exec.Command("/usr/bin/python3", append([]string{script, string(grid)}, names...)...)
	command.Dir, command.Stderr = dir, os.Stderr
	out, err := command.Output()
	must(t, err)
	var arrays map[string]readBack
	must(t, json.Unmarshal(out, &arrays))
	return arrays
}

func allFields() (fields []solve.Field) {
	for _, info := range render.Fields(2) {
		fields = append(fields, info.Field)
	}
	return fields
}

func TestOtherProgramsReadEveryField(t *testing.T) {
	// One side is over 128, where a VDB tree gains a second branch.
	for _, cells := range [][]int{{13, 131}, {13, 9, 11}} {
		s := newScene(3, cells...)
		s.Keyframes = []scene.Keyframe{{Step: 3}}
		dir := exported(t, patterned, s, Options{Fields: allFields(), Formats: []Format{NPY, VTI, VDB}, Every: 3})
		got := readWithPython(t, dir, cells, 3)
		for _, field := range slices.DeleteFunc(allFields(), func(f solve.Field) bool { return f == solve.Solid }) {
			f := solve.Frame{Field: field, Step: 3}
			patterned(s, &f)
			checkNumPy(t, got, f)
			checkSpatial(t, got, f, s.Domain)
		}
		smoke := got["smoke/0003.vdb:density"]
		if filled := len(slices.DeleteFunc(smoke.Values, func(v float32) bool { return v == 0 })); smoke.Kind != "fog volume" || smoke.Active != filled {
			t.Errorf("the smoke is a %q with %d active voxels, of which %d are filled", smoke.Kind, smoke.Active, filled)
		}
	}
}

func checkNumPy(t *testing.T, got map[string]readBack, f solve.Frame) {
	if a := got[string(f.Field)+"/0003.npy:"]; f.Cells != nil && (!slices.Equal(a.Shape, f.Cells.Shape) || !slices.Equal(a.Values, f.Cells.Data)) {
		t.Errorf("NumPy reads another %s, of shape %v", f.Field, a.Shape)
	}
	for axis, want := range f.Faces {
		if a := got[string(f.Field)+"/0003.npz:"+"uvw"[axis:axis+1]]; !slices.Equal(a.Shape, want.Shape) || !slices.Equal(a.Values, want.Data) {
			t.Errorf("NumPy reads another component %d of %s, of shape %v", axis, f.Field, a.Shape)
		}
	}
}

func checkSpatial(t *testing.T, got map[string]readBack, f solve.Frame, d scene.Domain) {
	centered := render.Centered(f)
	want := centered.Data
	if d.Dim() == 2 && len(centered.Shape) == 3 {
		want = nil
		for i := 0; i < len(centered.Data); i += 2 {
			want = append(want, centered.Data[i], centered.Data[i+1], 0)
		}
	}
	grid := string(f.Field)
	if f.Field == solve.Smoke {
		grid = "density"
	}
	image, volume := got[fmt.Sprintf("%s/0003.vti:%[1]s", f.Field)], got[fmt.Sprintf("%s/0003.vdb:%s", f.Field, grid)]
	for reader, a := range map[string]readBack{"VTK": image, "OpenVDB": volume} {
		if !slices.Equal(a.Values, want) {
			t.Fatalf("%s reads another %s in %dD", reader, f.Field, d.Dim())
		}
		for axis, side := range d.Extent() {
			if math.Abs(a.Bounds[2*axis]) > 1e-12 || math.Abs(a.Bounds[2*axis+1]-side) > 1e-12 {
				t.Errorf("%s puts %s within %v", reader, f.Field, a.Bounds)
			}
		}
	}
	if image.Time != 0.3 {
		t.Errorf("%s is at time %v", f.Field, image.Time)
	}
}

func TestColorAndEmptyVolumes(t *testing.T) {
	s := newScene(1, 9, 8)
	s.Smoke = &scene.Shape{Color: true}
	fill := func(s *scene.Scene, f *solve.Frame) {
		if patterned(s, f); f.Field == solve.Solid {
			clear(f.Cells.Data)
		}
	}
	got := readWithPython(t, exported(t, fill, s, Options{Fields: []solve.Field{solve.Smoke, solve.Solid}, Formats: []Format{VDB}}), s.Domain.Cells, 0)
	f := solve.Frame{Field: solve.Smoke}
	patterned(s, &f)
	if !slices.Equal(got["smoke/0000.vdb:Cd"].Values, f.Cells.Data) || got["smoke/0000.vdb:density"].Values[71] != f.Cells.Data[215] {
		t.Error("colour smoke should be Cd, with its brightest channel as density")
	}
	if solid := got["solid/0000.vdb:solid"]; solid.Active != 0 || len(solid.Values) != 72 {
		t.Errorf("an empty field reads as %+v", solid)
	}
}

func TestStepsAndCollection(t *testing.T) {
	s := newScene(7, 8, 8)
	s.Keyframes = []scene.Keyframe{{Step: 2}}
	dir := exported(t, patterned, s, Options{Fields: []solve.Field{solve.AdjointSmoke, solve.Target, solve.Solid}, Formats: []Format{VTI, VTI}, Every: 3})
	wantFiles(t, dir, "adjoint_smoke.pvd", "target.pvd", "solid.pvd", "target/0002.vti", "solid/0000.vti",
		"adjoint_smoke/0000.vti", "adjoint_smoke/0002.vti", "adjoint_smoke/0003.vti", "adjoint_smoke/0006.vti", "adjoint_smoke/0007.vti")
	var collection struct {
		Sets []struct {
			Time string `xml:"timestep,attr"`
			File string `xml:"file,attr"`
		} `xml:"Collection>DataSet"`
	}
	must(t, xml.Unmarshal([]byte(contents(t, dir)["adjoint_smoke.pvd"]), &collection))
	want := "[{0 adjoint_smoke/0000.vti} {0.2 adjoint_smoke/0002.vti} {0.3 adjoint_smoke/0003.vti} {0.6 adjoint_smoke/0006.vti} {0.7 adjoint_smoke/0007.vti}]"
	if got := fmt.Sprint(collection.Sets); got != want {
		t.Errorf("the collection is %s", got)
	}
}
