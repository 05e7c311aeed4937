package scene

import (
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"backdraft/assets/array"
)

const second = flat + "steps = 10\ndt = 0.1\n"

func figureOf(t *testing.T, s *Scene, time float64) *array.Array {
	t.Helper()
	figure, err := s.FigureOn(0, time, s.Domain.Cells)
	must(t, err)
	return figure
}

// isBox wants a figure to be the box between two corners.
func isBox(t *testing.T, s *Scene, time float64, low, high []float64) {
	t.Helper()
	want, err := BoxShape(low, high).On(s.Domain, s.Domain.Cells)
	must(t, err)
	near(t, fmt.Sprint("the miss of ", s.Follows[0].Shape.File, " at ", time), difference(figureOf(t, s, time), want), 0, 0.02)
}

// sliding writes slidingGIF's four frames as every kind of sequence.
func sliding(t *testing.T) string {
	dir := t.TempDir()
	put(t, dir, "slide.gif", slidingGIF(4))
	for i := range 4 {
		x := float64(2+2*i) / 16
		put(t, dir, fmt.Sprintf("png/f%d.png", 8+i), picture(color.Black, image.Rect(2+2*i, 6, 6+2*i, 10)))
		put(t, dir, fmt.Sprintf("obj/%d.obj", i), brick([3]float64{x, 0.375, 0}, [3]float64{x + 0.25, 0.625, 1}, false))
	}
	python(t, dir, `
import pyopenvdb as vdb
for i in range(4):
    a = np.zeros((16, 16), "f4")
    a[6:10, 2 + 2 * i : 6 + 2 * i] = 1
    np.save(f"a{i}.npy", np.kron(a, np.ones((1 + i // 3, 1 + i // 3))))
    grid = vdb.FloatGrid()
    grid.copyFromArray(np.ascontiguousarray(a.T[:, :, None]))
    grid.transform = vdb.createLinearTransform(1 / 16)
    grid.transform.translate((1 / 32, 1 / 32, 0))
    vdb.write(f"v{i:04}.vdb", grid)
`)
	command := exec.Command("ffmpeg", "-v", "error", "-r", "10", "-start_number", "8", "-i", "png/f%d.png", "-c:v", "png", "slide.mov")
	command.Dir = dir
	must(t, command.Run())
	return dir
}

func TestEveryKindOfSequencePlaysAndIsSaved(t *testing.T) {
	dir := sliding(t)
	for _, keys := range []string{
		"file = 'slide.gif'", "file = 'slide.mov'", "file = 'png'\nfps = 10", "file = 'a*.npy'\nfps = 10",
		"file = 'obj/*.obj'\nfps = 10\nplace = 'file'", "file = 'v%04d.vdb'\nfps = 10\nplace = 'file'",
	} {
		s := loadIn(t, dir, second+"[[follow]]\nstart = 0.2\n"+keys)
		warns(t, s, "")
		path := filepath.Join(t.TempDir(), "saved.toml")
		must(t, s.Save(path))
		saved, err := Load(path)
		must(t, err)
		if saved.Fingerprint() != s.Fingerprint() {
			t.Errorf("%s: saving changed the fingerprint", keys)
		}
		for time, frame := range map[float64]float64{0: 0, 0.2: 0, 0.31: 1, 0.5: 3, 0.7: 3} {
			isBox(t, saved, time, []float64{0.125 * (1 + frame), 0.375}, []float64{0.125 * (3 + frame), 0.625})
		}
		// All frames together are 10 pixels wide, so this halves them about their middle.
		s = loadIn(t, dir, second+"[[follow]]\nloop = true\ncenter = [0.53125, 0.5]\nsize = 0.3125\n"+keys)
		isBox(t, s, 0.5, []float64{0.4375, 0.4375}, []float64{0.5625, 0.5625})
		near(t, "the initial smoke's miss", difference(smokeOf(t, s), figureOf(t, s, 0.4)), 0, 0)
	}
}

func TestFaultyFramesAreNamed(t *testing.T) {
	dir := sliding(t)
	const follow = second + "[[follow]]\nfile = 'png'\nfps = 10\n"
	warns(t, loadIn(t, dir, follow+"center = [0.8, 0.5]"), "at step 3, 45% of f11.png")
	put(t, dir, "png/f13.png", picture(color.Gray{250}, image.Rect(0, 0, 3, 3)))
	put(t, dir, "png/f14.png", square(0))
	s := loadIn(t, dir, follow)
	warns(t, s, "missing, first after f11.png")
	warns(t, s, "2 frames are empty, the first of them f13.png")
	isBox(t, s, 0.4, []float64{0.5, 0.375}, []float64{0.75, 0.625})
	near(t, "an empty frame", figureOf(t, s, 0.5).Sum(), 0, 0)
	put(t, dir, "obj/4.obj", "# nothing yet\no Cube\n")
	must(t, loadIn(t, dir, follow, "follow.file=obj").Save(filepath.Join(dir, "saved.toml")))
	_, err := Load(filepath.Join(dir, "saved.toml"))
	must(t, err)
	tall := image.NewGray(image.Rect(0, 0, 8, 16))
	tall.Pix[60] = 255
	for want, data := range map[string][]byte{
		"f12.png: this PNG": square(4)[:60], "f12.png is a mesh": []byte(brick([3]float64{}, [3]float64{1, 1, 1}, false)),
		"f12.png has the size": written(func(w io.Writer) error { return png.Encode(w, tall) }),
	} {
		put(t, dir, "png/f12.png", data)
		_, err := Load(put(t, dir, "bad.toml", follow))
		refused(t, err, "follow[0].file", want)
	}
	for keys, want := range map[string]string{
		"follow.file=none/*.png": "no file matches", "follow.animation=run": "only a glTF", "follow.start=2": "past the scene's end",
		"follow.fps=0.1": "no frame falls", "obstacle.file=obj": "stepped obstacle cannot move",
	} {
		_, err := Load(put(t, dir, "bad.toml", second+"[[follow]]\nfile = 'slide.gif'"), keys)
		refused(t, err, want)
	}
}

