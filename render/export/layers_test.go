package export

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/render/internal/optics"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %g, want %g within %g", what, got, want, within)
	}
}

// drifting has some smoke, by its place and its time, in a stream of one velocity.
func drifting(velocity [3]float64, smoke func(at [3]float64, time float64) float64) source {
	return func(s *scene.Scene, f *solve.Frame) {
		d := s.Domain
		if f.Field == solve.Velocity {
			f.Faces = array.OnFaces(d.Cells)
			for axis, component := range f.Faces {
				component.Data = slices.Repeat([]float32{float32(velocity[axis])}, len(component.Data))
			}
			return
		}
		f.Cells = array.OnCells(d.Cells, 1)
		for cell, at := range lattice.Box(d.Cells).All() {
			var place [3]float64
			for axis := range d.Cells {
				place[axis] = (float64(at[axis]) + 0.5) * d.CellSize()
			}
			if f.Field == solve.Smoke {
				f.Cells.Data[cell] = float32(smoke(place, float64(f.Step)*d.Dt))
			} else if f.Field == solve.Solid && place[0] < 1 && place[2] > 1.5 {
				f.Cells.Data[cell] = 1
			}
		}
	}
}

func haze(amount float64) func([3]float64, float64) float64 {
	return func([3]float64, float64) float64 { return amount }
}

// puff is a bell of smoke that a stream carries from a place.
func puff(velocity, from [3]float64, radius float64) source {
	return drifting(velocity, func(at [3]float64, time float64) float64 {
		square := 0.0
		for axis := range at {
			away := at[axis] - from[axis] - time*velocity[axis]
			square += away * away
		}
		return math.Exp(-square / (radius * radius))
	})
}

// readPicture returns a file's channels by name, as OpenImageIO reads them.
func readPicture(t *testing.T, dir, name string) map[string]readBack {
	t.Helper()
	channels := map[string]readBack{}
	for key, channel := range readFiles(t, dir, []int{1}, name) {
		channels[strings.TrimPrefix(key, name+":")] = channel
	}
	return channels
}

func (r readBack) pixel(x, y int) float64 { return float64(r.Values[y*r.Shape[1]+x]) }

// centroid is in pixels from the top left corner.
func (r readBack) centroid() (x, y float64) {
	total := 0.0
	for i, v := range r.Values {
		x, y, total = x+float64(v)*(float64(i%r.Shape[1])+0.5), y+float64(v)*(float64(i/r.Shape[1])+0.5), total+float64(v)
	}
	return x / total, y / total
}

func wantLightsToSum(t *testing.T, exr map[string]readBack, x, y int) {
	t.Helper()
	for _, c := range []string{"R", "G", "B"} {
		sum := 0.0
		for _, layer := range []string{"lamp.", "sky.", "emission."} {
			if part := exr[layer+c].pixel(x, y); part > 0 {
				sum += part
			} else {
				t.Errorf("%s%s is %g", layer, c, part)
			}
		}
		near(t, "the sum of the lights' "+c, sum, exr[c].pixel(x, y), 2e-3*sum)
	}
}

func TestAFlatEXRHasTrueAlphaAndPremultipliedLinearLight(t *testing.T) {
	s := newScene(1, 8, 8)
	s.Look.Smoke = "#ff8040"
	o := Options{Formats: []Format{EXR}, Width: 40, Height: 37}
	paint := readPicture(t, exported(t, drifting([3]float64{}, haze(0.3)), s, o), "smoke/0001.exr")
	if len(paint) != 4 || paint["A"].Kind != "half" || !slices.Equal(paint["R"].Shape, []int{37, 40}) {
		t.Fatalf("the file has %d channels of %s, shaped %v", len(paint), paint["A"].Kind, paint["R"].Shape)
	}
	for name, want := range map[string]float64{"R": 0.3, "G": 0.3 * 0.21586, "B": 0.3 * 0.05127, "A": 0.3} {
		near(t, "paint's "+name, paint[name].pixel(20, 36), want, 2e-4)
		near(t, name+" outside the box", paint[name].pixel(0, 36), 0, 0)
	}

	s.Look.Style, s.Look.Shading, o.Passes = scene.SmokeStyle, new(0.7), true
	fill := drifting([3]float64{1, -0.5}, haze(0.3))
	dir := exported(t, fill, s, o)
	exr := readPicture(t, dir, "smoke/0001.exr")
	near(t, "alpha", exr["A"].pixel(20, 20), 1-math.Exp(-3*0.3), 5e-4)
	near(t, "the motion to the right", exr["motion.X"].pixel(20, 20), 0.1*37/2, 2e-3)
	near(t, "the motion up", exr["motion.Y"].pixel(20, 20), -0.05*37/2, 2e-3)
	wantLightsToSum(t, exr, 20, 20)
	s.Look.Backdrop, o.Opaque = "#ffffff", true
	if contents(t, exported(t, fill, s, o))["smoke/0001.exr"] != contents(t, dir)["smoke/0001.exr"] {
		t.Error("the backdrop changes the file")
	}
}

