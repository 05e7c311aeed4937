//go:build !nogui && linux

package app

import (
	"encoding/json"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"backdraft/sim/scene"
)

// A square domain is drawn this many pixels wide, about this point.
const (
	domainPixels = 535
	middleX      = 640
	middleY      = 323
)

func isSmoke(c color.RGBA) bool    { return c.R > 200 && c.G > 180 && c.B > 150 }
func isBackdrop(c color.RGBA) bool { return c == color.RGBA{0x10, 0x12, 0x18, 255} }
func isKeyframe(c color.RGBA) bool { return c.R > 120 && int(c.R) > 2*int(c.B) }
func isFault(c color.RGBA) bool    { return c == color.RGBA{0x52, 0x26, 0x2a, 255} }
func isDialog(c color.RGBA) bool   { return c == color.RGBA{0x23, 0x27, 0x32, 255} }

func canvas() image.Rectangle { return image.Rect(380, 62, 900, 585) }

func (s *screen) awaitPixel(what string, x, y int, kind func(color.RGBA) bool) {
	s.t.Helper()
	s.await(what, func() bool { return kind(s.pixel(x, y)) })
}

func (s *screen) awaitPatch(what string, kind func(color.RGBA) bool, shown bool) {
	s.t.Helper()
	s.await(what, func() bool {
		count, _ := s.find(canvas(), kind)
		return (count > 2000) == shown
	})
}

func (s *screen) awaitSmokeAt(what string, x, y int) {
	s.t.Helper()
	s.await(what, func() bool {
		_, center := s.find(canvas(), isSmoke)
		return math.Hypot(float64(center.X-x), float64(center.Y-y)) < 12
	})
}

func (s *screen) write(name, text string) string {
	path := filepath.Join(s.dir, name)
	s.must(os.WriteFile(path, []byte(text), 0o600))
	return path
}

func (s *screen) read(name string) *scene.Scene {
	saved, err := scene.Load(filepath.Join(s.dir, name))
	s.must(err)
	return saved
}

// covered reads a saved shape under a pixel of the window.
func (s *screen) covered(saved *scene.Scene, shape *scene.Shape, x, y int) float32 {
	n := saved.Domain.Cells[0]
	cover, err := shape.On(saved.Domain, saved.Domain.Cells)
	s.must(err)
	return cover.Data[(n/2+(middleY-y)*n/domainPixels)*n+n/2+(x-middleX)*n/domainPixels]
}

func TestWindowFromSketchToExport(t *testing.T) {
	s := newScreen(t)
	s.open(s.write("shot.toml", "[domain]\ncells = [32, 32]\nsteps = 10\ndt = 0.05\n[wind]\ncount = 100\n[solve]\niterations = 20\n"))
	s.awaitTitle("shot.toml - Backdraft")

	s.do("key b bracketright bracketright bracketright bracketright")
	s.drag(560, 250, 560, 400)
	s.drag(480, 520, 800, 520)
	s.awaitPixel("the first stroke", 560, 325, isSmoke)
	s.awaitPixel("the middle of a fast stroke", 700, 520, isSmoke)
	s.awaitTitle("*shot.toml - Backdraft")
	s.do("key e")
	s.drag(560, 325)
	s.awaitPixel("the erased hole", 560, 325, isBackdrop)
	s.do("key ctrl+s")
	s.awaitTitle("shot.toml - Backdraft")
	if saved := s.read("shot.toml"); s.covered(saved, saved.Smoke, 560, 325) != 0 || s.covered(saved, saved.Smoke, 700, 520) != 1 {
		t.Error("the saved smoke is not what was painted")
	}
	s.do("key ctrl+z ctrl+z")
	s.awaitPixel("the second stroke undone", 700, 520, isBackdrop)
	s.awaitPixel("the hole undone", 560, 325, isSmoke)
	s.do("key ctrl+shift+z")
	s.awaitPixel("the stroke redone", 700, 520, isSmoke)

	s.do("key ctrl+z b End")
	s.drag(640, 250, 640, 400)
	s.awaitPixel("the keyframe", 650, 325, isKeyframe)
	s.do("key Return")
	s.await("the word Solved", func() bool {
		green, _ := s.find(image.Rect(1000, 70, 1100, 90), func(c color.RGBA) bool { return c.G > 150 && c.R < 100 && c.B < 170 })
		return green > 10
	})
	s.do("key End")
	s.awaitSmokeAt("the smoke on its keyframe", 640, 325)
	s.drag(1000, 640, 200, 640)
	s.awaitSmokeAt("the smoke scrubbed back to its start", 560, 325)
	s.do("key Up")
	s.awaitSmokeAt("the smoke at the next keyframe", 640, 325)
	s.do("key 2")
	s.awaitPatch("the velocity in viridis", func(c color.RGBA) bool { return c.R > 40 && c.R < 80 && c.B > 80 && c.G < c.B }, true)

	s.do("key 1 ctrl+s")
	s.awaitTitle("shot.toml - Backdraft")
	saved := s.read("shot.toml")
	if len(saved.Keyframes) != 1 || saved.Keyframes[0].Step != 10 || saved.Wind.Table == nil || s.covered(saved, saved.Keyframes[0].Shape, 640, 325) != 1 {
		t.Fatalf("saved %+v", saved)
	}
	s.do("key ctrl+e")
	s.enter("100% out")
	s.await("the exported movie", func() bool {
		file, err := os.Open(filepath.Join(s.dir, "100% out", "smoke.gif"))
		if err != nil {
			return false
		}
		defer func() { _ = file.Close() }()
		movie, err := gif.DecodeAll(file)
		return err == nil && len(movie.Image) == 11
	})
	s.do("key ctrl+q")
	s.awaitExit(0)
	s.launch("run", "shot.toml", "--out", "replayed")
	s.awaitExit(0)
}

