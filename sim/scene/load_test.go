package scene

import (
	"encoding/binary"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"backdraft/assets"
)

// everyKey sets every key that a 2D scene can hold at once, none to its default.
const everyKey = `format = 1
[domain]
cells = [32, 24]
width = 2.0
steps = 40
dt = 0.02
viscosity = 0.001

[method]
scheme = "time-sparse"
backward = "efm"
long = 8
short = 2
modes = 12

[smoke]
file = "G.png" # the café's logo
center = [0.5, 0.75]
size = 0.5

[velocity]
file = "start.npz"

[[vortex]]
center = [0.35, 0.5]
strength = -0.01
radius = 0.05
fixed = true
target = [0.7, 0.62]

[[obstacle]]
ball = { center = [1.0, 1.0], radius = 0.1 }

[[obstacle]]
box = { min = [0.1, 0.1], max = [1.9, 1.4] }
invert = true

[[keyframe]]
step = 20
text = "é"
depth = 0.25
weight = 2.0
match_volume = true

[[keyframe]]
step = 30
velocity = "start.npz"

[[keyframe]]
velocity = "rest"

[footage]
file = "frames/*.png"
every = 3
fit = 2

[wind]
count = 6
file = "winds.npz"

[solve]
vary = ["wind", "viscosity"]
start = "zero"
guess = 2
seed = 7
iterations = 0
seconds = 60.0
residual = 0.06

[look]
smoke = "#ff8800"
backdrop = "#FFFFFF"
`

func TestEveryKeyIsRead(t *testing.T) {
	dir := stage(t)
	smoke, err := ReadShape(filepath.Join(dir, "G.png"), false)
	must(t, err)
	smoke.Center, smoke.Size = []float64{0.5, 0.75}, 0.5
	clip, err := NewFootage(filepath.Join(dir, "frames", "*.png"), 3)
	must(t, err)
	clip.Fit = 2
	same(t, loadIn(t, dir, everyKey), &Scene{
		Domain:   Domain{Cells: []int{32, 24}, Width: 2, Steps: 40, Dt: 0.02, Viscosity: 0.001},
		Method:   Method{Scheme: TimeSparse, Backward: EFM, Long: 8, Short: 2, Modes: 12},
		Smoke:    smoke,
		Velocity: &Velocity{Faces: someFaces(8, 8)},
		Vortices: []Vortex{{Center: []float64{0.35, 0.5}, Strength: -0.01, Radius: 0.05, Fixed: true, Target: []float64{0.7, 0.62}}},
		Obstacles: []Shape{
			{Ball: &Ball{Center: []float64{1, 1}, Radius: 0.1}},
			{Box: &Box{Min: []float64{0.1, 0.1}, Max: []float64{1.9, 1.4}}, Invert: true},
		},
		Keyframes: []Keyframe{
			{Step: 20, Weight: 2, Shape: &Shape{Text: "é", Depth: 0.25}, MatchVolume: true},
			{Step: 30, Weight: 1, Velocity: &Velocity{Faces: someFaces(8, 8)}},
			{Step: 40, Weight: 1, Velocity: &Velocity{}},
		},
		Footage: clip,
		Wind:    Wind{Kind: Gaussian, Count: 6, Table: someWinds(2)},
		Solve: Solve{
			Vary: []Unknown{VaryWind, VaryViscosity}, Start: FromZero, Guess: 2, Seed: 7,
			Iterations: new(0), Seconds: new(60.0), Residual: new(0.06),
		},
		Look: Look{Smoke: "#ff8800", Backdrop: "#FFFFFF"},
	})
}

func TestRingsAreRead(t *testing.T) {
	s := loadIn(t, t.TempDir(), deep+"[[ring]]\ncenter = [0.1, 0.2, 0.3]\nnormal = [0, 2, 0]\nradius = 0.3\ncore = 0.04\ncirculation = -1\n")
	want := []Ring{{Center: []float64{0.1, 0.2, 0.3}, Normal: []float64{0, 2, 0}, Radius: 0.3, Core: 0.04, Circulation: -1}}
	if !reflect.DeepEqual(s.Rings, want) {
		t.Errorf("got %+v", s.Rings)
	}
}

func TestDefaults(t *testing.T) {
	same(t, loadIn(t, t.TempDir(), flat), &Scene{
		Domain: Domain{Cells: []int{16, 16}, Width: 1, Steps: 100, Dt: 0.01},
		Method: Method{Scheme: LongShort, Long: 10, Short: 1, Modes: 32},
		Wind:   Wind{Kind: Gaussian, Count: 3000},
		Solve:  Solve{Vary: []Unknown{VaryWind}, Start: FromPlan, Seed: 1},
		Look:   New().Look,
	})
}