// shotScene has a camera 4 in front of a box of side 2, whose picture is 3 wide at the box's middle.
func shotScene(steps, side int) *scene.Scene {
	s := newScene(steps, side, side, side)
	s.Look.Style = scene.SmokeStyle
	fov := 2 * math.Atan(1.5/5) * 180 / math.Pi
	s.Cameras = []scene.Camera{{Name: "shot", Stance: scene.Stance{Eye: []float64{1, 1, 6}, FOV: fov}, Pixels: []int{61, 41}}}
	return s
}

func exportedIn3D(t *testing.T, fill source, s *scene.Scene, o Options) string {
	t.Helper()
	dir := t.TempDir()
	must(t, fill.export(t.Context(), gputest.Device(t), dir, s, o))
	return dir
}

func TestAVolumesPassesAreThoseOfASlabOfHaze(t *testing.T) {
	const amount = 0.05
	s := shotScene(1, 16)
	s.Look.Shading = new(0.7)
	s.Obstacles = []scene.Shape{*scene.BoxShape([]float64{0, 0, 1.5}, []float64{1, 2, 2})}
	o := Options{Formats: []Format{EXR}, Through: "shot", Passes: true, NoObstacles: true, To: new(0)}
	fill := drifting([3]float64{0.5, 1, 0}, haze(amount))
	exr := readPicture(t, exportedIn3D(t, fill, s, o), "smoke/0000.exr")

	extinction := amount * optics.BoxDepth / 2
	alpha := 1 - math.Exp(-2*extinction)
	depth := 4 + 1/extinction - 2*(1-alpha)/alpha
	near(t, "alpha", exr["A"].pixel(30, 20), alpha, 1e-3)
	near(t, "the depth", exr["depth.Z"].pixel(30, 20), depth, 0.005)
	near(t, "the emission", exr["emission.G"].pixel(30, 20), 0.3*alpha, 1e-3)
	pixels := 61 / 0.6 / depth // for each unit of length
	near(t, "the motion to the right", exr["motion.X"].pixel(30, 20), 0.05*pixels, 0.03)
	near(t, "the motion up", exr["motion.Y"].pixel(30, 20), 0.1*pixels, 0.05)
	wantLightsToSum(t, exr, 30, 20)

	o.NoObstacles = false
	held := readPicture(t, exportedIn3D(t, fill, s, o), "smoke/0000.exr")
	near(t, "alpha behind an obstacle", held["A"].pixel(20, 20), 0, 1e-3)
	near(t, "alpha beside it", held["A"].pixel(40, 20), exr["A"].pixel(40, 20), 1e-3)
}

func TestAMovingCameraDrawsAPointWhereItProjects(t *testing.T) {
	s, point := shotScene(2, 24), [3]float64{1.3, 0.8, 1.1}
	s.Look.Density = new(0.01)
	s.Cameras[0].Stance.Shift = &[2]float64{0.1, 0.05}
	s.Cameras[0].Track = []scene.CameraKey{{}, {Time: 0.2, Stance: scene.Stance{Eye: []float64{0, 1, 6}, At: []float64{0, 1, 1}}}}
	dir := exportedIn3D(t, puff([3]float64{}, point, 0.1), s, Options{Formats: []Format{EXR}, Through: "shot", Passes: true, To: new(1)})
	scale := 61 / 0.6 / (6 - point[2])
	for step := range 2 {
		exr := readPicture(t, dir, fmt.Sprintf("smoke/%04d.exr", step))
		x, y := exr["A"].centroid()
		near(t, "x", x, 30.5-6.1+scale*(point[0]-1+0.5*float64(step)), 0.1)
		near(t, "y", y, 20.5+3.05-scale*(point[1]-1), 0.1)
		near(t, "the motion that the camera gives", exr["motion.X"].pixel(int(x), int(y)), scale*0.5, 0.05)
	}
}

