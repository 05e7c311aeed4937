package scene

import (
	"encoding/base64"
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

const inACube = "[domain]\ncells = [16, 16, 16]\nsteps = 4\ndt = 0.25\n[[camera]]\nname = 'shot'\n"

func wantSeenAt(t *testing.T, s *Scene, step int, point r3.Vec, x, y, depth float64) {
	t.Helper()
	gotX, gotY, gotDepth := s.Cameras[0].At(s.Domain, step).Project(point)
	if !(math.Abs(gotX-x)+math.Abs(gotY-y)+math.Abs(gotDepth-depth) < 1e-6) {
		t.Errorf("at step %d, %v is seen at (%g, %g) and a depth of %g, want (%g, %g) and %g", step, point, gotX, gotY, gotDepth, x, y, depth)
	}
}

func TestACameraIsTheSameByItsEyeOrByItsPose(t *testing.T) {
	for _, stance := range []string{
		"eye = [3, 0.5, 0.5]",
		"eye = [3, 0.5, 0.5]\nat = [2, 0.5, 0.5]\nup = [1, 5, 0]",
		"pose = [[0, 0, 2, 3], [0, 2, 0, 0.5], [-2, 0, 0, 0.5], [0, 0, 0, 1]]",
	} {
		s := loadIn(t, t.TempDir(), inACube+"fov = 90\nshift = [0.1, 0]\n"+stance)
		wantSeenAt(t, s, 0, r3.Vec{X: 1, Y: 1, Z: 0.25}, 0.0625-0.1, 0.125, 2)
		moved := loadIn(t, t.TempDir(), inACube+"fov = 90\n"+stance, "domain.origin=[-1,0,0]")
		wantSeenAt(t, moved, 0, r3.Vec{X: 2, Y: 1, Z: 0.25}, 0.0625, 0.125, 2)
	}
}

func TestATrackTurnsEvenlyAndKeepsItsAim(t *testing.T) {
	aimed := loadIn(t, t.TempDir(), inACube+"track = [{time = 0.25, eye = [0.5, 0.5, 3.5]}, {time = 1, eye = [3.5, 0.5, 0.5]}]")
	for step, depth := range []float64{3, 3, math.Sqrt(5), math.Sqrt(5), 3} {
		wantSeenAt(t, aimed, step, r3.Vec{X: 0.5, Y: 0.5, Z: 0.5}, 0, 0, depth)
	}
	for degrees, end := range map[float64]string{
		90:  "[[0, 0, 1, 0], [0, 1, 0, 0], [-1, 0, 0, 0], [0, 0, 0, 1]]",
		180: "[[-1, 0, 0, 0], [0, 1, 0, 0], [0, 0, -1, 0], [0, 0, 0, 1]]",
	} {
		panned := loadIn(t, t.TempDir(), inACube+"track = [{time = 0, eye = [0, 0, 0], at = [0, 0, -1]}, {time = 1, pose = "+end+"}]")
		sin, cos := math.Sincos(degrees / 4 * math.Pi / 180)
		wantSeenAt(t, panned, 1, r3.Vec{X: -sin, Z: -cos}, 0, 0, 1)
	}
}

func TestACameraAndItsPlateAreSaved(t *testing.T) {
	from, elsewhere := t.TempDir(), t.TempDir()
	must(t, os.WriteFile(filepath.Join(from, "plate.png"), nil, 0o666))
	s := loadIn(t, from, inACube+"plate = 'plate.png'\npixels = [200, 100]\nfov = 50\n"+
		"track = [{time = 0, eye = [0, 1, 3]}, {time = 1, pose = [[1, 0, 0, 0], [0, 1, 0, 1], [0, 0, 1, 4], [0, 0, 0, 1]], fov = 20}]")
	for _, dir := range []string{from, elsewhere} {
		path := filepath.Join(dir, "saved.toml")
		must(t, s.Save(path))
		saved, err := Load(path)
		must(t, err)
		text, err := os.ReadFile(path)
		must(t, err)
		c := saved.Cameras[0]
		if c.At(s.Domain, 2) != s.Cameras[0].At(s.Domain, 2) || c.Plate != filepath.Join(from, "plate.png") ||
			strings.Contains(string(text), from) != (dir == elsewhere) {
			t.Errorf("it came back as %+v from\n%s", c, text)
		}
	}
}

func TestOnlyACameraThatAGoalUsesIsPartOfTheProblem(t *testing.T) {
	for view, matters := range map[string]bool{"front": false, "shot": true} {
		text := inACube + "eye = [0, 1, 3]\n[[keyframe]]\ntext = 'A'\nview = '" + view + "'"
		before, after := loadIn(t, t.TempDir(), text), loadIn(t, t.TempDir(), text, "camera.0.fov=40")
		if (before.Fingerprint() != after.Fingerprint()) != matters {
			t.Errorf("with the view %s, the changes are %v", view, after.Fingerprint().Changes(before.Fingerprint()))
		}
	}
}

func TestASilhouetteFromACameraIsTheConeThroughItsShape(t *testing.T) {
	const radius, cells = 0.2, 32
	eye, middle := r3.Vec{X: 2, Y: 1.5, Z: 2.5}, r3.Vec{X: 0.5, Y: 0.5, Z: 0.5}
	s := loadIn(t, t.TempDir(), inACube+"eye = [2, 1.5, 2.5]\n[[keyframe]]\nball = {center = [0.5, 0.5, 0.5], radius = 0.2}\nview = 'shot'")
	target, err := s.TargetOn(0, []int{cells, cells, cells})
	must(t, err)
	screen := s.Screen(s.Keyframes[0], []int{cells, cells, cells})
	for cell, v := range target.Data {
		way := r3.Unit(r3.Sub(screen.center(cell), eye))
		outside := (r3.Norm(r3.Cross(way, r3.Sub(middle, eye))) - radius) * cells
		if !(outside > -0.7 || v > 0.5) || !(outside < 0.7 || v < 0.5) {
			t.Fatalf("a cell whose ray passes %.2f cells outside the ball has %g", outside, v)
		}
	}
}

func TestCamerasThatMakeNoSenseAreRefused(t *testing.T) {
	for words, text := range map[string]string{
		"needs an eye":                 "fov = 30",
		"is at the point":              "eye = [0.5, 0.5, 0.5]",
		"along the line of sight":      "eye = [0.5, 3, 0.5]",
		"under 179":                    "eye = [0, 0, 3]\nfov = 200",
		"write its rows":               "pose = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 3, 1]]",
		"mirror image":                 "pose = [[-1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 3], [0, 0, 0, 1]]",
		"is no rotation":               "pose = [[0, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 3], [0, 0, 0, 1]]",
		"4 rows":                       "pose = [1, 2, 3]",
		"two cameras":                  "eye = [0, 0, 3]\n[[camera]]\nname = 'shot'\neye = [0, 0, 4]",
		"in order of time":             "track = [{time = 1, eye = [0, 0, 3]}, {time = 0, eye = [0, 0, 4]}]",
		`did you mean "shot"`:          "eye = [0, 0, 3]\n[[keyframe]]\ntext = 'A'\nview = 'shoot'",
		"step 4, which is to its left": "eye = [0, 0, 3]\nat = [3, 0, 0]\n[[keyframe]]\ntext = 'A'\nview = 'shot'",
	} {
		path := filepath.Join(t.TempDir(), "scene.toml")
		must(t, os.WriteFile(path, []byte(inACube+text), 0o666))
		if _, err := Load(path); !IsInput(err) || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want a refusal with %q", err, words)
		}
	}
}