func TestFramesFallOnTheNearestSteps(t *testing.T) {
	for keys, want := range map[string]string{
		"fps = 5": "[2 4 6 8 10]", "fps = 4": "[3 5 8 10]", "fps = 99\nstop = 0.3": "[1 2 3]", "fps = 5\nstart = 0.3\nstop = 0.7": "[3 5 7]",
	} {
		s := loadIn(t, t.TempDir(), second+"[[follow]]\ntext = 'A'\n"+keys)
		if got := fmt.Sprint(s.Follows[0].Steps(s.Domain)); got != want {
			t.Errorf("%q: got %s, want %s", keys, got, want)
		}
	}
}

func TestAFigureGoesAlongItsPath(t *testing.T) {
	const path = "path = [{ time = 0 }, { time = 1, offset = [0.25, 0%s], angle = 180 }]\n"
	dir := t.TempDir()
	s := loadIn(t, dir, second+"[[follow]]\nbox = { min = [0.125, 0.375], max = [0.625, 0.625] }\n"+fmt.Sprintf(path, ""))
	isBox(t, s, 0.5, []float64{0.375, 0.25}, []float64{0.625, 0.75})
	s = loadIn(t, dir, second+"[[follow]]\npolygon = [[0.25, 0.25], [0.625, 0.25], [0.25, 0.625]]\n"+fmt.Sprintf(path, ""))
	want := smokeOf(t, loadIn(t, dir, flat+"[smoke]\npolygon = [[0.75, 0.5], [0.375, 0.5], [0.75, 0.125]]"))
	near(t, "a triangle's miss, turned about its centroid", difference(figureOf(t, s, 1), want), 0, 0.05)
	s = loadIn(t, dir, deep+"[[follow]]\nbox = { min = [0.125, 0.375, 0.4375], max = [0.625, 0.625, 0.5625] }\n"+
		"rotate = [90, 0, 0]\naxis = [0, 1, 0]\n"+fmt.Sprintf(path, ", 0"))
	isBox(t, s, 0.5, []float64{0.375, 0.4375, 0.25}, []float64{0.625, 0.5625, 0.75})
}

func TestTheWalkersAreaChangesByAQuarter(t *testing.T) {
	walker, err := filepath.Abs("../../assets/testdata/walker.gltf")
	must(t, err)
	s := loadIn(t, t.TempDir(), "[domain]\ncells = [48, 48]\n[[follow]]\nloop = true\nsize = 0.9", "follow.file="+walker)
	warns(t, s, "")
	var areas []float64
	for frame := range 12 {
		areas = append(areas, figureOf(t, s, float64(frame)/24).Sum())
	}
	near(t, "its largest area over its least", slices.Max(areas)/slices.Min(areas), 1.3, 0.06)
	near(t, "its miss a stride later", difference(figureOf(t, s, 1.25), figureOf(t, s, 0.25)), 0, 1e-4)
	_, err = Load(put(t, t.TempDir(), "bad.toml", flat), "follow.file="+walker, "follow.animation=run")
	refused(t, err, `no animation named "run", only ["walk"]`)
}

func TestASilhouetteStartsAsASlab(t *testing.T) {
	dir := t.TempDir()
	put(t, dir, "slide.gif", slidingGIF(2))
	s := loadIn(t, dir, deep+"[[follow]]\nfile = 'slide.gif'\nview = 'side'\ndepth = 0.25")
	near(t, "the silhouette", figureOf(t, s, 0).Sum(), 16*16, 1e-3)
	near(t, "the smoke", smokeOf(t, s).Sum(), 16*4, 1e-3)
}

func TestAKeyframeMayGiveItsTime(t *testing.T) {
	const keyframe = second + "[[keyframe]]\ntext = 'A'\n"
	dir := t.TempDir()
	for want, s := range map[int]*Scene{
		3: loadIn(t, dir, keyframe+"time = 0.3"), 6: loadIn(t, dir, keyframe+"time = 0.3", "domain.dt=0.05"),
		7: loadIn(t, dir, keyframe+"time = 0.3", "keyframe.step=7"), 8: loadIn(t, dir, keyframe+"step = 2", "keyframe.time=0.8"),
	} {
		near(t, "the step", float64(s.Keyframes[0].Step), float64(want), 0)
	}
	for keys, want := range map[string]string{"time = 2": "from 0.1 to 1 seconds", "time = 0.3\nstep = 3": "remove one", "feed = 1": "hold"} {
		_, err := Load(put(t, dir, "bad.toml", keyframe+keys))
		refused(t, err, want)
	}
}
