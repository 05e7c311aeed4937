package scene

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"image/png"
	"io"
	"math"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const tunnel = "[domain]\ncells = [64, 32]\nwidth = 2\n"

// areaOf is that of a scene's smoke, in world units.
func areaOf(t *testing.T, s *Scene) float64 {
	t.Helper()
	return smokeOf(t, s).Sum() * math.Pow(s.Domain.CellSize(), float64(s.Domain.Dim()))
}

func TestAirfoilsInEveryOrder(t *testing.T) {
	dir := t.TempDir()
	python(t, dir, `
x = (1 - np.cos(np.linspace(0, np.pi, 41))) / 2
half = 0.6 * (0.2969 * x**0.5 - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1015 * x**4)
mean = np.where(x < 0.4, 0.02 / 0.16 * (0.8 * x - x * x), 0.02 / 0.36 * (0.2 + 0.8 * x - x * x))
angle = np.arctan(np.where(x < 0.4, 0.04 / 0.16, 0.04 / 0.36) * (0.4 - x))
upper, lower = (np.c_[x - s * half * np.sin(angle), mean + s * half * np.cos(angle)] for s in (1, -1))
rows = lambda points, form="%.6f %.6f": "".join(form % tuple(p) + "\n" for p in points)
selig = np.r_[upper[::-1], lower[1:]]
for name, text in {
    "selig": "NACA 2412\n" + rows(selig), "bare": rows(selig[::-1], "%.6f,%.6f,0"), "percent": "2412\n" + rows(100 * selig),
    "lednicer": "NACA 2412\n 41.  41.\n\n" + rows(upper) + "\n" + rows(lower), "sides": rows(upper) + rows(lower),
    "mses": "a wing\n-2 3 -2 2\n" + rows(selig, "%.6E %.6E").replace("E", "D") + "from a wind tunnel\n",
    "sheet": "x;y\r\n" + rows(selig, "%.6f;%.6f").replace(".", ","),
    "short": "NACA 2412\n 41.  41.\n\n" + rows(upper), "typo": rows(upper[::-1]) + "0.1 O.2\n" + rows(lower),
}.items():
    open(name + ".dat", "w").write(text)
`)
	named := loadIn(t, dir, tunnel+"[smoke]\nsize = 1", "smoke.naca=2412")
	near(t, "the area of a NACA 2412", areaOf(t, named), 0.0823, 3e-4)
	for _, name := range strings.Fields("selig bare percent lednicer sides mses sheet") {
		s := loadIn(t, dir, tunnel+"[smoke]\nsize = 1", "smoke.file="+name+".dat")
		near(t, name, difference(smokeOf(t, s), smokeOf(t, named)), 0, 0.005)
	}
	for name, want := range map[string]string{"file=short.dat": "cut short", "file=typo.dat": "line 42", "naca=2012": "second digit", "naca=63412": "third digits"} {
		_, err := Load(put(t, dir, "bad.toml", tunnel), "smoke."+name)
		refused(t, err, want)
	}
	// The published ordinates of a NACA 23012 reach from −4.50% of its chord to 7.60%.
	low, high, err := loadIn(t, dir, tunnel, "smoke.naca=23012", "smoke.place=file").Smoke.Bounds(named.Domain)
	must(t, err)
	near(t, "its bottom", low[1], -0.0450, 3e-4)
	near(t, "its top", high[1], 0.0760, 3e-4)
}

func TestAPolygonLiesAtItsCorners(t *testing.T) {
	const ell = "[smoke]\npolygon = [[0.1, 0.1], [0.9, 0.1], [0.9, 0.3], [0.3, 0.3], [0.3, 0.7], [0.1, 0.7]]\n"
	dir := t.TempDir()
	s := loadIn(t, dir, flat+ell)
	near(t, "its area", areaOf(t, s), 0.24, 1e-3)
	near(t, "its corner", float64(smokeOf(t, s).Data[2*16+13]), 1, 1e-6)
	near(t, "its volume", areaOf(t, loadIn(t, dir, deep+ell+"depth = 0.5")), 0.12, 1e-3)
	must(t, s.Save(filepath.Join(dir, "saved.toml")))
	again, err := Load(filepath.Join(dir, "saved.toml"))
	must(t, err)
	same(t, again, s)
	for corners, want := range map[string]string{"[[0,0],[1,1],[2,2]]": "no area", "[[0,0],[1,0],[1]]": "corner 2", "[[0,0],[1,0],[1,nan]]": "corner 2"} {
		_, err := Load(put(t, dir, "bad.toml", flat), "smoke.polygon="+corners)
		refused(t, err, want)
	}
}