// dolly has a camera on a stand that is turned to look down −x. From 1 s to 2 s it rises by 1.
func dolly() []byte {
	var keys []byte
	for _, v := range []float32{1, 2, 0, 0, 0, 0, 1, 0} {
		keys = binary.LittleEndian.AppendUint32(keys, math.Float32bits(v))
	}
	return []byte(`{"asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": [0, 2]}],
	"nodes": [{"children": [1], "translation": [3, 0, 0.5], "rotation": [0, 0.70710678, 0, 0.70710678]},
		{"name": "Main", "camera": 0}, {"name": "Plan", "camera": 1}],
	"cameras": [{"type": "perspective", "perspective": {"yfov": 0.9272952180016122, "aspectRatio": 2, "znear": 0.1}},
		{"type": "orthographic", "orthographic": {"xmag": 1, "ymag": 1, "znear": 0.1, "zfar": 9}}],
	"animations": [{"channels": [{"sampler": 0, "target": {"node": 1, "path": "translation"}}], "samplers": [{"input": 0, "output": 1}]}],
	"accessors": [{"bufferView": 0, "componentType": 5126, "count": 2, "type": "SCALAR"},
		{"bufferView": 0, "byteOffset": 8, "componentType": 5126, "count": 2, "type": "VEC3"}],
	"bufferViews": [{"buffer": 0, "byteLength": 32}],
	"buffers": [{"byteLength": 32, "uri": "data:application/octet-stream;base64,` + base64.StdEncoding.EncodeToString(keys) + `"}]}`)
}

func TestAGLTFsCameraMovesAndIsSavedWithTheScene(t *testing.T) {
	dir, saved := t.TempDir(), filepath.Join(t.TempDir(), "saved.toml")
	must(t, os.WriteFile(filepath.Join(dir, "set.gltf"), dolly(), 0o666))
	must(t, loadIn(t, dir, inACube+"file = 'set.gltf'\nnode = 'Main'\nstart = -1").Save(saved))
	s, err := Load(saved)
	must(t, err)
	for step := range 5 {
		wantSeenAt(t, s, step, r3.Vec{X: 1, Y: 1}, 0.125, (1-float64(step)/4)/4, 2)
	}
	for node, words := range map[string]string{"Plan": "orthographic", "Side": `one of "Main", "Plan"`} {
		if _, err := Load(saved, "camera.0.node="+node); !IsInput(err) || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want a refusal with %q", err, words)
		}
	}
}