func TestAFlipbookHasItsFramesInRowsAndTheirMotion(t *testing.T) {
	s := newScene(9, 20, 20)
	velocity := [3]float64{1, -0.5}
	dir := exported(t, puff(velocity, [3]float64{0.5, 1.4}, 0.15), s, Options{Formats: []Format{Flipbook}, Width: 40, From: 1, Every: 2})
	wantFiles(t, dir, "smoke.sheet.png", "smoke.motion.png", "smoke.sheet.json")
	var got layout
	must(t, json.Unmarshal([]byte(contents(t, dir)["smoke.sheet.json"]), &got))
	alpha, motion := readPicture(t, dir, "smoke.sheet.png")["A"], readPicture(t, dir, "smoke.motion.png")
	if got.Frames != 5 || got.Columns != 3 || got.Rows != 2 || !slices.Equal(got.Steps, []int{1, 3, 5, 7, 9}) ||
		!slices.Equal(alpha.Shape, []int{80, 120}) {
		t.Fatalf("a sheet shaped %v has the layout %+v", alpha.Shape, got)
	}
	for i, step := range got.Steps {
		left, top, frame := i%3*40, i/3*40, readBack{Shape: []int{40, 40}}
		for y := range 40 {
			frame.Values = append(frame.Values, alpha.Values[(top+y)*120+left:][:40]...)
		}
		x, y := frame.centroid()
		near(t, "x", x, 10+2*float64(step), 0.05)
		near(t, "y", y, 12+float64(step), 0.05)
		near(t, "the move to the right", (2*motion["R"].pixel(left+int(x), top+int(y))-1)*got.MotionScale, 4, 1e-3)
		near(t, "the move up", (2*motion["G"].pixel(left+int(x), top+int(y))-1)*got.MotionScale, -2, 1e-3)
	}
	near(t, "alpha in the empty place", alpha.pixel(100, 60), 0, 0)
	must(t, uniform(func(solve.Frame) float32 { return 0 }).export(t.Context(), nil, dir, s, Options{}))
	wantFiles(t, dir, "smoke.gif")
}

func TestARangeOfStepsIsNumberedAsAsked(t *testing.T) {
	s := newScene(12, 8, 8)
	s.Keyframes = []scene.Keyframe{{Step: 1}, {Step: 6}}
	s.Obstacles = []scene.Shape{*scene.BallShape([]float64{1, 1}, 0.3)}
	o := Options{Formats: []Format{NPY}, Fields: []solve.Field{solve.Smoke, solve.Solid}, From: 2, To: new(9), Every: 3}
	byStep := exported(t, patterned, s, o)
	wantFiles(t, byStep, "smoke/0002.npy", "smoke/0005.npy", "smoke/0006.npy", "smoke/0008.npy", "smoke/0009.npy", "solid/0002.npy")
	o.FirstFrame = new(1001)
	numbered := exported(t, patterned, s, o)
	wantFiles(t, numbered, "smoke/1001.npy", "smoke/1002.npy", "smoke/1003.npy", "smoke/1004.npy", "smoke/1005.npy", "solid/1001.npy")
	if contents(t, numbered)["smoke/1004.npy"] != contents(t, byStep)["smoke/0008.npy"] {
		t.Error("frame 1004 is not step 8")
	}
}

func TestADeliveryThatCannotBeMadeIsRefused(t *testing.T) {
	s := shotScene(100, 8)
	s.Cameras = append(s.Cameras, scene.Camera{Name: "away", Stance: scene.Stance{Eye: []float64{1, 1, 6}, At: []float64{1, 1, 9}}})
	for words, o := range map[string]Options{
		"cannot see the box at step 0, which is behind it": {Through: "away"},
		`did you mean "shot"`:                              {Through: "shoot"},
		"past the limit of 8192 a side; use a size of 744": {Formats: []Format{Flipbook}, Width: 1024, Height: 1024},
		"add the format exr":                               {Passes: true},
		"steps 40 to 120":                                  {From: 40, To: new(120)},
		"steps 9 to 3":                                     {From: 9, To: new(3)},
		"from -1":                                          {FirstFrame: new(-1)},
		"a loop needs 4 frames":                            {Loop: true, From: 98},
	} {
		if err := o.Check(s, nil); !scene.IsInput(err) || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want a refusal with %q", err, words)
		}
	}
	must(t, Options{Formats: []Format{Flipbook}, Width: 744, Height: 744}.Check(s, nil))
}
