package scene

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/font/gofont/gomono"

	"backdraft/assets/array"
)

// ordinary loads a scene of these cells and settings, whose files are in testdata/ordinary.
func ordinary(t *testing.T, cells, settings string) *Scene {
	t.Helper()
	folder, err := filepath.Abs("testdata/ordinary")
	must(t, err)
	return loadIn(t, t.TempDir(), "[domain]\ncells = ["+cells+"]", strings.Split(strings.ReplaceAll(settings, "file=", "file="+folder+"/"), "; ")...)
}

// warns wants a warning with some words, or with none no warning at all.
func warns(t *testing.T, s *Scene, words string) {
	t.Helper()
	if all := strings.Join(s.Warnings(), "\n"); !strings.Contains(all, words) || words == "" && all != "" {
		t.Errorf("the warnings are %q, want %q", all, words)
	}
}

func smokeOf(t *testing.T, s *Scene) *array.Array {
	t.Helper()
	smoke, err := s.SmokeOn(s.Domain.Cells)
	must(t, err)
	return smoke
}

// difference is between two arrays, as a share of the second's sum.
func difference(got, want *array.Array) float64 {
	sum := 0.0
	for i, v := range want.Data {
		sum += math.Abs(float64(got.Data[i] - v))
	}
	return sum / want.Sum()
}

func TestOrdinaryFilesGiveTheirShapes(t *testing.T) {
	for _, c := range []struct {
		cells, settings string
		mean            float64
		warning         string
	}{
		{"64, 48", "photo-shadow.jpg", 0.143, ""},
		{"64, 48", "photo-desk.jpg", 0.143, ""},
		{"64, 48", "outline-target.jpg; smoke.fill=true", 0.1492, ""}, // By SciPy's binary_fill_holes.
		{"64, 48", "outline-target.jpg", 0.0131, "fill = true"},
		{"64, 64", "p3.svg", 0.283, ""},
		{"64, 64", "vector-effect.svg", 0.283, ""},
		{"64, 64", "light-dark.svg", math.Pi * 40.5 * 30.5 / 101 / 101, ""},
		{"64, 64", "white-on-dark.svg", 0.503, `ink = "dark"`},
		{"64, 64", "white-on-dark.svg; smoke.ink=dark", 0.431, ""},
		{"64, 64", "cropped-letter.png", 0.28, `ink = "dark"`},
		{"64, 64", "cropped-letter.png; smoke.ink=dark", 0.47, ""},
		{"32, 32, 32", "tetrahedron.glb", 0.036, ""},
		{"32, 32, 32", "tetrahedron.gltf", 0.036, ""},
		{"48, 32", "transposed.npy", 0.094, `layout = "xy"`},
		{"48, 32", "transposed.npy; smoke.layout=xy", 0.094, ""},
	} {
		t.Run(c.settings, func(t *testing.T) {
			s := ordinary(t, c.cells, "smoke.file="+c.settings)
			smoke := smokeOf(t, s)
			near(t, "the mean", smoke.Sum()/float64(len(smoke.Data)), c.mean, 0.001)
			warns(t, s, c.warning)
		})
	}
}

func TestAMeshStandsOnItsUpAxis(t *testing.T) {
	s := ordinary(t, "32, 32, 32", "smoke.file=cross.obj; smoke.up=z")
	low, high, err := s.Smoke.Bounds(s.Domain)
	must(t, err)
	for axis, want := range []float64{0.6, 0.18, 0.6} {
		near(t, "a side", high[axis]-low[axis], want, 1e-6)
	}
	stood, turned := ordinary(t, "24, 24, 24", "smoke.file=tetrahedron.glb; smoke.up=z"), ordinary(t, "24, 24, 24", "smoke.file=tetrahedron.glb; smoke.rotate=[-90,0,0]")
	near(t, "the difference from a quarter turn", difference(smokeOf(t, stood), smokeOf(t, turned)), 0, 0.02)
}