// brick is an OBJ of a box. An open one lacks the ends along x.
func brick(low, high [3]float64, open bool) string {
	text := ""
	for corner := range 8 {
		at := [2][3]float64{low, high}
		text += fmt.Sprintln("v", at[corner&1][0], at[corner>>1&1][1], at[corner>>2][2])
	}
	text += "f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\n"
	if !open {
		text += "f 1 5 7 3\nf 2 4 8 6\n"
	}
	return text
}

func TestPartsLineUpInTheirFilesCoordinates(t *testing.T) {
	dir := t.TempDir()
	put(t, dir, "wing.obj", brick([3]float64{250, 250, 0}, [3]float64{1000, 500, 100}, false))
	put(t, dir, "flap.obj", brick([3]float64{1250, 125, 0}, [3]float64{1500, 375, 100}, false))
	const parts = tunnel + "[[obstacle]]\nfile = 'wing.obj'\n[[obstacle]]\nfile = 'flap.obj'\n"
	warns(t, loadIn(t, dir, parts), `place = "file"`)
	s := loadIn(t, dir, strings.ReplaceAll(parts, ".obj'", ".obj'\nplace = 'file'\nscale = 0.001"))
	warns(t, s, "")
	flap, err := s.Obstacles[1].On(s.Domain, s.Domain.Cells)
	must(t, err)
	want, err := BoxShape([]float64{1.25, 0.125}, []float64{1.5, 0.375}).On(s.Domain, s.Domain.Cells)
	must(t, err)
	near(t, "the flap's miss", difference(flap, want), 0, 1e-3)
	for keys, want := range map[string]string{"file = 'wing.obj'\nscale = 2": `add place = "file"`, "text = 'A'\nplace = 'file'": "coordinates of its own"} {
		_, err := Load(put(t, dir, "bad.toml", tunnel+"[smoke]\n"+keys))
		refused(t, err, want)
	}
}

func TestADuctThatIsClosedHasAWarning(t *testing.T) {
	dir := t.TempDir()
	for _, length := range []float64{0.5, 3} {
		put(t, dir, "duct.obj", brick([3]float64{}, [3]float64{length, 1, 1}, true))
		warns(t, loadIn(t, dir, deep, "obstacle.file=duct.obj"), "openings")
	}
	put(t, dir, "duct.obj", brick([3]float64{}, [3]float64{2, 1, 1}, false))
	warns(t, loadIn(t, dir, deep, "obstacle.file=duct.obj"), "")
}

// slidingGIF shows a square that moves right by two pixels a frame, at 10 frames a second.
func slidingGIF(frames int) []byte {
	var all gif.GIF
	for i := range frames {
		m := image.NewPaletted(image.Rect(0, 0, 16, 16), color.Palette{color.White, color.Black})
		for pixel := range 16 {
			m.SetColorIndex(2+2*i+pixel%4, 6+pixel/4, 1)
		}
		all.Image, all.Delay = append(all.Image, m), append(all.Delay, 10)
	}
	return written(func(w io.Writer) error { return gif.EncodeAll(w, &all) })
}

func TestManyKeyframesShareAWarning(t *testing.T) {
	dir := t.TempDir()
	put(t, dir, "still.gif", slidingGIF(1))
	put(t, dir, "moving.gif", slidingGIF(3))
	warns(t, loadIn(t, dir, flat, "keyframe.file=still.gif"), "")
	warns(t, loadIn(t, dir, flat, "keyframe.file=moving.gif"), "only the first is used")
	s := loadIn(t, dir, flat+strings.Repeat("[[keyframe]]\nfile = 'moving.gif'\n", 20))
	if all := s.Warnings(); len(all) != 1 || !strings.Contains(all[0], "19 more, up to keyframe[19]") {
		t.Errorf("the warnings are %q", all)
	}
}

