package scene

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"backdraft/assets/array"
)

func contentsOf(t tester, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	for _, name := range namesIn(dir) {
		data, err := os.ReadFile(filepath.Join(dir, name))
		must(t, err)
		files[name] = string(data)
	}
	return files
}

func reopen(t tester, path string) *Scene {
	t.Helper()
	s, err := Load(path)
	must(t, err)
	return s
}

func TestASavedSceneStandsAlone(t *testing.T) {
	for _, text := range []string{everyKey, flat + "[footage]\nscene = 'truth.toml'", flat + "[footage]\nfile = 'G.png'"} {
		for _, name := range []string{"solved.toml", "-take [2] é*%d.TOML", "bare", strings.Repeat("雲", 80)} {
			from, out := stage(t), t.TempDir()
			s := loadIn(t, from, text)
			must(t, s.Save(filepath.Join(out, name)))
			moved := filepath.Join(t.TempDir(), "moved")
			must(t, os.Rename(out, moved))
			must(t, os.RemoveAll(from))
			back := reopen(t, filepath.Join(moved, name))
			same(t, back, s)

			before := contentsOf(t, moved)
			must(t, back.Save(filepath.Join(moved, name)))
			if after := contentsOf(t, moved); !maps.Equal(after, before) {
				t.Errorf("saving again turned %q into %q", slices.Sorted(maps.Keys(before)), slices.Sorted(maps.Keys(after)))
			}
		}
	}
}

func TestPythonReadsASavedScene(t *testing.T) {
	s, dir := New(8, 10), t.TempDir()
	s.Domain.Dt = 1.0 / 3
	s.Smoke = Painted(ramp(array.New(10, 8), 0.5))
	s.Velocity = &Velocity{Faces: someFaces(8, 10)}
	s.Wind.Table = someWinds(2)
	s.Keyframes = []Keyframe{{Step: 3, Weight: 1, Shape: &Shape{Text: "é'''\"\"\"\n[wind]\nfile = \"a\\b\" #"}}}
	must(t, s.Save(filepath.Join(dir, "solved.toml")))
	python(t, dir, `
import tomllib
s = tomllib.load(open("solved.toml", "rb"))
assert s["format"] == 1 and s["domain"]["cells"] == [8, 10] and s["domain"]["dt"] == 1 / 3
assert s["keyframe"] == [dict(step=3, weight=1, text="\u00e9'''\"\"\"\n[wind]\nfile = \"a\\b\" #")]
assert np.array_equal(np.load(s["smoke"]["file"]), np.arange(80).reshape(10, 8) / 2)
assert np.array_equal(np.load(s["velocity"]["file"])["v"], np.arange(88).reshape(11, 8) / 512)
w = np.load(s["wind"]["file"])
assert w["format"] == 1 and w["times"].tolist() == [0, 0.1, 0.3] and w["lattice"].tolist() == [2, 3]
assert np.array_equal(w["centers"], np.arange(12).reshape(6, 2) / 32) and w["radii"].tolist() == [0.25] * 6
assert np.array_equal(w["strengths"], np.arange(24).reshape(2, 6, 2) / -8)`)
}

func TestAFailedSaveLeavesTheOldSceneWhole(t *testing.T) {
	from, out := stage(t), t.TempDir()
	path := filepath.Join(out, "scene.toml")
	must(t, loadIn(t, from, flat+"[smoke]\nfile = 'R.png'").Save(path))
	before := contentsOf(t, out)

	s := loadIn(t, from, everyKey)
	files, err := s.Files(path)
	must(t, err)
	blocked := filepath.Join(out, files[len(files)-2].Name)
	must(t, os.Mkdir(blocked, 0o777))
	if err := s.Save(path); err == nil || !strings.Contains(err.Error(), blocked) {
		t.Errorf("saving onto a folder gave %v", err)
	}
	must(t, os.Remove(filepath.Join(from, "frames", "2.png")))
	refused(t, s.Save(path), "footage.file", "2.png")
	s.Domain.Steps = 0
	refused(t, s.Save(path), "domain.steps")
	if after := contentsOf(t, out); !maps.Equal(after, before) {
		t.Errorf("the folder now holds %q", slices.Sorted(maps.Keys(after)))
	}
}