func TestWindowOpensASideAndPlaysASource(t *testing.T) {
	s := newScreen(t)
	s.open(s.write("shot.toml", "[domain]\ncells = [32, 32]\nsteps = 20\ndt = 0.05\n"))
	const left = middleX - domainPixels/2
	s.do("key w")
	s.drag(left+5, middleY)
	s.awaitPixel("the side's menu", left+9, middleY+40, isDialog)
	s.drag(left+40, middleY+96) // inflow
	s.await("the inflow's arrows", func() bool {
		blue, _ := s.find(image.Rect(left+4, 62, left+20, 585), func(c color.RGBA) bool { return c.B > 200 && c.R < 130 })
		return blue > 100
	})
	s.do("key s")
	s.drag(480, middleY, 530, middleY)
	s.awaitPixel("smoke downstream, with no solve", 640, middleY-15, func(c color.RGBA) bool { return c.G > 45 })
	s.do("key ctrl+s")
	s.awaitTitle("shot.toml - Backdraft")
	saved := s.read("shot.toml")
	if saved.Boundary.Side(0, false).Kind != scene.Inflow || saved.Boundary.Side(0, true).Kind != scene.OpenSide || len(saved.Sources) != 1 {
		t.Errorf("saved %+v", saved)
	}
}

func TestWindowLosesNoWork(t *testing.T) {
	s := newScreen(t)
	path := s.write("shot.toml", "[domain]\ncells = [64, 64]\n")
	s.open(path)
	s.drag(560, 325, 720, 325)
	s.do("key ctrl+q")
	s.awaitPatch("the question", isDialog, true)
	s.do("key Escape")
	s.awaitPixel("the stroke, still there", 640, 325, isSmoke)
	s.await("the draft", func() bool {
		drafts, _ := filepath.Glob(filepath.Join(s.dir, "backdraft", "drafts", "*", "origin.json"))
		return len(drafts) == 1
	})
	s.must(s.program.Process.Kill())
	s.awaitExit(-1)

	s.open(path)
	s.awaitPatch("the offer", isDialog, true)
	s.do("key Return")
	s.awaitPixel("the recovered stroke", 640, 325, isSmoke)
	s.do("key o")
	s.drag(560, 150, 720, 150)
	s.do("key v")
	s.drag(500, 500)
	s.awaitPixel("the vortex", 500, 500, isSmoke)
	s.must(s.program.Process.Signal(syscall.SIGTERM))
	s.awaitExit(128 + int(syscall.SIGTERM))

	s.open(path)
	s.awaitPatch("the second offer", isDialog, true)
	s.do("key Return")
	s.awaitPixel("the stroke, recovered again", 640, 325, isSmoke)
	s.do("key End t")
	s.enter("R")
	s.drag(1250, 661, 775, 661)
	s.do("key ctrl+shift+s")
	s.enter("take #2")
	s.awaitTitle("take #2.toml - Backdraft")
	saved := s.read("take #2.toml")
	if s.covered(saved, saved.Smoke, 640, 325) != 1 || len(saved.Obstacles) != 1 || s.covered(saved, &saved.Obstacles[0], 640, 150) != 1 || len(saved.Vortices) != 1 {
		t.Errorf("recovered %+v", saved)
	}
	if k := saved.Keyframes; len(k) != 1 || k[0].Shape.Text != "R" || k[0].Step != 50 {
		t.Errorf("the typed and dragged keyframe is %+v", k)
	}
	if s.read("shot.toml").Smoke != nil {
		t.Error("the first file changed, though it was never saved")
	}
	s.do("key ctrl+n Return")
	s.awaitPatch("the refusal to solve nothing", isFault, true)
	s.do("key Escape ctrl+o")
	s.enter(path)
	s.awaitTitle("shot.toml - Backdraft")
	s.drag(640, 325)
	s.do("key ctrl+q d")
	s.awaitExit(0)
	if drafts, _ := os.ReadDir(filepath.Join(s.dir, "backdraft", "drafts")); len(drafts) != 0 {
		t.Errorf("discarded work was kept: %v", drafts)
	}
}