func TestVelocitiesAsOtherProgramsSaveThem(t *testing.T) {
	for file, warning := range map[string]string{"inner-faces.npz": "[x, y] order", "centred.npz": "at the centres"} {
		s := ordinary(t, "32, 32", "velocity.file="+file)
		warns(t, s, warning)
		for i, u := range s.Velocity.Faces[0].Data {
			near(t, file, float64(u), math.Sin(math.Pi*float64(i%33)/32)*math.Cos(math.Pi*(float64(i/33)+0.5)/32), 1e-3)
		}
		path := filepath.Join(t.TempDir(), "saved.toml")
		must(t, s.Save(path))
		saved, err := Load(path)
		must(t, err)
		warns(t, saved, "")
		if saved.Fingerprint() != s.Fingerprint() {
			t.Errorf("%s has changed in being saved", file)
		}
	}
	warns(t, ordinary(t, "32, 32", "velocity.file=inner-faces.npz; velocity.layout=xy"), "")
	warns(t, ordinary(t, "32, 32", "velocity.file=centred.npz; velocity.layout=xy"), "86% of this velocity's energy") // A sine series gives 85% with no grid.
	warns(t, ordinary(t, "64, 32", "velocity.file=centred.npz; velocity.layout=yx"), "stretched")
}

func TestAKeyframesVelocityHasALayoutToo(t *testing.T) {
	file, err := filepath.Abs("testdata/ordinary/inner-faces.npz")
	must(t, err)
	s := ordinary(t, "32, 32", "keyframe.0.velocity="+file+"; keyframe.0.layout=xy")
	path := filepath.Join(t.TempDir(), "saved.toml")
	must(t, s.Save(path))
	saved, err := Load(path)
	must(t, err)
	same(t, saved, s)
	warns(t, saved, "")
	near(t, "the peak", float64(slices.Max(saved.Keyframes[0].Velocity.Faces[0].Data)), 0.999, 1e-3)
}

func TestTheShareThatProjectionRemoves(t *testing.T) {
	cells := []int{24, 24}
	// A vortex, a gradient and a stream, which are orthogonal and have energies of ½, ½ and 1.
	flow := func(vortex, gradient, stream float64) array.Faces {
		faces := array.OnFaces(cells)
		for i := range faces[0].Data {
			along, across := math.Sin(math.Pi*float64(i%25)/24), math.Cos(math.Pi*(float64(i/25)+0.5)/24)
			faces[0].Data[i] = float32((gradient+vortex)*along*across + stream)
			faces[1].Data[i%25*24+i/25] = float32((gradient - vortex) * along * across)
		}
		return faces
	}
	for _, c := range []struct {
		settings string
		faces    array.Faces
		want     float64
	}{
		{"domain.dt=1", flow(1, 0, 0), 0},
		{"domain.dt=1", flow(1, 2, 0), 0.8},
		{"domain.dt=1", flow(0, 0, 1), 1},
		{"boundary.all=periodic", flow(0, 0, 1), 0},
		{"boundary.left=open; boundary.right=open", flow(0, 0, 1), 0},
		{"boundary.left=open", flow(0, 0, 1), 1},
		{"boundary.all=periodic; obstacle=[{box={min=[0.4,0],max=[0.6,1]}}]", flow(0, 0, 1), 1},
	} {
		near(t, c.settings, ordinary(t, "24, 24", c.settings).divergentShare(c.faces), c.want, 0.005)
	}
}

func TestAMaskOf255MatchesTheSmoke(t *testing.T) {
	s := ordinary(t, "48, 48", "smoke.ball={center=[0.3,0.5],radius=0.12}; keyframe.0.file=mask-255.npy; keyframe.0.match_volume=true")
	target, err := s.TargetOn(0, s.Domain.Cells)
	must(t, err)
	near(t, "the difference", difference(target, smokeOf(t, ordinary(t, "48, 48", "smoke.ball={center=[0.7,0.5],radius=0.12}"))), 0, 0.15)
	warns(t, s, "read as a mask")
}

func TestMatchVolumeCountsOnlyWhatIsOpen(t *testing.T) {
	s := ordinary(t, "48, 48", "smoke.box={min=[0,0.25],max=[0.25,0.75]}; obstacle=[{box={min=[0,0.5],max=[1,1]}}]; keyframe=[{ball={center=[0.7,0.5],radius=0.1},match_volume=true}]")
	target, err := s.TargetOn(0, s.Domain.Cells)
	must(t, err)
	near(t, "the lower half", (&array.Array{Data: target.Data[:48*24]}).Sum()/(48*48), 0.0625, 1e-4)
}

