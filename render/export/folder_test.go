package export

import (
	"context"
	"errors"
	"maps"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/render"
	"backdraft/sim/scene"
)

func open(t *testing.T, dir string) *Folder {
	t.Helper()
	folder, err := OpenFolder(dir)
	must(t, err)
	return folder
}

func wantInputError(t *testing.T, err error, words string) {
	t.Helper()
	if !scene.IsInput(err) || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want an input error about %q", err, words)
	}
}

func TestStaleFilesGoAndOthersStay(t *testing.T) {
	dir := exported(t, patterned, newScene(3, 8, 8), Options{Fields: []solve.Field{solve.Smoke, solve.Wind}, Formats: []Format{GIF, NPY, VTI}, Width: 8})
	folder := open(t, dir)
	must(t, folder.Write("report.json", text("{}")))
	must(t, folder.Close())
	plant(t, dir, "notes.txt", "mine")
	plant(t, dir, "smoke/0099.npy", "mine")
	plant(t, dir, "smoke/0003.npy", "edited")
	must(t, source(patterned).export(t.Context(), nil, dir, newScene(1, 8, 8), Options{Formats: []Format{NPY}}))
	wantFiles(t, dir, "notes.txt", "report.json", "smoke/0000.npy", "smoke/0001.npy", "smoke/0003.npy", "smoke/0099.npy")
	if _, err := os.Stat(filepath.Join(dir, "wind")); err == nil {
		t.Error("an emptied folder stays")
	}
}

func TestAFileInTheWayStopsEverything(t *testing.T) {
	o := Options{Fields: []solve.Field{solve.Smoke, solve.Velocity}, Formats: []Format{GIF, NPY, VTI}}
	for _, name := range []string{"smoke.gif", "smoke/0002.npy", "velocity/0000.npz", "velocity.pvd", "velocity", "smoke.gif/inside"} {
		dir := t.TempDir()
		plant(t, dir, name, "mine")
		wantInputError(t, source(patterned).export(t.Context(), nil, dir, newScene(2, 8, 8), o), filepath.FromSlash(strings.TrimSuffix(name, "/inside")))
		if got := contents(t, dir); len(got) != 1 || got[name] != "mine" {
			t.Errorf("with %s in the way, the folder became %q", name, got)
		}
	}
}

func TestOwnershipFollowsContent(t *testing.T) {
	first, copied := t.TempDir(), t.TempDir()
	folder := open(t, first)
	must(t, folder.Write("a.txt", text("one")))
	must(t, folder.Write("a.txt", text("two")))
	must(t, folder.Write("b.txt", text("two")))
	// A copy taken before Close is what a kill leaves, here with a line cut short and a temporary file.
	must(t, os.CopyFS(copied, os.DirFS(first)))
	must(t, folder.Close())
	list, err := os.ReadFile(filepath.Join(copied, manifestName))
	must(t, err)
	plant(t, copied, manifestName, string(list)+"\n3 0000")
	plant(t, copied, ".backdraft-X.tmp", "half")
	plant(t, copied, "a.txt", "one") // The kill came before the rename.
	plant(t, copied, "b.txt", "six")

	folder = open(t, copied)
	must(t, folder.Write("a.txt", text("three")))
	wantInputError(t, folder.Write("b.txt", text("three")), "changed")
	must(t, folder.Remove("b.txt"))
	must(t, folder.Close())
	if got := contents(t, copied); !maps.Equal(got, map[string]string{"a.txt": "three", "b.txt": "six"}) {
		t.Errorf("the folder holds %q", got)
	}
}

func TestScenesComeAndGoWithTheirFiles(t *testing.T) {
	dir, s := t.TempDir(), scene.New(8, 8)
	folder := open(t, dir)
	for value := range 2 {
		painting := array.OnCells(s.Domain.Cells, 1)
		painting.Data[value] = 1
		s.Smoke = scene.Painted(painting)
		must(t, folder.SaveScene("solved.toml", s))
	}
	must(t, folder.RemoveStale())
	if _, err := scene.Load(folder.Path("solved.toml")); err != nil || len(contents(t, dir)) != 2 {
		t.Errorf("the scene has %d files, and loads with %v", len(contents(t, dir)), err)
	}
	must(t, folder.RemoveScene("solved.toml"))
	plant(t, dir, "solved.toml", "mine")
	wantInputError(t, folder.SaveScene("solved.toml", s), "solved.toml")
	must(t, folder.Close())
	wantFiles(t, dir, "solved.toml")
}

func TestUnusableFoldersAreRefused(t *testing.T) {
	dir := t.TempDir()
	plant(t, dir, "file", "mine")
	for path, words := range map[string]string{"file": "is a file", "file/below": "cannot write"} {
		_, err := OpenFolder(filepath.Join(dir, path))
		wantInputError(t, err, words)
	}
}

func TestBadOptionsAreNamed(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	for words, o := range map[string]Options{
		"adjoint_smoke": {Fields: []solve.Field{"smok"}},
		`"avi"`:         {Formats: []Format{"avi"}},
		"ffmpeg":        {Formats: []Format{MP4}},
		"every -1":      {Every: -1},
		"16384":         {Width: 20000, Height: 10},
		"megapixels":    {Width: 12000},
		"too large":     {Width: math.MaxInt},
		"-5":            {Height: -5},
		"a second":      {FPS: 60},
		"streamlines":   {Glyphs: "darts"},
		"lower number":  {Range: render.Range{Low: 2, High: 1}},
		"3D":            {Slice: &render.Slice{}},
	} {
		wantInputError(t, o.Check(scene.New(8, 8), nil), words)
	}
}

func TestNaNNeverReachesAFile(t *testing.T) {
	dir := t.TempDir()
	err := uniform(func(f solve.Frame) float32 { return float32(math.Sqrt(float64(1 - f.Step))) }).
		export(t.Context(), nil, dir, newScene(3, 8, 8), Options{Formats: []Format{NPY, GIF}})
	if err == nil || scene.IsInput(err) || !strings.Contains(err.Error(), "step 2") {
		t.Errorf("got %v", err)
	}
	wantFiles(t, dir, "smoke.gif", "smoke/0000.npy", "smoke/0001.npy")
}

func TestCancellingAMovieKeepsTheOldOne(t *testing.T) {
	o := Options{Formats: []Format{GIF, MP4}, Width: 16}
	dir := exported(t, patterned, newScene(2, 8, 8), o)
	before := contents(t, dir)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o.Progress = func(stage string, done, _ int) {
		if stage == "drawing smoke" && done == 3 {
			cancel()
		}
	}
	if err := source(patterned).export(ctx, nil, dir, newScene(9, 8, 8), o); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if !maps.Equal(contents(t, dir), before) {
		t.Error("the folder has changed")
	}
}