// A crash may come between any two files of a save.
func TestTheOldSceneOpensUntilTheLastFileIsWritten(t *testing.T) {
	old, out := loadIn(t, stage(t), everyKey), t.TempDir()
	path := filepath.Join(out, "scene.toml")
	must(t, old.Save(path))
	next := old.Clone()
	next.Smoke, _ = NewFileShape("G.png", square(9), false)
	next.Wind.Table = someWinds(2)
	next.Wind.Table.Strengths.Data[0]++
	files, err := next.Files(path)
	must(t, err)
	for _, file := range files {
		same(t, reopen(t, path), old)
		put(t, out, file.Name, written(file.Write))
	}
	same(t, reopen(t, path), next)
}

func TestSaveRemovesOnlyItsOwnLeftovers(t *testing.T) {
	from := stage(t)
	for _, text := range []string{everyKey, flat + "[footage]\nscene = 'truth.toml'"} {
		out := t.TempDir()
		path := filepath.Join(out, "scene.toml")
		s := loadIn(t, from, text)
		must(t, s.Save(path))
		must(t, New(8, 8).Save(path))
		if names := namesIn(out); len(names) != 1 {
			t.Errorf("%q are left", names)
		}

		must(t, s.Save(path))
		copied := put(t, out, "copy.toml", contentsOf(t, out)["scene.toml"])
		must(t, New(8, 8).Save(path))
		same(t, reopen(t, copied), s)
	}

	// Twelve digits of a date look like a digest.
	const dated = "scene.202401311230.png"
	put(t, from, dated, square(7))
	must(t, loadIn(t, from, flat+"[smoke]\nfile = '"+dated+"'").Save(filepath.Join(from, "scene.toml")))
	if data, err := os.ReadFile(filepath.Join(from, dated)); err != nil || !bytes.Equal(data, square(7)) {
		t.Errorf("the user's picture is gone: %v", err)
	}
}

func TestSavingAmongTheFramesAddsNone(t *testing.T) {
	dir := filepath.Join(stage(t), "frames")
	s := loadIn(t, dir, flat+"[footage]\nfile = '*.png'")
	must(t, s.Save(filepath.Join(dir, "solved.toml")))
	for _, s := range []*Scene{s, reopen(t, filepath.Join(dir, "scene.toml")), reopen(t, filepath.Join(dir, "solved.toml"))} {
		if frames, err := s.FramesOn(t.Context(), []int{8, 8}); len(frames) != 2 {
			t.Errorf("got %d frames, %v", len(frames), err)
		}
	}
}

func TestWhatCouldNotBeOpenedIsNotSaved(t *testing.T) {
	for want, spoil := range map[string]func(*Scene){
		"[y, x]":         func(s *Scene) { s.Smoke = Painted(array.New(8, 8, 8)) },
		"last axis of 3": func(s *Scene) { s.Smoke = &Shape{Values: array.New(8, 8, 3)} },
		"never read":     func(s *Scene) { s.Smoke = &Shape{File: "G.png"} },
		"UTF-8":          func(s *Scene) { s.Smoke = &Shape{Text: "\xff"} },
		"no file":        func(s *Scene) { s.Footage = &Footage{File: "gone.mp4", Every: 1} },
		"limit of 16 MB": func(s *Scene) {
			s.Vortices = slices.Repeat([]Vortex{NewVortex(1.0/3, 1.0/3)}, 200_000)
		},
	} {
		s := New(8, 8)
		spoil(s)
		refused(t, s.Save(filepath.Join(t.TempDir(), "scene.toml")), want)
	}
}

func TestFingerprintSaysWhatChanged(t *testing.T) {
	dir := stage(t)
	put(t, dir, "renamed.png", square(8))
	old := loadIn(t, dir, everyKey).Fingerprint()
	for want, settings := range map[string]string{
		"":         "smoke.file=renamed.png keyframe.0.text=e\u0301 look.smoke=#000000 solve.iterations=9 solve.seconds=1 solve.residual=0 solve.vary=viscosity,wind",
		"flow":     "domain.dt=0.03 method.long=9 smoke.file=R.png smoke.size=0.4 vortex.0.radius=1 obstacle.1.invert=false wind={count=6}",
		"goals":    "keyframe.0.text=e keyframe.1.velocity=rest keyframe.2.weight=3 vortex.0.target.0=1 footage.every=2 footage.file=G.png",
		"unknowns": "solve.vary=wind solve.seed=1 solve.guess=0 solve.start=plan wind.count=7 vortex.0.fixed=false",
	} {
		for setting := range strings.FieldsSeq(settings) {
			if got := strings.Join(loadIn(t, dir, everyKey, setting).Fingerprint().Changes(old), " "); got != want {
				t.Errorf("%s changed %q, want %q", setting, got, want)
			}
		}
	}
}