func TestWhatIsCutOffOrTooThinHasAWarning(t *testing.T) {
	const disc = "smoke.ball={center=[0.5,0.5],radius=0.15}; "
	for settings, warning := range map[string]string{
		disc + `keyframe=[{text="Happy birthday",match_volume=true}]`:                                  "45% of it lies past",
		disc + `keyframe=[{ball={center=[1,0.5],radius=0.1}}]`:                                         "50% of the shape lies past",
		disc + `keyframe=[{ball={center=[1,1],radius=0.1},match_volume=true}]`:                         "75% of it lies past",
		disc + `keyframe=[{text="R",match_volume=true,rotate=30}]`:                                     "",
		`smoke={text="H",center=[0.5,0]}`:                                                              "% of the shape lies past",
		`smoke.ball={center=[0,0.5],radius=0.2}`:                                                       "",
		`smoke.file=photo-desk.jpg; smoke.color=true`:                                                  "18% of the picture", // A quarter of its area, but that is dark desk.
		`obstacle=[{ball={center=[24,24],radius=5}}]`:                                                  "wholly outside",
		`obstacle=[{box={min=[0.497,0],max=[0.503,1]}}]`:                                               "thinner than a cell",
		`obstacle=[{ball={center=[0.5,0.5],radius=0.005}}]`:                                            "thinner than a cell",
		`obstacle=[{box={min=[0.497,0],max=[0.503,1]},invert=true}]`:                                   "gaps narrower",
		`obstacle=[{box={min=[0.49,-1],max=[0.512,2]}},{box={min=[0.1,0.1],max=[0.3,0.3]},rotate=20}]`: "",
		`smoke={text="Many small words",size=0.7}`:                                                     "come out faint",
	} {
		t.Run(settings, func(t *testing.T) { warns(t, ordinary(t, "48, 48", settings), warning) })
	}
	warns(t, ordinary(t, "16, 16, 16", "obstacle=[{box={min=[0,0,0.5],max=[1,1,0.52]}}]"), "thinner than a cell")
}

func TestATurnedShapeMovesAndScalesAboutItsMiddle(t *testing.T) {
	s := ordinary(t, "40, 40", "smoke={box={min=[0.3,0.45],max=[0.7,0.55]},rotate=90}")
	must(t, s.Smoke.Move(s.Domain, []float64{0.1, 0}))
	must(t, s.Smoke.Scale(s.Domain, 2))
	near(t, "the difference", difference(smokeOf(t, s), smokeOf(t, ordinary(t, "40, 40", "smoke.box={min=[0.5,0.1],max=[0.7,0.9]}"))), 0, 1e-4)
}

func TestAFontAndAGLTFsBufferAreSavedWithTheScene(t *testing.T) {
	dir := t.TempDir()
	glb, err := os.ReadFile("testdata/ordinary/tetrahedron.glb")
	must(t, err)
	gltf, err := os.ReadFile("testdata/ordinary/tetrahedron.gltf")
	must(t, err)
	before, rest, _ := strings.Cut(string(gltf), "data:")
	put(t, dir, "model/m.gltf", before+"my%20numbers.bin"+rest[strings.Index(rest, `"`):])
	put(t, dir, "model/my numbers.bin", glb[len(glb)-72:])
	put(t, dir, "mono.ttf", gomono.TTF)
	s := loadIn(t, dir, deep, "smoke.file=model/m.gltf", `keyframe=[{text="iii",font="mono.ttf"},{text="iii"}]`)
	path := filepath.Join(t.TempDir(), "saved.toml")
	must(t, s.Save(path))
	saved, err := Load(path)
	must(t, err)
	near(t, "the tetrahedron", smokeOf(t, saved).Sum()/4096, 0.036, 1e-3)
	for i, wide := range []bool{true, false} {
		if low, high, err := saved.Keyframes[i].Shape.Bounds(saved.Domain); err != nil || (high[0]-low[0] > 2*(high[1]-low[1])) != wide {
			t.Errorf("text %d spans %v to %v: %v", i, low, high, err)
		}
	}
	_, err = Load(filepath.Join(dir, "scene.toml"), "smoke.text=a", "smoke.font=model/m.gltf")
	refused(t, err, "smoke.font", "not a TrueType")
}
