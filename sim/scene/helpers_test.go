package scene

import (
	"bytes"
	"flag"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"backdraft/assets/array"
)

const (
	flat = "[domain]\ncells = [16, 16]\n"
	deep = "[domain]\ncells = [16, 16, 16]\n"
)

// TestMain seeds the property tests. Pass -rapid.seed=0 to explore.
func TestMain(m *testing.M) {
	_, _ = flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")
	os.Exit(m.Run())
}

// tester is what testing.T and rapid.T have in common.
type tester interface {
	Helper()
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
}

func must(t tester, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

// put writes a file, and any folders above it, and returns its path.
func put[T string | []byte](t tester, dir, name string, data T) string {
	t.Helper()
	path := filepath.Join(dir, name)
	must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	must(t, os.WriteFile(path, []byte(data), 0o666))
	return path
}

func loadIn(t tester, dir, text string, overrides ...string) *Scene {
	t.Helper()
	s, err := Load(put(t, dir, "scene.toml", text), overrides...)
	must(t, err)
	return s
}

func written(write func(io.Writer) error) []byte {
	var data bytes.Buffer
	if err := write(&data); err != nil {
		panic(err)
	}
	return data.Bytes()
}

// picture is a white 16 × 16 PNG with one rectangle of ink. Its y runs down.
func picture(ink color.Color, area image.Rectangle) []byte {
	m := image.NewRGBA(image.Rect(0, 0, 16, 16))
	for i := range 16 * 16 {
		m.Set(i%16, i/16, color.White)
		if image.Pt(i%16, i/16).In(area) {
			m.Set(i%16, i/16, ink)
		}
	}
	return written(func(w io.Writer) error { return png.Encode(w, m) })
}

func square(side int) []byte { return picture(color.Black, image.Rect(2, 2, 2+side, 2+side)) }

// ramp fills an array with 0, step, 2 × step and so on.
func ramp(a *array.Array, step float32) *array.Array {
	for i := range a.Data {
		a.Data[i] = float32(i) * step
	}
	return a
}

func someFaces(cells ...int) array.Faces {
	faces := array.OnFaces(cells)
	for axis, component := range faces {
		ramp(component, float32(axis+1)/1024)
	}
	return faces
}

func someWinds(dim int) *Winds {
	return &Winds{
		Times:     []float64{0, 0.1, 0.3},
		Lattice:   []int{2, 3, 1}[:dim],
		Centers:   ramp(array.New(6, dim), 1.0/32),
		Radii:     &array.Array{Shape: []int{6}, Data: slices.Repeat([]float32{0.25}, 6)},
		Strengths: ramp(array.New(2, 6, dim), -0.125),
	}
}

// props is one small file of each kind that a scene can name.
func props() map[string][]byte {
	return map[string][]byte{
		"G.png":        square(8),
		"R.png":        square(4),
		"red.png":      picture(color.RGBA{255, 0, 0, 255}, image.Rect(0, 0, 16, 8)),
		"frames/1.png": square(3),
		"frames/2.png": square(5),
		"ramp.npy":     written(func(w io.Writer) error { return array.WriteNPY(w, ramp(array.New(8, 8), 1.0/64)) }),
		"start.npz":    written(func(w io.Writer) error { return array.WriteFaces(w, someFaces(8, 8)) }),
		"winds.npz":    written(someWinds(2).Write),
		"truth.toml":   []byte(flat + "[smoke]\nfile = 'red.png'\ncolor = true\n[[vortex]]\ncenter = [0.5, 0.5]\n"),
	}
}

// stage returns a new folder that holds the props.
func stage(t *testing.T) string {
	dir := t.TempDir()
	for name, data := range props() {
		put(t, dir, name, data)
	}
	return dir
}

func refused(t tester, err error, wants ...string) {
	t.Helper()
	if !IsInput(err) {
		t.Errorf("got %v, want an InputError with %q", err, wants)
		return
	}
	for _, want := range wants {
		if !strings.Contains(err.Error(), want) {
			t.Errorf("the error lacks %q: %v", want, err)
		}
	}
}

func near(t tester, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g within %g", what, got, want, tolerance)
	}
}

// bare is a scene without what saving may change: the names of its files, and whether values are in one.
// It owes nothing to the encoder, so a key that Save or Fingerprint forgets shows up in a comparison.
func bare(t tester, s *Scene) *Scene {
	t.Helper()
	s = s.Clone()
	s.origin, s.Wind.File = nil, ""
	shapes, velocities := []*Shape{s.Smoke}, []*Velocity{s.Velocity}
	for i := range s.Obstacles {
		shapes = append(shapes, &s.Obstacles[i])
	}
	for _, source := range s.Sources {
		shapes = append(shapes, source.Shape)
	}
	for _, k := range s.Keyframes {
		shapes, velocities = append(shapes, k.Shape), append(velocities, k.Velocity)
	}
	for _, f := range s.Follows {
		shapes = append(shapes, f.Shape)
	}
	for _, shape := range slices.DeleteFunc(shapes, func(s *Shape) bool { return s == nil }) {
		if shape.Values != nil {
			shape.File = fmt.Sprintf("%x", written(func(w io.Writer) error { return array.WriteNPY(w, shape.Values) }))
		} else if shape.file != nil {
			shape.File = fmt.Sprintf("%x", shape.file.data)
		}
		if shape.clip != nil {
			shape.File, shape.clip = shape.clip.digest, nil
		}
		if shape.font != nil {
			shape.Font = shape.font.digest()
		}
		shape.Values, shape.file, shape.font, shape.covers = nil, nil, nil, nil
	}
	for _, v := range velocities {
		if v != nil {
			v.File = ""
		}
	}
	if f := s.Footage; f != nil && f.Truth != nil {
		f.Truth = bare(t, f.Truth)
	} else if f != nil {
		f.File, f.clip = f.clip.digest, nil
	}
	s.Solve.Vary = append([]Unknown{}, s.Solve.Vary...)
	return s
}

func same(t tester, got, want *Scene) {
	t.Helper()
	a, b := reflect.ValueOf(*bare(t, got)), reflect.ValueOf(*bare(t, want))
	for i := range a.NumField() {
		if field := a.Type().Field(i); field.IsExported() && !reflect.DeepEqual(a.Field(i).Interface(), b.Field(i).Interface()) {
			t.Fatalf("%s is %+v, want %+v", field.Name, a.Field(i), b.Field(i))
		}
	}
}

// python runs a script in dir. Debian's NumPy belongs to the system's Python, which may not be first on the path.
func python(t *testing.T, dir, script string) {
	t.Helper()
	program := "/usr/bin/python3"
	if _, err := os.Stat(program); err != nil {
		program = "python3"
	}
	command := exec.Command(program, "-c", "import numpy as np\n"+script)
	command.Dir = dir
	if out, err := command.CombinedOutput(); err != nil {
		t.Fatalf("Python: %v\n%s", err, out)
	}
}