func TestVectorsAtGivenPlaces(t *testing.T) {
	dir := t.TempDir()
	python(t, dir, `
import scipy.io
def field(x, y):
    x, y = np.meshgrid(x, y)
    return x, y, np.sin(np.pi * x) * np.cos(np.pi * y), -np.cos(np.pi * x) * np.sin(np.pi * y)
def table(name, heading, columns, form):
    open(name, "w").write(heading + "".join(form % row + "\n" for row in zip(*map(np.ravel, columns))))
def cell(*items):
    cells = np.empty((len(items), 1), object)
    for i, item in enumerate(items):
        cells[i, 0] = item
    return cells
line = (np.arange(32) + 0.5) / 16
x, y, u, v = field(line, line[:16])
holed = u.copy()
holed[5, 7] = np.nan
table("own.csv", "x,y,u,v,flags,mask\n", (x, y, u, v), "%g,%g,%g,%g,0,0")
table("openpiv.txt", "# x\ty\tu\tv\n", [a[::-1].T for a in (x, y, u, v)], "%.4f\t%.4f\t%.4f\t%.4f")
table("tecplot.dat", 'TITLE = "a"\nVARIABLES = "X [m]", "Y [m]", "Vx", "Vy"\nZONE I=32, J=16\n', (x, y, u, v), "%g %g %g %g")
table("paraview.csv", '"U:0","U:1","U:2","Points:0","Points:1","Points:2"\n', (u, v, x, y), "%g,%g,0,%g,%g,0")
table("nodes.csv", "x,y,u,v\n", field(np.linspace(0, 2, 33), np.linspace(0, 1, 17) ** 1.2), "%g,%g,%g,%g")
open("sheet.csv", "w").write(open("own.csv").read().replace(",", ";").replace(".", ","))
table("bare.txt", "", (x, y, u, v), "%g %g %g %g")
table("holed.csv", "x,y,u,v\n", (x, y, holed, v), "%g,%g,%g,%g")
table("pixels.csv", "x,y,u,v\n", (50 * x + 7, 50 * y, u, v), "%g,%g,%g,%g")
scipy.io.savemat("pivlab.mat", {"x": cell(x), "y": cell(y), "u_original": cell(holed), "v_original": cell(v), "u_filtered": cell([]), "units": "m"})
scipy.io.savemat("frames.mat", {"x": cell(x, x), "y": cell(y, y), "u_filtered": cell(u, 0 * u), "v_filtered": cell(v, v)}, do_compression=True)
scipy.io.savemat("struct.mat", {"flow": {"X": x.T, "Y": y.T, "U": u.T, "V": v.T}})
np.savez("falling.npz", x=line, y=line[:16][::-1], u=u[::-1], v=v[::-1])
table("twice.csv", "x,y,u,v\n", [np.r_[a, a] for a in (x, y, u, v)], "%g,%g,%g,%g")
table("scattered.csv", "x,y,u,v\n", np.random.default_rng(1).random((4, 99)), "%g,%g,%g,%g")
open("typo.csv", "w").write(open("own.csv").read().replace("0.09375,0.03125", "0.09375,oops"))
`)
	for name, warning := range map[string]string{
		"own.csv": "", "openpiv.txt": "", "tecplot.dat": "", "paraview.csv": "", "nodes.csv": "", "sheet.csv": "", "struct.mat": "", "falling.npz": "",
		"bare.txt": "names no columns", "holed.csv": "lacks 1 of its 512", "pixels.csv": "domain.width = 100", "pivlab.mat": "u_original",
		"frames.mat": "the first is read",
	} {
		s := loadIn(t, dir, tunnel, "velocity.file="+name)
		warns(t, s, warning)
		worst := 0.0
		for axis, component := range s.Velocity.Faces {
			columns := component.Shape[1]
			h := 2 / float64(columns-1+axis)
			for i, got := range component.Data {
				x, y := math.Pi*h*(float64(i%columns)+0.5*float64(axis)), math.Pi*h*(float64(i/columns)+0.5*float64(1-axis))
				worst = max(worst, math.Abs(float64(got)-[]float64{math.Sin(x) * math.Cos(y), -math.Cos(x) * math.Sin(y)}[axis]))
			}
		}
		near(t, name, worst, 0, 0.008)
	}
	for name, want := range map[string]string{"twice.csv": "two vectors at", "scattered.csv": "scattered", "typo.csv": "line 3 has no number for y"} {
		_, err := Load(put(t, dir, "bad.toml", tunnel), "velocity.file="+name)
		refused(t, err, want)
	}
}

func TestMasksAsTheyArePainted(t *testing.T) {
	dir := threeFrames(t)
	python(t, dir, `
marks = np.zeros((16, 16), bool)
marks[2:6, 2:6] = True
np.save("whole.npy", marks)
np.save("crop.npy", 255 * marks[2:14, 2:14].astype("u1"))
np.save("other.npy", marks[::2, ::2])
`)
	for name, paint := range map[string]color.NRGBA{"black.png": {A: 255}, "white.png": {255, 255, 255, 255}, "faint.png": {R: 200, A: 80}} {
		layer := image.NewNRGBA(image.Rect(0, 0, 16, 16))
		draw.Draw(layer, image.Rect(2, 2, 6, 6), image.NewUniform(paint), image.Point{}, draw.Src)
		put(t, dir, name, written(func(w io.Writer) error { return png.Encode(w, layer) }))
	}
	cropped := strings.Replace(camera, "[8, 8]", "[12, 12]", 1) + "crop = [2, 2, 12, 12]\n"
	for _, name := range strings.Fields("black.png white.png faint.png whole.npy crop.npy") {
		masked, err := loadIn(t, dir, cropped, "footage.mask="+name).MaskedCells(t.Context())
		must(t, err)
		if masked.Sum() != 16 || masked.Data[11*12] != 1 {
			t.Errorf("%s, a square of 4 at the crop's top left, masks %v", name, masked.Data)
		}
	}
	warns(t, loadIn(t, dir, cropped, "footage.mask=other.npy"), "row 0 at the bottom")
	warns(t, loadIn(t, dir, cropped, "footage.mask=R.png"), "invert = true")
}