// With no EGL driver the workers use hidden windows, as they do on Windows.
func TestWindowOpensSolvingWithoutEGL(t *testing.T) {
	s := newScreen(t)
	s.env = append(s.env, "__EGL_VENDOR_LIBRARY_FILENAMES="+filepath.Join(s.dir, "none.json"))
	s.open("--set", "domain.cells=[48,36]", "--set", "look={}", "--set", "look.style=paint") // Small, and as bright as isSmoke asks.
	s.await("a loss curve", func() bool {
		blue, _ := s.find(image.Rect(1040, 112, 1270, 200), func(c color.RGBA) bool { return c.B > 200 && c.R < 130 })
		return blue > 3
	})
	s.awaitPatch("the smoke", isSmoke, true)
	s.do("key ctrl+shift+n")
	s.awaitTitle("untitled - Backdraft")
	s.awaitPatch("an empty box", isSmoke, false)
	s.do("key bracketright bracketright bracketright bracketright bracketright")
	s.drag(middleX, middleY, middleX+120, middleY)
	ball := func(c color.RGBA) bool { return c.R > 90 }
	s.awaitPixel("a stroke in 3D", middleX+100, middleY, ball)
	s.do("mousemove 400 500 mousedown 3 mousemove 949 500 mouseup 3 mousemove 640 700")
	s.await("the stroke from behind", func() bool { return ball(s.pixel(middleX-100, middleY)) && !ball(s.pixel(middleX+100, middleY)) })
	s.do("key ctrl+q d")
	s.awaitExit(0)
}

func TestWindowSaysWhyItCannotOpen(t *testing.T) {
	s := newScreen(t)
	usual := slices.Clone(s.env)
	for setting, words := range map[string]string{"DISPLAY=": "no display", "DISPLAY=nonsense": "cannot open a window", "MESA_GL_VERSION_OVERRIDE=3.3": "OpenGL 4.3"} {
		s.env = append(usual, setting)
		s.launch("morph")
		if s.awaitExit(1); !strings.Contains(s.log.String(), words) || strings.Contains(s.log.String(), "goroutine") {
			t.Errorf("with %s it says:\n%s", setting, s.log)
		}
	}
}

func TestInterfaceSizeKeysFollowTheLayout(t *testing.T) {
	s := newScreen(t)
	layout := exec.Command("setxkbmap", "de")
	layout.Env = s.env
	s.must(layout.Run())
	s.open(s.write("shot.toml", "[domain]\ncells = [16, 16]\n"))
	// X11's codes for the places of ] and / on a US keyboard, which are + and − on a German one.
	for _, press := range []struct{ keys, scale string }{{"ctrl+35", "1.13"}, {"ctrl+61", "1"}, {"ctrl+shift+19", "1.13"}} {
		s.do("key " + press.keys)
		s.await("a scale of "+press.scale, func() bool {
			data, _ := os.ReadFile(filepath.Join(s.dir, "backdraft", "window.json"))
			var prefs struct{ Scale float64 }
			return json.Unmarshal(data, &prefs) == nil && fmt.Sprintf("%.3g", prefs.Scale) == press.scale
		})
	}
}