func wide(text string, order binary.AppendByteOrder) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func TestAnOrdinaryFileReadsAsACleanOne(t *testing.T) {
	dir := stage(t)
	want := loadIn(t, dir, everyKey)
	crlf := strings.ReplaceAll(everyKey, "\n", "\r\n")
	for name, text := range map[string]string{
		"BOM":                "\ufeff" + everyKey,
		"CRLF":               crlf,
		"CR":                 strings.ReplaceAll(everyKey, "\n", "\r"),
		"UTF-16LE":           wide("\ufeff"+crlf, binary.LittleEndian),
		"UTF-16BE":           wide("\ufeff"+everyKey, binary.BigEndian),
		"no last newline":    strings.TrimSpace(everyKey),
		"indented":           strings.ReplaceAll(everyKey, "\n", " \n\t"),
		"integers for reals": strings.NewReplacer("2.0", "2", "60.0", "60", "1.0", "1").Replace(everyKey),
		"reals for integers": strings.NewReplacer("= 40", "= 40.0", "32,", "3.2e1,").Replace(everyKey),
		"a lone table":       strings.Replace(everyKey, "[[vortex]]", "[vortex]", 1),
		"a sub-table":        strings.Replace(everyKey, "ball = { center = [1.0, 1.0], radius = 0.1 }", "[obstacle.ball]\ncenter = [1, 1]\nradius = 0.1", 1),
		"backslashes":        strings.NewReplacer("frames/", `.\frames\`, `"G.png"`, `"frames\..\G.png"`).Replace(crlf),
	} {
		t.Run(name, func(t *testing.T) { same(t, loadIn(t, dir, text), want) })
	}
}

func TestPaths(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "shots [v2] é")
	t.Setenv("HOME", dir)
	for written, onDisk := range map[string]string{
		`"my art/café.png"`:       "my art/café.png",
		"\"re\u0301sume.png\"":    "r\u00e9sume.png",
		"\"\u00e9te.png\"":        "e\u0301te.png",
		`"\u00e9cole.png"`:        "école.png",
		`"art\new.png" # a "b\c"`: "art/new.png",
		`"art\\twice.png"`:        "art/twice.png",
		`'art\users\literal.png'`: "art/users/literal.png",
		`"art\users\basic.png"`:   "art/users/basic.png",
		`"say \"hi\".png"`:        `say "hi".png`,
		`"~/home.png"`:            "home.png",
		`"../up.png"`:             "../up.png",
		`"-dash.jpg"`:             "-dash.jpg",
		"'" + dir + "/whole.png'": "whole.png",
	} {
		put(t, dir, onDisk, square(8))
		smoke, err := loadIn(t, dir, flat+"[smoke]\nfile = "+written).SmokeOn([]int{16, 16})
		must(t, err)
		near(t, "the volume of "+written, smoke.Sum(), 64, 0.01)
	}
	put(t, dir, "take [1]/a.png", square(3))
	put(t, dir, "take [1]/b.png", square(4))
	frames, err := loadIn(t, dir, flat+"[footage]\nfile = 'take [1]\\*.png'").FramesOn(t.Context(), []int{8, 8})
	if err != nil || len(frames) != 2 {
		t.Errorf("got %d frames, %v", len(frames), err)
	}
}

func TestBackslashesInTextStayEscapes(t *testing.T) {
	for written, want := range map[string]string{
		`"a\nb"`: "a\nb", `"file = \"a\\b\""`: `file = "a\b"`, `'file = "a\b"'`: `file = "a\b"`,
		`"""\""" file = "a\nb", """`: "\"\"\" file = \"a\nb\", ",
	} {
		if got := loadIn(t, t.TempDir(), flat+"[smoke]\ntext = "+written).Smoke.Text; got != want {
			t.Errorf("%s became %q", written, got)
		}
	}
}

func TestOpenPrefersAFileToAnExample(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, example := range assets.Examples() {
		_, err := Open(example.Name)
		must(t, err)
	}
	_, err := Open("morhp")
	refused(t, err, `did you mean "morph"?`)
	_, err = Open("morph", "domain.steps=0")
	refused(t, err, "example morph", "--set domain.steps")
	_, err = Open("gone.toml")
	refused(t, err, "no file gone.toml")

	put(t, ".", "morph", flat)
	put(t, ".", "shot/scene.toml", flat)
	for _, name := range []string{"morph", "shot", "shot/scene.toml"} {
		s, err := Open(name)
		must(t, err)
		same(t, s, New(16, 16))
	}
}