func TestAClipKeepsItsTimes(t *testing.T) {
	dir := threeFrames(t)
	command := exec.Command("ffmpeg", "-v", "error", "-f", "lavfi", "-i", "testsrc=s=16x16:r=25:d=0.2", "-c:v", "png", "clip.mov")
	command.Dir = dir
	must(t, command.Run())
	near(t, "dt", loadIn(t, dir, camera+"pixel_size = 0.001", "footage.file=clip.mov").Domain.Dt, 0.02, 1e-9)
	near(t, "a given dt", loadIn(t, dir, camera+"pixel_size = 0.001", "footage.file=clip.mov", "domain.dt=3").Domain.Dt, 3, 0)
	warns(t, loadIn(t, dir, camera+"pixel_size = 0.001"), "give the interval")
	for names, want := range map[string]string{"0.9 0.95 1.05 1.1": "[0 1 3 4] false", "A1 B1 A2 B2": "[0 1 2 3] true"} {
		dir := t.TempDir()
		for i, name := range strings.Fields(names) {
			put(t, dir, "frames/"+name+".png", square(4+i))
		}
		must(t, loadIn(t, dir, camera).Save(filepath.Join(dir, "saved.toml")))
		saved, err := Load(filepath.Join(dir, "saved.toml"))
		must(t, err)
		clip, err := saved.Clip(t.Context())
		must(t, err)
		if got := fmt.Sprint(clip.Times, clip.Paired); got != want {
			t.Errorf("once saved, %s has the times %s", names, got)
		}
	}
}

func TestVolumesAsShapesAndVelocities(t *testing.T) {
	dir := t.TempDir()
	python(t, dir, `
import pyopenvdb as vdb
def grid(name, values, kind=vdb.FloatGrid):
    g = kind()
    g.copyFromArray(np.ascontiguousarray(values, "f4"))
    g.name, g.transform = name, vdb.createLinearTransform(1 / 16)
    g.transform.translate((1 / 32,) * 3)
    return g
block = np.zeros((16, 16, 16))
block[2:6, 4:12, 8:10] = 1
stood = grid("density", block)
stood.transform.translate((0, -1, 0))
vdb.write("stood.vdb", [grid("heat", 1 - block), stood])
turned = vdb.createLevelSetSphere(0.3, (0, 0, 0), 0.02)
turned.transform.rotate(0.5, vdb.Axis.Z)
vdb.write("ball.vdb", turned)
x, y, z = np.indices((16, 16, 16)) / 16 + 1 / 32
vdb.write("centred.vdb", grid("velocity", np.stack([x, 2 * y, 3 * z], -1), vdb.Vec3SGrid))
vdb.write("parts.vdb", [grid("vel.x", x), grid("vel.y", 2 * y), grid("vel.z", 3 * z)])
staggered = grid("vel", np.stack([x - 1 / 32, 2 * (y - 1 / 32), 3 * (z - 1 / 32)], -1), vdb.Vec3SGrid)
staggered.gridClass = "staggered"
vdb.write("staggered.vdb", staggered)
open("cut.vdb", "wb").write(open("stood.vdb", "rb").read()[:-40])
`)
	want := smokeOf(t, loadIn(t, dir, deep+"[smoke]\nbox = { min = [0.125, 0.5, 0.25], max = [0.375, 0.625, 0.75] }"))
	near(t, "the block's miss", difference(smokeOf(t, loadIn(t, dir, deep, "smoke.file=stood.vdb", "smoke.place=file", "smoke.up=z")), want), 0, 1e-5)
	near(t, "the other grid", smokeOf(t, loadIn(t, dir, deep, "smoke.file=stood.vdb", "smoke.place=file", "smoke.grid=heat")).Sum(), 4096-64, 0.01)
	ball := loadIn(t, dir, deep, "smoke.file=ball.vdb", "smoke.place=file", "smoke.center=[0.5,0.5,0.5]")
	near(t, "the ball's volume", areaOf(t, ball), 4*math.Pi*0.027/3, 0.001)
	for _, name := range []string{"centred", "parts", "staggered"} {
		for axis, component := range loadIn(t, dir, deep, "velocity.file="+name+".vdb").Velocity.Faces {
			face := (5*component.Shape[1]+5)*component.Shape[2] + 5
			near(t, name, float64(component.Data[face]), float64(axis+1)*5/16, 1e-6)
		}
	}
	for keys, want := range map[string]string{"smoke.file=cut.vdb": "damaged", "velocity.file=stood.vdb": "no grid of vectors", "smoke.file=centred.vdb": "no grid of numbers"} {
		_, err := Load(put(t, dir, "bad.toml", deep), keys)
		refused(t, err, want)
	}
}
