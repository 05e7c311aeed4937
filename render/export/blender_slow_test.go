//go:build slow

package export

import (
	"encoding/json"
	"fmt"
	"image/png"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

// rising has a ball of smoke that climbs the box's right front, and an obstacle that crosses the floor.
func rising(s *scene.Scene, f *solve.Frame) {
	cells, along := s.Domain.Cells, float64(f.Step)/float64(s.Domain.Steps)
	if f.Field == solve.Velocity {
		f.Faces = array.OnFaces(cells)
		for i := range f.Faces[1].Data {
			f.Faces[1].Data[i] = 2
		}
		return
	}
	channels, center := s.Channels(), [3]float64{1.4, 0.5 + 0.8*along, 1.3}
	if f.Field == solve.Solid {
		channels, center = 1, [3]float64{0.3 + 0.2*along, 0.3, 0.6}
	}
	f.Cells = array.OnCells(cells, channels)
	for i := range len(f.Cells.Data) / channels {
		squared, rest := 0.0, i
		for axis, n := range cells {
			offset := (float64(rest%n)+0.5)*s.Domain.CellSize() - center[axis]
			squared, rest = squared+offset*offset, rest/n
		}
		f.Cells.Data[i*channels] = float32(min(max((0.25-math.Sqrt(squared))/s.Domain.CellSize()+0.5, 0), 1))
	}
}

// blot is where the red in a picture is, in pixels, and how bright and how tall.
type blot struct{ x, y, height, total float64 }

func findBlot(t *testing.T, file string) (b blot) {
	t.Helper()
	picture, err := png.Decode(strings.NewReader(file))
	must(t, err)
	size := picture.Bounds().Size()
	for i := range size.X * size.Y {
		x, y := float64(i%size.X), float64(i/size.X)
		red, _, blue, _ := picture.At(i%size.X, i/size.X).RGBA()
		if red > blue+0x2000 {
			w := float64(red) / 0xffff
			b = blot{b.x + w*x, b.y + w*y, b.height + w*y*y, b.total + w}
		}
	}
	b.x, b.y = b.x/b.total, b.y/b.total
	b.height = math.Sqrt(b.height/b.total - b.y*b.y)
	return b
}

func TestSlowBlenderRendersWhatWeDraw(t *testing.T) {
	for _, cells := range [][]int{{24, 24}, {24, 24, 20}} {
		s := withObstacle(newScene(7, cells...), towed())
		s.Look.Smoke, s.Look.Style, s.Look.Edges = "#ff0000", scene.SmokeStyle, new(false)
		if len(cells) == 3 {
			s.Look.Smoke, s.Smoke = "#0000ff", &scene.Shape{Color: true}
		}
		dir, renders := filepath.Join(t.TempDir(), `it's "é" #1 {0} %d`), t.TempDir()
		o := Options{Formats: []Format{Blender, PNG}, Every: 3, Width: 120, Opaque: true}
		must(t, source(rising).export(t.Context(), gputest.Device(t), dir, s, o))
		script := filepath.Join(dir, "blender", "import.py")
		// A second run must replace the first one's objects.
		log, err := exec.Command("blender", "--background", "--factory-startup", "--python-exit-code", "1",
			"--python", script, "--python", script, "--python", "testdata/in_blender.py", "--", renders).CombinedOutput()
		if err != nil || strings.Contains(string(log), "Error") {
			t.Fatalf("Blender ends with %v:\n%s", err, log)
		}
		files := contents(t, renders)
		checkBlenderFrames(t, files["frames.json"], s.Domain)

		ours, sharp, blurred := findBlot(t, contents(t, dir)["smoke/0007.png"]), findBlot(t, files["sharp.png"]), findBlot(t, files["blurred.png"])
		t.Logf("in %dD ours is %+v, Blender's %+v, and with motion blur %+v", len(cells), ours, sharp, blurred)
		cellPixels := float64(o.Width) / float64(cells[0])
		if !(math.Hypot(sharp.x-ours.x, sharp.y-ours.y) <= cellPixels/2) || !(math.Abs(math.Log2(sharp.total/ours.total)) <= 1) {
			t.Error("Blender's smoke is in another place, or of another brightness")
		}
		if !(blurred.height >= 1.15*sharp.height) {
			t.Error("the velocity does not blur the smoke upward")
		}
	}
}

func checkBlenderFrames(t *testing.T, text string, d scene.Domain) {
	var frames []struct {
		File     string
		Grids    []string
		Obstacle [3]float64
	}
	must(t, json.Unmarshal([]byte(text), &frames))
	steps := []float64{0, 3, 6, 7}
	if len(frames) != len(steps) {
		t.Fatalf("the scene has %d frames", len(frames))
	}
	for i, frame := range frames {
		if frame.File != fmt.Sprintf("smoke_%04d.vdb", i+1) || !slices.Contains(frame.Grids, "density") || !slices.Contains(frame.Grids, "velocity") {
			t.Errorf("frame %d is %+v", i+1, frame)
		}
		if !(math.Hypot(frame.Obstacle[0]-0.3-0.2*steps[i]/7, frame.Obstacle[2]-0.3) <= d.CellSize()) {
			t.Errorf("at frame %d the obstacle is at %v", i+1, frame.Obstacle)
		}
	}
}
