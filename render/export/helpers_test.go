package export

import (
	"context"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/render"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newScene(steps int, cells ...int) *scene.Scene {
	s := scene.New(cells...)
	s.Domain.Steps, s.Domain.Width, s.Domain.Dt = steps, 2, 0.1
	s.Look = scene.Look{Smoke: "#ffffff", Backdrop: "#000000"}
	return s
}

// source stands in for the solver: it fills in a frame that already has its field and step.
type source func(s *scene.Scene, f *solve.Frame)

// patterned gives every value of every step its own number, but leaves two thirds of the smoke empty.
func patterned(s *scene.Scene, f *solve.Frame) {
	cells := s.Domain.Cells
	info, _ := render.Describe(f.Field, len(cells))
	switch {
	case f.Field == solve.Velocity || f.Field == solve.AdjointVelocity || f.Field == solve.Wind:
		f.Faces = array.OnFaces(cells)
	case info.Kind == render.Vector || info.Kind == render.Position:
		f.Cells = array.OnCells(cells, len(cells))
	case f.Field == solve.Smoke || f.Field == solve.Target:
		f.Cells = array.OnCells(cells, s.Channels())
	default:
		f.Cells = array.OnCells(cells, 1)
	}
	for part, a := range append(slices.Clone(f.Faces), f.Cells) {
		for i := 0; a != nil && i < len(a.Data); i++ {
			if f.Field != solve.Smoke || i > 2*len(a.Data)/3 {
				a.Data[i] = float32(1+i+part)/float32(len(a.Data)) + float32(f.Step)/64
			}
		}
	}
}

func uniform(value func(f solve.Frame) float32) source {
	return func(s *scene.Scene, f *solve.Frame) {
		f.Cells = array.OnCells(s.Domain.Cells, 1)
		for i := range f.Cells.Data {
			f.Cells.Data[i] = value(*f)
		}
	}
}

// replay gives frames in the solver's order: forward fields rising, then adjoint ones falling.
func (fill source) replay(s *scene.Scene) replayFunc {
	return func(o solve.ReplayOptions) (*solve.Summary, error) {
		steps := s.Domain.Steps + 1
		for tick := range 2 * steps {
			step := min(tick, 2*steps-1-tick)
			for _, field := range o.Fields {
				if info, _ := render.Describe(field, 2); info.Adjoint != (tick >= steps) || !o.Want(step) {
					continue
				}
				f := solve.Frame{Field: field, Step: step}
				fill(s, &f)
				if err := o.Emit(f); err != nil {
					return nil, err
				}
			}
			o.Progress(tick+1, 2*steps)
		}
		return &solve.Summary{}, nil
	}
}

func (fill source) export(ctx context.Context, dev *gpu.Device, dir string, s *scene.Scene, o Options) error {
	folder, err := OpenFolder(dir)
	if err != nil {
		return err
	}
	defer func() { _ = folder.Close() }()
	_, err = write(ctx, dev, s, folder, o, fill.replay(s))
	return err
}

func exported(t *testing.T, fill source, s *scene.Scene, o Options) (dir string) {
	t.Helper()
	dir = t.TempDir()
	must(t, fill.export(t.Context(), nil, dir, s, o))
	return dir
}

// contents reads every file in a folder but the manifest.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || name == manifestName {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(data)
		return err
	}))
	return files
}

func wantFiles(t *testing.T, dir string, want ...string) {
	t.Helper()
	var got []string
	for name := range contents(t, dir) {
		got = append(got, name)
	}
	slices.Sort(got)
	if slices.Sort(want); !slices.Equal(got, want) {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

func plant(t *testing.T, dir, name, text string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777))
	must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
}

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}
